# The library and babelref, with the libraries that prepare.sh has left in the build folder.
cmake_minimum_required(VERSION 3.25)
project(babelspec_with_musl LANGUAGES C CXX)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)

include(FetchContent)
FetchContent_Declare(absl SOURCE_DIR ${PROJECT_BINARY_DIR}/abseil SYSTEM OVERRIDE_FIND_PACKAGE)
FetchContent_Declare(GTest SOURCE_DIR /usr/src/googletest SYSTEM OVERRIDE_FIND_PACKAGE)
FetchContent_MakeAvailable(absl GTest)
foreach(package CLI11 fmt nlohmann_json tomlplusplus)
  add_library(${package}::${package} INTERFACE IMPORTED)
  target_include_directories(${package}::${package} INTERFACE ${PROJECT_BINARY_DIR}/headers)
  file(TOUCH ${CMAKE_FIND_PACKAGE_REDIRECTS_DIR}/${package}Config.cmake)
endforeach()
# Clang 20 rejects the checks that fmt 10 makes of format strings while compiling.
target_compile_definitions(fmt::fmt INTERFACE FMT_HEADER_ONLY FMT_CONSTEVAL=)

# OpenSSL and libmnl are Debian's archives for armhf.
set(OPENSSL_INCLUDE_DIR ${PROJECT_BINARY_DIR}/headers)
set(OPENSSL_CRYPTO_LIBRARY /usr/lib/arm-linux-gnueabihf/libcrypto.a)
add_library(glibc_names OBJECT glibc_names.c)
link_libraries($<TARGET_OBJECTS:glibc_names>)

set(BABELSPEC_PROGRAMS ON)
set(BABELSPEC_SUITE OFF)
set(BABELSPEC_TESTS ON)
set(CMAKE_DISABLE_FIND_PACKAGE_rapidcheck ON)
set(CMAKE_UNITY_BUILD ON)
enable_testing()
add_subdirectory(../../.. babelspec)
target_compile_options(babelref_daemon PRIVATE -Wno-sign-compare)  # musl's own CMSG_NXTHDR draws it.
