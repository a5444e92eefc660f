#pragma once

#include "conformance/testbed/reference_speaker.hpp"

namespace babelspec::faults {

// Routers that differ from the reference only where the RFCs leave a choice.
inline std::vector<std::pair<const char*, testbed::ReferenceConfig>> lawful_variants() {
  using namespace std::chrono_literals;
  return {
      {"short intervals", {.interface = {.hello_interval = 1s}}},
      {"long intervals", {.interface = {.hello_interval = 10s, .update_interval = 1min}}},
      {"unicast updates", {.interface = {.unicast = true}}},
      {"scheduled Unicast Hellos", {.interface = {.unicast_hello_interval = 5s, .unicast = true}}},
      {"unscheduled Hellos", {.interface = {.unscheduled_hellos = true}}},
      {"no split horizon", {.interface = {.split_horizon = false}}},
      {"ETX", {.interface = babel::wireless_interface()}},
      {"12 out of 16", {.interface = {.k = 12, .j = 16, .nominal_cost = {10}}}},
      {"another smoothing", {.interface = {.rtt = {.smoothing = 0.9}}}},
      {"no smoothing", {.interface = {.rtt = {.smoothing = 0}}}},
      {"another cost curve",
       {.interface =
            {.rtt = {.rtt_min = 30ms, .rtt_max = 400ms, .max_rtt_penalty = {1000}, .max_age = 10min}}}},
      {"no timestamps", {.interface = {.rtt = {.timestamps = false}}}},
      {"other timeouts",
       {.router = {.hysteresis = 0,
                   .urgent_timeout = 1s,
                   .request_timeout = 5s,
                   .source_gc_time = 10min,
                   .pacing = 0us}}},
  };
}

}  // namespace babelspec::faults
