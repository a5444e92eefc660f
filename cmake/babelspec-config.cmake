# find_package(babelspec) defines babelspec::router and babelspec::wire.

include(CMakeFindDependencyMacro)
find_dependency(absl)  # The router's tables. It appears in no installed header.
include(${CMAKE_CURRENT_LIST_DIR}/babelspec-targets.cmake)
