babelspec_library(babelspec_html SOURCES page.cpp plot.cpp LINK babelspec_support)
babelspec_embed(babelspec_html babelspec::html page_style page.css)

babelspec_test(html_test SOURCES tests/html_test.cpp LINK babelspec_html)
