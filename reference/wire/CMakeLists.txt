babelspec_library(babel_wire SOURCES address.cpp decoder.cpp encoder.cpp tlv.cpp)
babelspec_test(wire_test
  SOURCES tests/decoder_test.cpp tests/encoder_test.cpp tests/types_test.cpp
  LINK babel_wire)
babelspec_property_test(wire_properties
  SOURCES tests/arithmetic_properties.cpp tests/codec_properties.cpp
  LINK babel_wire)
