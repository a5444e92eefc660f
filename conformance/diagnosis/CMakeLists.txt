babelspec_library(babelspec_diagnosis
  SOURCES routes.cpp
  LINK babelspec_monitor)
