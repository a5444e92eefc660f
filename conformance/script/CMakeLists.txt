babelspec_library(babelspec_script
  SOURCES bed.cpp case.cpp craft.cpp neighbour.cpp pattern.cpp script.cpp scripted_neighbour.cpp stage.cpp trace.cpp
  LINK babelspec_monitor babelspec_report babelspec_testbed)
