# Replay and the Wireshark plugin share this.
babelspec_library(babelspec_diagnosis
  SOURCES
    # What is observed.
    diagnoser.cpp diagnosis.cpp direction.cpp fates.cpp hello_log.cpp keys.cpp neighbourhood.cpp requests.cpp
    routes.cpp signature_log.cpp storms.cpp verification.cpp
    # What it means.
    authentication.cpp costs.cpp links.cpp loss.cpp router_ids.cpp unrest.cpp uptake.cpp
  LINK babel_mac babelspec_capture babelspec_monitor)

if(BABELSPEC_TESTS)
  add_test(NAME diagnosis_labs_test COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/tests/labs.sh 2)
  set_tests_properties(diagnosis_labs_test PROPERTIES ENVIRONMENT BABELSPEC=${PROJECT_BINARY_DIR}/babelspec)
endif()
