find_package(absl REQUIRED)

babelspec_library(babel_router
  SOURCES
    alarms.cpp
    config.cpp
    filter.cpp
    hello_history.cpp
    hold_time.cpp
    link_cost.cpp
    neighbour_acquisition.cpp
    pending_requests.cpp
    prefix_index.cpp
    reception.cpp
    requests.cpp
    route_acquisition.cpp
    route_expiry.cpp
    route_selection.cpp
    route_table.cpp
    router.cpp
    rtt.cpp
    transmission.cpp
    updates.cpp
  LINK babel_wire
  PRIVATE absl::btree absl::inlined_vector)
babelspec_test(router_test
  SOURCES tests/alarms_test.cpp tests/limits_test.cpp tests/link_cost_test.cpp tests/prefix_index_test.cpp
          tests/restart_test.cpp tests/route_expiry_test.cpp tests/router_test.cpp tests/rtt_test.cpp
          tests/slot_set_test.cpp tests/timing_test.cpp
  LINK babel_router)
babelspec_property_test(router_properties SOURCES tests/rtt_properties.cpp LINK babel_router)
