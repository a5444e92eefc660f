find_package(nlohmann_json REQUIRED)

babelspec_library(babelspec_report
  SOURCES json.cpp report.cpp
  LINK babelspec_requirements
  PRIVATE nlohmann_json::nlohmann_json)
# Reports are written once a run, and their libraries are slow to optimise.
target_compile_options(babelspec_report PRIVATE -O0)
