babelspec_library(babelspec_monitor
  SOURCES authentication.cpp extension_form.cpp form.cpp hellos.cpp history.cpp ledger.cpp monitor.cpp
          hello_counters.cpp observed_clock.cpp packet.cpp promises.cpp rtt_tracker.cpp rules.cpp timestamps.cpp
  LINK babel_wire babelspec_support
  PRIVATE babelspec_capture)
babelspec_test(monitor_test
  SOURCES tests/conversation_test.cpp tests/documentation_test.cpp tests/form_test.cpp tests/rtt_tracker_test.cpp
  LINK babelspec_monitor babelspec_requirements)
