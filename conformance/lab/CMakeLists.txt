# What netns-scripts/ needs beyond the shell.
babelspec_library(babelspec_netns SOURCES netns/delay_line.cpp netns/launcher.cpp LINK babelspec_testbed)

find_package(nlohmann_json REQUIRED)
babelspec_library(babelspec_lab
  SOURCES
    console.cpp
    expectation_file.cpp
    experiment.cpp
    extensions.cpp
    json.cpp
    judge.cpp
    lab.cpp
    mesh.cpp
    page.cpp
    routes.cpp
    scenario.cpp
    scenario_file.cpp
    shortest_paths.cpp
    topology_figure.cpp
    wire_observer.cpp
  LINK babelspec_monitor babelspec_testbed
  PRIVATE babelref_settings babelspec_html nlohmann_json::nlohmann_json)
file(GLOB scenario_files CONFIGURE_DEPENDS scenarios/*.toml)
babelspec_embed(babelspec_lab babelspec::lab built_in_scenarios ${scenario_files})

babelspec_test(lab_test
  SOURCES tests/failure_test.cpp tests/scenario_file_test.cpp tests/scenarios_test.cpp
  LINK babelspec_lab nlohmann_json::nlohmann_json
  DEPENDS babelref babelspec)
