pkg_check_modules(CAPTURE_FILES REQUIRED IMPORTED_TARGET libpcap liblz4 liblzma libzstd zlib)
find_package(BZip2 REQUIRED)
find_package(nlohmann_json REQUIRED)

# Reading and analysis, which a fuzzer can drive from a MemoryInput.
babelspec_library(babelspec_analysis
  SOURCES
    analysis.cpp
    decompress.cpp
    distribution.cpp
    findings.cpp
    input.cpp
    pcap_file.cpp
    pcapng_file.cpp
    reader.cpp
    routes.cpp
    sieve.cpp
  LINK babel_router babelspec_capture babelspec_monitor
  PRIVATE BZip2::BZip2 PkgConfig::CAPTURE_FILES)

babelspec_library(babelspec_replay
  SOURCES
    csv.cpp
    decode.cpp
    json.cpp
    output.cpp
    page.cpp
    place.cpp
    playback.cpp
    playback_text.cpp
    progress.cpp
    replay.cpp
    stand_in.cpp
    summary.cpp
    table.cpp
    tape.cpp
    timeline.cpp
  LINK babelspec_analysis babelspec_html babelspec_testbed
  PRIVATE nlohmann_json::nlohmann_json)
set_target_properties(babelspec_analysis babelspec_replay PROPERTIES UNITY_BUILD_BATCH_SIZE 0)

babelspec_test(replay_test
  SOURCES tests/analysis_test.cpp tests/command_test.cpp tests/reader_test.cpp tests/stand_in_test.cpp
  LINK babelspec_replay
  DEPENDS babelspec)
babelspec_test(replay_limits_test SOURCES tests/limits_test.cpp LINK babelspec_replay)
