pkg_check_modules(MNL REQUIRED IMPORTED_TARGET libmnl)

# These two start once for every case and live in other people's processes, so they stay lean:
# no C++ runtime, and no sanitiser even when the rest has one.
add_executable(babelspec-sandbox sandbox/sandbox_main.cpp)
add_library(babelspec-clock MODULE
  clock/preload/clock_hooks.cpp
  clock/preload/random_hooks.cpp
  clock/preload/thread_hooks.cpp
  clock/preload/timer_hooks.cpp
  clock/preload/virtual_time.cpp
  clock/preload/wait_hooks.cpp)
foreach(helper babelspec-sandbox babelspec-clock)
  target_include_directories(${helper} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_options(${helper} PRIVATE -fno-exceptions -fno-rtti -fno-threadsafe-statics
                         -fvisibility=hidden -fno-sanitize=all -U_FORTIFY_SOURCE)
  target_link_options(${helper} PRIVATE -fno-sanitize=all LINKER:--as-needed)
  set_target_properties(${helper} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/libexec
                                             LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/libexec)
endforeach()

babelspec_library(babelspec_testbed
  SOURCES
    cabled_speaker.cpp
    clock/census.cpp
    clock/conductor.cpp
    clock_probe.cpp
    config_template.cpp
    daemon.cpp
    daemon_speaker.cpp
    interruption.cpp
    link.cpp
    neighbour_discovery.cpp
    network.cpp
    packet_socket.cpp
    reference_speaker.cpp
    sandbox/installation.cpp
    sandbox/netlink.cpp
    sandbox/sandbox.cpp
    sandbox/wiring.cpp
    target.cpp
    target_file.cpp
  LINK babel_router babelspec_capture babelspec_support Threads::Threads
  PRIVATE PkgConfig::MNL)
target_compile_definitions(babelspec_testbed PRIVATE BABELSPEC_VERSION="${PROJECT_VERSION}")
add_dependencies(babelspec_testbed babelspec-sandbox babelspec-clock)
file(GLOB target_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/conformance/targets/*.toml)
babelspec_embed(babelspec_testbed babelspec::testbed shipped_target_files ${target_files})

babelspec_test(testbed_test
  SOURCES tests/daemon_test.cpp tests/sandbox_test.cpp tests/target_file_test.cpp
  LINK babelspec_testbed
  DEPENDS babelref)
babelspec_property_test(network_properties
  SOURCES tests/mesh.cpp tests/network_properties.cpp
  LINK babelspec_monitor babelspec_testbed)
babelspec_test(testbed_limits_test SOURCES tests/limits_test.cpp LINK babelspec_testbed)

if(BABELSPEC_TESTS)
  add_executable(toy_daemon tests/toy_daemon.cpp)
  target_link_libraries(toy_daemon PRIVATE babel_wire Threads::Threads)
  target_compile_options(toy_daemon PRIVATE -O0)
  set_target_properties(toy_daemon PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  add_dependencies(testbed_test toy_daemon)
endif()
