babelspec_library(babelspec_requirements SOURCES catalogue.cpp LINK babelspec_support)
file(GLOB catalogue CONFIGURE_DEPENDS data/*.toml)
babelspec_embed(babelspec_requirements babelspec::requirements catalogue_files ${catalogue})
babelspec_embed(babelspec_requirements babelspec::requirements section_files sections.toml)

babelspec_test(requirements_test SOURCES tests/catalogue_test.cpp LINK babelspec_requirements)
