# An ordinary build replays the corpus. fuzz/run.sh turns this on, with Clang, for the fuzzers themselves.
option(BABELSPEC_FUZZ "Build the libFuzzer programs" OFF)

set(all_sources "")
set(all_libraries "")

# fuzz_target(NAME [MUTATION member-of-Mutator] LINK library...)
macro(fuzz_target name)
  cmake_parse_arguments(arg "" "MUTATION" "LINK" ${ARGN})
  list(APPEND all_sources targets/${name}.cpp)
  list(APPEND all_libraries ${arg_LINK})
  if(BABELSPEC_FUZZ)
    add_executable(fuzz_${name} libfuzzer.cpp targets/${name}.cpp)
    target_compile_definitions(fuzz_${name} PRIVATE TARGET=${name}
                               $<$<BOOL:${arg_MUTATION}>:MUTATION=${arg_MUTATION}>)
    target_link_libraries(fuzz_${name} PRIVATE babelspec_mutator ${arg_LINK})
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  endif()
endmacro()

babelspec_library(babelspec_mutator SOURCES mutator.cpp script.cpp LINK babelspec_capture)
target_compile_options(babelspec_mutator PRIVATE -fno-sanitize=all)
add_executable(fuzz_seeds seeds.cpp)
target_link_libraries(fuzz_seeds PRIVATE babelspec_mutator babelspec_analysis)
set_target_properties(babelspec_mutator fuzz_seeds PROPERTIES EXCLUDE_FROM_ALL ON)

fuzz_target(tlv MUTATION packet LINK babel_wire)
fuzz_target(round_trip MUTATION packet LINK babel_wire)
fuzz_target(router MUTATION script LINK babel_router babelspec_monitor)
fuzz_target(capture MUTATION capture LINK babelspec_analysis)
fuzz_target(toml MUTATION toml LINK babelref_settings babelspec_lab babelspec_report babelspec_testbed)
if(TARGET babelspec_dissector)
  fuzz_target(dissector MUTATION capture LINK babelspec_analysis babelspec_dissector)
endif()

babelspec_test(corpus_test SOURCES tests/corpus_test.cpp script.cpp ${all_sources} LINK ${all_libraries})
if(TARGET corpus_test AND TARGET babelspec_dissector)
  target_compile_definitions(corpus_test PRIVATE WITH_DISSECTOR)
endif()
