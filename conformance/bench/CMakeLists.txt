add_executable(babelspec-growth EXCLUDE_FROM_ALL growth.cpp)
target_link_libraries(babelspec-growth PRIVATE babelspec_analysis)
