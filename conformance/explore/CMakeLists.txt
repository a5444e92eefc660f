babelspec_library(babelspec_conversation
  SOURCES conversation/coherence.cpp conversation/grammar.cpp conversation/reading.cpp conversation/values.cpp
          conversation/writing.cpp
  LINK babelspec_script)

file(GLOB model CONFIGURE_DEPENDS model/*.cpp)
babelspec_library(babelspec_model SOURCES ${model} LINK babelspec_conversation)

file(GLOB play CONFIGURE_DEPENDS play/*.cpp)
babelspec_library(babelspec_play SOURCES ${play} LINK babelspec_model)

file(GLOB search CONFIGURE_DEPENDS search/*.cpp)
babelspec_library(babelspec_explore
  SOURCES casebook.cpp entries.cpp exploration.cpp performance.cpp recital.cpp ${search}
  LINK babelspec_certify babelspec_play)

babelspec_test(explore_test
  SOURCES tests/command_test.cpp tests/conversation_test.cpp tests/exploration_test.cpp tests/rules_test.cpp
          tests/spans_test.cpp
  LINK babelspec_explore $<LINK_LIBRARY:WHOLE_ARCHIVE,babelspec_faults>
  DEPENDS babelref babelspec)

if(BABELSPEC_TESTS)
  add_executable(babelspec-hunt EXCLUDE_FROM_ALL bench/hunt.cpp)
  target_link_libraries(babelspec-hunt PRIVATE babelspec_explore $<LINK_LIBRARY:WHOLE_ARCHIVE,babelspec_faults>)
endif()
