babelspec_library(babel_mac
  SOURCES authentication.cpp authenticator.cpp challenges.cpp key.cpp key_text.cpp packet_counters.cpp
          protected_interface.cpp signature.cpp
  LINK babel_wire
  PRIVATE OpenSSL::Crypto)
babelspec_test(mac_test
  SOURCES tests/authenticator_test.cpp tests/key_test.cpp tests/signing_router_test.cpp
  LINK babel_mac babel_router)
babelspec_property_test(mac_properties SOURCES tests/mac_properties.cpp LINK babel_mac babel_router)
