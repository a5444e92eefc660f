babelspec_library(babelspec_support SOURCES files.cpp text.cpp LINK fmt::fmt)
babelspec_test(support_test SOURCES tests/files_test.cpp tests/text_test.cpp LINK babelspec_support)
