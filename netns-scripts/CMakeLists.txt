if(NOT BABELSPEC_TESTS)
  return()
endif()

# These run on the real clock, and spend it waiting.
foreach(test scripts_test netem_test)
  add_test(NAME ${test} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/tests/${test}.sh)
  set_tests_properties(${test} PROPERTIES TIMEOUT 900 SKIP_RETURN_CODE 77
                                          ENVIRONMENT BABELSPEC=$<TARGET_FILE:babelspec>)
endforeach()
set_tests_properties(netem_test PROPERTIES LABELS long)  # It emulates a whole machine.
