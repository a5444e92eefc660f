# Nothing refers to a case by name, so the linker has to be told to keep them all.
babelspec_library(babelspec_certify
  SOURCES case_runner.cpp certification.cpp evidence.cpp finding.cpp starter.cpp subject.cpp suite.cpp
          undeclared.cpp
  LINK babelspec_report babelspec_script $<LINK_LIBRARY:WHOLE_ARCHIVE,babelspec_cases>)

if(BABELSPEC_TESTS)
  # Every fault is run against the whole suite, so the rig is optimised and the work is split in two.
  babelspec_library(babelspec_rig SOURCES tests/rig.cpp LINK babelspec_script)
  file(GLOB faults CONFIGURE_DEPENDS tests/faults/*.cpp)
  babelspec_library(babelspec_faults SOURCES ${faults} LINK babelspec_rig)
  target_compile_options(babelspec_faults PRIVATE -O0)
  babelspec_test(proof_test SOURCES tests/finding_test.cpp tests/proof_test.cpp
                 LINK babelspec_certify $<LINK_LIBRARY:WHOLE_ARCHIVE,babelspec_faults>)
  add_test(NAME proof_test_2 COMMAND proof_test --gtest_brief=1)
  set_tests_properties(proof_test PROPERTIES ENVIRONMENT "GTEST_TOTAL_SHARDS=2;GTEST_SHARD_INDEX=0")
  set_tests_properties(proof_test_2 PROPERTIES ENVIRONMENT "GTEST_TOTAL_SHARDS=2;GTEST_SHARD_INDEX=1")
endif()

babelspec_test(certify_test
  SOURCES tests/cabled_test.cpp tests/command_test.cpp tests/harness_test.cpp tests/peers_test.cpp
          tests/suite_test.cpp
  LINK babelspec_certify
  DEPENDS babelref babelspec toy_daemon)

if(BABELSPEC_TESTS)
  add_subdirectory(tests/speakers)
  add_dependencies(certify_test speakers)
endif()
babelspec_test(runtimes_test
  SOURCES tests/runtimes_test.cpp
  LINK babelspec_report babelspec_testbed
  DEPENDS babelspec forbid speakers toy_daemon)
