babelspec_test(recordings_test
  SOURCES tests/recordings_test.cpp tests/tcpdump_test.cpp
  LINK babelspec_analysis)
