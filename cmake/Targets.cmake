# How every library, program and test of the project is declared.

add_compile_options(-Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion
                    -Wno-missing-field-initializers)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  add_compile_options(-fno-semantic-interposition)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(arm|aarch64)")
    add_compile_options(-Wno-psabi)  # Hundreds of notes on how GCC 7 to 10 passed arguments.
  endif()
  if(CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    # GCC 12 raises these inside its own std::string, std::vector and std::optional.
    add_compile_options(-Wno-restrict -Wno-maybe-uninitialized -Wno-stringop-overflow -Wno-array-bounds)
  endif()
endif()
if(BABELSPEC_WERROR)
  add_compile_options(-Werror)
endif()

# babelspec_library(NAME SOURCES file... [LINK public...] [PRIVATE private...])
function(babelspec_library name)
  cmake_parse_arguments(arg "" "" "SOURCES;LINK;PRIVATE" ${ARGN})
  add_library(${name} STATIC ${arg_SOURCES})
  target_include_directories(${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  target_compile_features(${name} PUBLIC cxx_std_20)
  target_link_libraries(${name} PUBLIC ${arg_LINK} PRIVATE ${arg_PRIVATE})
endfunction()

# babelspec_test(NAME SOURCES file... LINK library... [DEPENDS target...])
# One GoogleTest program, one CTest entry. SOURCE_DIR and BINARY_DIR locate fixtures and programs.
function(babelspec_test name)
  if(NOT BABELSPEC_TESTS)
    return()
  endif()
  cmake_parse_arguments(arg "" "" "SOURCES;LINK;DEPENDS" ${ARGN})
  add_executable(${name} ${arg_SOURCES})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  target_compile_options(${name} PRIVATE -O0)  # Tests spend longer compiling than running.
  target_compile_definitions(${name} PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                             BINARY_DIR="${PROJECT_BINARY_DIR}")
  target_link_libraries(${name} PRIVATE ${arg_LINK} GTest::gmock GTest::gtest_main)
  if(arg_DEPENDS)
    add_dependencies(${name} ${arg_DEPENDS})
  endif()
  add_test(NAME ${name} COMMAND ${name} --gtest_brief=1)
  set_tests_properties(${name} PROPERTIES TIMEOUT 900)
endfunction()

# babelspec_embed(TARGET NAMESPACE FUNCTION file...)
# Compiles text files into TARGET, so that the programs need no data folder. Declare in C++:
#   namespace NAMESPACE { std::span<const EmbeddedFile> FUNCTION(); }
function(babelspec_embed target namespace function)
  set(entries "")
  foreach(file IN LISTS ARGN)
    file(READ ${file} text)
    get_filename_component(name ${file} NAME)
    string(APPEND entries "  {\"${name}\", R\"embedded(${text})embedded\"},\n")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  endforeach()
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${function}.embedded.cpp)
  file(WRITE ${source}.new "#include \"support/embedded_file.hpp\"\nnamespace ${namespace} {\n"
       "std::span<const babelspec::EmbeddedFile> ${function}() {\n"
       "static constexpr babelspec::EmbeddedFile files[] = {\n${entries}};\nreturn files;\n}\n}\n")
  file(COPY_FILE ${source}.new ${source} ONLY_IF_DIFFERENT)
  target_sources(${target} PRIVATE ${source})
  set_source_files_properties(${source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endfunction()

# babelspec_property_test(NAME SOURCES file... LINK library...)
# The same with RapidCheck. Under CTest the seed is fixed, unless RC_PARAMS gives another.
function(babelspec_property_test name)
  if(NOT BABELSPEC_TESTS OR NOT rapidcheck_FOUND)
    return()
  endif()
  babelspec_test(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE rapidcheck)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT_MODIFICATION "RC_PARAMS=string_prepend:seed=8966 ")
endfunction()
