find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

# Labs configure their in-process routers with the same keys.
babelspec_library(babelref_settings SOURCES configuration.cpp keys.cpp redistribution.cpp settings.cpp
                  LINK babel_mac babel_router babelspec_support)

babelspec_library(babelref_daemon
  SOURCES
    babel_socket.cpp
    control_socket.cpp
    daemon.cpp
    interface.cpp
    kernel_routes.cpp
    link_watcher.cpp
    route_keeper.cpp
    source_trees.cpp
    status.cpp
    system_clock.cpp
  LINK babelref_settings babelspec_netlink Threads::Threads
  PRIVATE nlohmann_json::nlohmann_json)

add_executable(babelref main.cpp)
target_link_libraries(babelref PRIVATE babelref_daemon CLI11::CLI11)
target_compile_definitions(babelref PRIVATE BABELSPEC_VERSION="${PROJECT_VERSION}")
target_compile_options(babelref PRIVATE -O0)  # Argument parsing is slow to optimise and runs once.

babelspec_test(configuration_test SOURCES tests/configuration_test.cpp LINK babelref_settings)
if(BABELSPEC_TESTS)
  foreach(test daemon_test extensions_test mac_daemon_test reload_test repair_test)
    add_test(NAME ${test} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/tests/${test}.sh $<TARGET_FILE:babelref>)
    set_tests_properties(${test} PROPERTIES TIMEOUT 600 SKIP_RETURN_CODE 77)
  endforeach()
  add_executable(feed_routes bench/feed_routes.cpp)
  target_link_libraries(feed_routes PRIVATE babelref_daemon)
  set_target_properties(feed_routes PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)
endif()
