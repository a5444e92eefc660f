find_package(CLI11 REQUIRED)

add_executable(babelspec
  browse.cpp
  certify.cpp
  compare.cpp
  init.cpp
  explore.cpp
  lab.cpp
  main.cpp
  merge.cpp
  netns.cpp
  options.cpp
  replay.cpp
  runs.cpp
)
target_link_libraries(babelspec PRIVATE
  CLI11::CLI11
  babelref_settings
  babelspec_certify
  babelspec_explore
  babelspec_replay
  babelspec_lab
  babelspec_netns
  babelspec_report
  babelspec_support
)
target_compile_definitions(babelspec PRIVATE BABELSPEC_VERSION="${PROJECT_VERSION}")
target_compile_options(babelspec PRIVATE -O0)  # Argument parsing is slow to optimise and runs once.

babelspec_test(adoption_test
  SOURCES tests/action_test.cpp tests/init_test.cpp
  LINK babelspec_certify
  DEPENDS babelref babelspec)
