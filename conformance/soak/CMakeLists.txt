add_executable(babelspec-soak EXCLUDE_FROM_ALL main.cpp memory.cpp soak.cpp)
target_link_libraries(babelspec-soak PRIVATE babelspec_testbed)
add_dependencies(babelspec-soak babelref)
