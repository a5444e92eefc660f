find_package(nlohmann_json REQUIRED)
find_package(pugixml REQUIRED)

babelspec_library(babelspec_report
  SOURCES annotations.cpp baseline.cpp causes.cpp comparison.cpp console.cpp coverage.cpp digest.cpp
          digest_layout.cpp folder.cpp html_report.cpp json.cpp junit.cpp merge.cpp progress.cpp report.cpp wording.cpp
  LINK babelspec_requirements
  PRIVATE babelspec_html nlohmann_json::nlohmann_json pugixml::pugixml)
babelspec_embed(babelspec_report babelspec::report html_report_files report.mustache report.css)
# One translation unit, unoptimised: reports are written once a run, and their libraries are slow to compile.
set_target_properties(babelspec_report PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(babelspec_report PRIVATE -O0)

babelspec_test(report_test
  SOURCES tests/baseline_test.cpp tests/browser_test.cpp tests/compare_test.cpp tests/console_test.cpp
          tests/json_test.cpp tests/merge_test.cpp
  LINK babelspec_report pugixml::pugixml
  DEPENDS babelspec)
