cmake_minimum_required(VERSION 3.22)
project(babelspec VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "A conformance suite for the Babel routing protocol")

option(BABELSPEC_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(BABELSPEC_WERROR "Treat compiler warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

include(cmake/Targets.cmake)

find_package(fmt REQUIRED)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
if(BABELSPEC_TESTS)
  enable_testing()
  find_package(GTest REQUIRED)
endif()

add_subdirectory(support)
add_subdirectory(reference)
add_subdirectory(conformance)
add_subdirectory(dissector)
add_subdirectory(netns-scripts)
add_subdirectory(pcaps)
add_subdirectory(fuzz)
