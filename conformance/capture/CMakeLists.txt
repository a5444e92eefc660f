babelspec_library(babelspec_capture
  SOURCES build_frame.cpp describe.cpp frame_words.cpp ip_layer.cpp link_layer.cpp link_map.cpp
          pcapng_writer.cpp reassembler.cpp tunnel_layer.cpp wifi_layer.cpp
  LINK babel_wire babelspec_support)
babelspec_test(capture_test
  SOURCES tests/describe_test.cpp tests/frame_test.cpp
  LINK babelspec_capture)
