babelspec_library(babel_mac
  SOURCES key.cpp key_text.cpp signature.cpp
  LINK babel_wire
  PRIVATE OpenSSL::Crypto)
babelspec_test(mac_test SOURCES tests/key_test.cpp LINK babel_mac)
