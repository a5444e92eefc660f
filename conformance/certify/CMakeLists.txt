# Nothing refers to a case by name, so the linker has to be told to keep them all.
babelspec_library(babelspec_certify
  SOURCES case_runner.cpp certification.cpp evidence.cpp suite.cpp
  LINK babelspec_script $<LINK_LIBRARY:WHOLE_ARCHIVE,babelspec_cases>)
