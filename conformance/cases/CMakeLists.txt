file(GLOB case_sources CONFIGURE_DEPENDS events/*.cpp fixtures/*.cpp rfc*/*.cpp)
babelspec_library(babelspec_cases SOURCES ${case_sources} LINK babelspec_script)
# A case spends its time waiting, and there are many to compile.
target_compile_options(babelspec_cases PRIVATE -O0)
set_target_properties(babelspec_cases PROPERTIES UNITY_BUILD_BATCH_SIZE 12)
