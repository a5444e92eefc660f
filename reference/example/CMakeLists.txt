cmake_minimum_required(VERSION 3.22)
project(two_routers LANGUAGES CXX)

set(BABELSPEC_GIT "" CACHE STRING "A git URL to fetch babelspec from, in place of an installed copy")
if(BABELSPEC_GIT)
  include(FetchContent)
  FetchContent_Declare(babelspec GIT_REPOSITORY ${BABELSPEC_GIT} GIT_TAG main)
  FetchContent_MakeAvailable(babelspec)
else()
  find_package(babelspec 0.1 REQUIRED)
endif()

add_executable(two_routers two_routers.cpp)
target_link_libraries(two_routers PRIVATE babelspec::router)
