babelspec_library(babelspec_monitor
  SOURCES form.cpp hellos.cpp history.cpp ledger.cpp monitor.cpp packet.cpp promises.cpp rules.cpp
          timestamps.cpp
  LINK babel_wire babelspec_support
  PRIVATE babelspec_capture)
babelspec_test(monitor_test
  SOURCES tests/conversation_test.cpp tests/form_test.cpp
  LINK babelspec_monitor babelspec_requirements)
