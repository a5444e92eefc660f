# Each is built if its compiler is here. runtimes_test skips the others.
enable_language(C)
set(folder ${PROJECT_BINARY_DIR}/tests/speakers)
file(MAKE_DIRECTORY ${folder})

add_executable(speaker-c speaker.c)
target_link_libraries(speaker-c PRIVATE Threads::Threads)
set_target_properties(speaker-c PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${folder} OUTPUT_NAME c)
add_custom_target(speakers DEPENDS speaker-c)

# speaker(NAME SOURCE COMPILER argument...). The build's own flags, a sanitiser's say, do not suit these.
function(speaker name source compiler)
  find_program(speaker_${name}_compiler ${compiler})
  if(speaker_${name}_compiler)
    add_custom_command(OUTPUT ${folder}/${name} DEPENDS ${source} VERBATIM
      COMMAND ${CMAKE_COMMAND} -E env GOCACHE=${CMAKE_CURRENT_BINARY_DIR}/go CGO_ENABLED=0
              ${speaker_${name}_compiler} ${ARGN} -o ${folder}/${name} ${CMAKE_CURRENT_SOURCE_DIR}/${source})
    target_sources(speakers PRIVATE ${folder}/${name})
  endif()
endfunction()

speaker(static speaker.c gcc -O1 -pthread -static)
speaker(asan speaker.c gcc -O1 -pthread -fsanitize=address)
speaker(musl speaker.c musl-gcc -O1)
speaker(musl_static speaker.c musl-gcc -O1 -static)
speaker(go speaker.go go build)
speaker(rust speaker.rs rustc --edition 2021)
