find_package(tomlplusplus REQUIRED)

babelspec_library(babelspec_support SOURCES columns.cpp files.cpp terminal.cpp text.cpp toml_file.cpp
                  LINK fmt::fmt PRIVATE tomlplusplus::tomlplusplus)
babelspec_test(support_test
               SOURCES tests/columns_test.cpp tests/files_test.cpp tests/text_test.cpp tests/toml_file_test.cpp
               LINK babelspec_support)
