find_package(nlohmann_json REQUIRED)

# A fuzzer can drive this from a MemoryInput.
babelspec_library(babelspec_analysis
  SOURCES analysis/analysis.cpp analysis/crossings.cpp analysis/distribution.cpp analysis/findings.cpp
          analysis/sieve.cpp analysis/survey.cpp
  LINK babel_router babelspec_capture_file babelspec_diagnosis)

babelspec_library(babelspec_reenactment
  SOURCES
    reenactment/cost_model.cpp
    reenactment/gate.cpp
    reenactment/hearsay.cpp
    reenactment/own_ids.cpp
    reenactment/place.cpp
    reenactment/playback.cpp
    reenactment/played_routes.cpp
    reenactment/signer.cpp
    reenactment/spool.cpp
    reenactment/stand_in.cpp
    reenactment/tape.cpp
    reenactment/understudy.cpp
  LINK babelspec_analysis babelspec_testbed)

babelspec_library(babelspec_replay
  SOURCES
    output/csv.cpp
    output/decode.cpp
    output/json.cpp
    output/link_text.cpp
    output/output.cpp
    output/page.cpp
    output/playback_text.cpp
    output/progress.cpp
    output/signature_text.cpp
    output/stand_in_text.cpp
    output/summary.cpp
    output/table.cpp
    output/timeline.cpp
    replay.cpp
  LINK babelspec_reenactment babelspec_html
  PRIVATE nlohmann_json::nlohmann_json)
set_target_properties(babelspec_replay PROPERTIES UNITY_BUILD_BATCH_SIZE 0)

babelspec_test(replay_test
  SOURCES tests/analysis_test.cpp tests/command_test.cpp tests/diagnosis_test.cpp tests/reader_test.cpp
          tests/signature_test.cpp tests/stand_in_test.cpp tests/vantage_test.cpp
  LINK babelspec_replay
  DEPENDS babelspec)
babelspec_test(replay_limits_test SOURCES tests/limits_test.cpp LINK babelspec_replay)
