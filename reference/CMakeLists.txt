add_subdirectory(wire)
add_subdirectory(router)
add_library(babelspec::wire ALIAS babel_wire)
add_library(babelspec::router ALIAS babel_router)

if(BABELSPEC_MAC)
  add_subdirectory(mac)
  add_library(babelspec::mac ALIAS babel_mac)
endif()

if(BABELSPEC_PROGRAMS)
  add_subdirectory(netlink)
  add_subdirectory(daemon)
  # The example is a project of its own. It is named here so that editors and the linter know it.
  add_executable(two_routers EXCLUDE_FROM_ALL example/two_routers.cpp)
  target_link_libraries(two_routers PRIVATE babelspec::router)
endif()
