babelspec_library(babelspec_script
  SOURCES bed.cpp case.cpp craft.cpp neighbour.cpp pattern.cpp script.cpp scripted_neighbour.cpp stage.cpp trace.cpp
  LINK babelspec_monitor babelspec_report babelspec_testbed)
babelspec_test(trace_test SOURCES tests/trace_test.cpp LINK babelspec_script)
