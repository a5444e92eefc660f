add_subdirectory(wire)
add_subdirectory(router)
add_subdirectory(daemon)
