pkg_check_modules(SECCOMP REQUIRED IMPORTED_TARGET libseccomp)

# It starts once for every case, so it loads no C++ runtime, and no sanitiser even when the rest has one.
add_executable(babelspec-sandbox sandbox/file_system.cpp sandbox/sandbox_main.cpp sandbox/scripts.cpp)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|aarch64)$" AND CMAKE_SIZEOF_VOID_P EQUAL 8)
  file(GLOB tracer_sources CONFIGURE_DEPENDS clock/tracer/*.cpp)
  target_sources(babelspec-sandbox PRIVATE ${tracer_sources})
  target_compile_definitions(babelspec-sandbox PRIVATE BABELSPEC_TRACER)
  target_link_libraries(babelspec-sandbox PRIVATE PkgConfig::SECCOMP)
endif()
target_link_options(babelspec-sandbox PRIVATE -static-libstdc++ -static-libgcc)

# The vDSO. Whatever the build's flags, it may call nothing.
set(vdso_script ${CMAKE_CURRENT_SOURCE_DIR}/clock/vdso/vdso.ld)
add_library(babelspec-clock MODULE clock/vdso/vdso.cpp)
target_compile_options(babelspec-clock PRIVATE -O2 -g0 -fno-exceptions -fno-stack-protector -fno-lto
                       -fno-profile-arcs -U_GLIBCXX_ASSERTIONS
                       $<$<CXX_COMPILER_ID:Clang>:-fno-profile-instr-generate -fno-coverage-mapping>
                       $<$<STREQUAL:${CMAKE_SYSTEM_PROCESSOR},aarch64>:-mno-outline-atomics>)
target_link_options(babelspec-clock PRIVATE -nostdlib -fuse-ld=bfd -s
                    $<$<CXX_COMPILER_ID:Clang>:-noprofilelib>
                    LINKER:-T,${vdso_script},--hash-style=both,--build-id=none,--no-undefined)
set_target_properties(babelspec-clock PROPERTIES LINK_DEPENDS ${vdso_script})

foreach(helper babelspec-sandbox babelspec-clock)
  target_include_directories(${helper} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_options(${helper} PRIVATE -fno-sanitize=all)
  target_link_options(${helper} PRIVATE -fno-sanitize=all)
  set_target_properties(${helper} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/libexec
                                             LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/libexec)
endforeach()

babelspec_library(babelspec_testbed
  SOURCES
    cabled_speaker.cpp
    clock/conductor.cpp
    clock/seat.cpp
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
    sandbox/file_system.cpp
    sandbox/installation.cpp
    sandbox/sandbox.cpp
    sandbox/wiring.cpp
    target.cpp
    target_file.cpp
  LINK babel_mac babel_router babelspec_capture babelspec_support Threads::Threads
  PRIVATE babelspec_netlink)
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
  babelspec_library(toy_waits SOURCES tests/ways_to_wait.cpp LINK Threads::Threads)
  add_executable(toy_daemon tests/toy_daemon.cpp)
  target_link_libraries(toy_daemon PRIVATE babel_wire toy_waits)
  add_executable(forbid tests/forbid.cpp)
  target_link_libraries(forbid PRIVATE PkgConfig::SECCOMP)
  set_target_properties(toy_daemon forbid PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  target_compile_options(toy_daemon PRIVATE -O0)
  target_compile_options(toy_waits PRIVATE -O0)
  target_link_libraries(testbed_test PRIVATE toy_waits)
  add_dependencies(testbed_test toy_daemon)
endif()
