babelspec_library(babelspec_script
  SOURCES bed.cpp bed_events.cpp case.cpp craft.cpp digests.cpp journal.cpp logbook.cpp nearest_miss.cpp
          neighbour.cpp pattern.cpp route_view.cpp script.cpp scripted_neighbour.cpp scripted_neighbour_mac.cpp
          signing.cpp stage.cpp trace.cpp
  LINK babelspec_monitor babelspec_requirements babelspec_testbed)
babelspec_test(trace_test SOURCES tests/journal_test.cpp tests/signing_test.cpp tests/trace_test.cpp LINK babelspec_script)
