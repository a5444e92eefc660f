find_package(absl REQUIRED)

babelspec_library(babel_router
  SOURCES
    config.cpp
    feasibility.cpp
    filter.cpp
    hello_history.cpp
    hold_time.cpp
    hysteresis.cpp
    link_cost.cpp
    neighbour_acquisition.cpp
    reception.cpp
    reconfiguration.cpp
    requests.cpp
    route_acquisition.cpp
    route_selection.cpp
    router.cpp
    rtt.cpp
    source_specific.cpp
    storage/pending_requests.cpp
    storage/route_table.cpp
    transmission.cpp
    updates.cpp
    v4_via_v6.cpp
  LINK babel_wire
  PRIVATE absl::btree absl::flat_hash_set absl::function_ref absl::inlined_vector)
babelspec_test(router_test
  SOURCES tests/forwarding_test.cpp tests/limits_test.cpp tests/link_cost_test.cpp
          tests/reconfiguration_test.cpp tests/requests_test.cpp tests/restart_test.cpp
          tests/route_expiry_test.cpp tests/router_test.cpp tests/rtt_test.cpp tests/source_specific_test.cpp
          tests/timing_test.cpp tests/updates_test.cpp tests/v4_via_v6_test.cpp
  LINK babel_router absl::btree)
babelspec_property_test(router_properties SOURCES tests/rtt_properties.cpp LINK babel_router absl::btree)
