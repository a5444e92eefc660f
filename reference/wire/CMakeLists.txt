babelspec_library(babel_wire SOURCES address.cpp decoder.cpp encoder.cpp tlv.cpp)
babelspec_test(wire_test
  SOURCES tests/decoder_test.cpp tests/encoder_test.cpp tests/types_test.cpp
  LINK babel_wire)
