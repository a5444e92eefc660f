# find_package(babelspec) defines babelspec::router and babelspec::wire. COMPONENTS mac adds babelspec::mac.

include(CMakeFindDependencyMacro)
find_dependency(absl)  # The router's tables. It appears in no installed header.
include(${CMAKE_CURRENT_LIST_DIR}/babelspec-targets.cmake)

if(mac IN_LIST babelspec_FIND_COMPONENTS AND EXISTS ${CMAKE_CURRENT_LIST_DIR}/babelspec-mac-targets.cmake)
  find_dependency(OpenSSL 3.0 COMPONENTS Crypto)
  include(${CMAKE_CURRENT_LIST_DIR}/babelspec-mac-targets.cmake)
  set(babelspec_mac_FOUND TRUE)
elseif(babelspec_FIND_REQUIRED_mac)
  set(babelspec_FOUND FALSE)
  set(babelspec_NOT_FOUND_MESSAGE "This installation was built without BABELSPEC_MAC.")
endif()
