# The packages that several folders use. An optional part whose package is missing is switched off for this
# run of CMake only, so it comes back once the package is there.

option(BABELSPEC_MAC "Build babelspec::mac, which needs OpenSSL, even without the programs" OFF)
if(BABELSPEC_PROGRAMS OR BABELSPEC_MAC)
  set(BABELSPEC_MAC ON)
  find_package(OpenSSL 3.0 REQUIRED COMPONENTS Crypto)
endif()

if(NOT BABELSPEC_PROGRAMS)
  set(BABELSPEC_TESTS OFF)
  return()
endif()

if(CMAKE_VERSION VERSION_LESS 3.24)
  message(FATAL_ERROR "The programs need CMake 3.24. -DBABELSPEC_PROGRAMS=OFF builds the library alone.")
endif()
enable_language(C)
find_package(fmt REQUIRED)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
if(BABELSPEC_SUITE)
  find_path(MUSTACHE_INCLUDE_DIR kainjow/mustache.hpp REQUIRED)
  include_directories(SYSTEM ${MUSTACHE_INCLUDE_DIR})
endif()

if(BABELSPEC_TESTS)
  find_package(GTest QUIET)
  if(NOT TARGET GTest::gmock)
    message(NOTICE "The tests are off: they need GoogleTest and GoogleMock "
                   "(libgtest-dev and libgmock-dev on Debian).")
    set(BABELSPEC_TESTS OFF)
  endif()
endif()

if(BABELSPEC_TESTS)
  find_package(rapidcheck QUIET)
  if(NOT rapidcheck_FOUND)
    message(NOTICE "The property tests are off: they need RapidCheck (librapidcheck-dev on Debian).")
  endif()
endif()

if(BABELSPEC_FUZZ)
  include(CheckCXXSourceCompiles)
  set(CMAKE_REQUIRED_FLAGS -fsanitize=fuzzer)
  check_cxx_source_compiles([[
    #include <cstddef>
    extern "C" int LLVMFuzzerTestOneInput(const unsigned char*, std::size_t) { return 0; }
  ]] BABELSPEC_HAVE_LIBFUZZER)
  unset(CMAKE_REQUIRED_FLAGS)
  if(NOT BABELSPEC_HAVE_LIBFUZZER)
    message(NOTICE "The fuzzers are off: they need Clang as the compiler, and libFuzzer "
                   "(clang-19 and libclang-rt-19-dev on Debian).")
    unset(BABELSPEC_HAVE_LIBFUZZER CACHE)
    set(BABELSPEC_FUZZ OFF)
  endif()
endif()
