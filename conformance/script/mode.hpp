#pragma once

// Ways of running that change which of a router's code does the work.

#include <array>
#include <optional>
#include <string_view>

#include "conformance/testbed/feature.hpp"

namespace babelspec::script {

enum class Mode : std::uint8_t {
  unicast,
  wireless,
  ipv4_transport,
  short_intervals,
  timestamps,
  no_timestamps,
  mac
};

struct ModeInfo {
  Mode mode;
  std::string_view name;
  std::string_view words;
  testbed::Feature feature;  // What a target needs for it.
};

// Outside the two modes about them, the target has its timestamps on and its neighbours send none.
inline constexpr std::array<ModeInfo, 7> modes{{
    {Mode::unicast, "unicast", "by unicast", testbed::Feature::unicast},
    {Mode::wireless, "wireless", "on wireless links", testbed::Feature::wireless},
    {Mode::ipv4_transport, "ipv4-transport", "over IPv4", testbed::Feature::ipv4_transport},
    {Mode::short_intervals, "short-intervals", "with a Hello every second", testbed::Feature::hello_interval},
    {Mode::timestamps, "timestamps", "with timestamps on both sides", testbed::Feature::rtt},
    {Mode::no_timestamps, "no-timestamps", "with its timestamps off and its neighbours' on",
     testbed::Feature::rtt},
    {Mode::mac, "mac", "with MAC authentication", testbed::Feature::mac},
}};

constexpr const ModeInfo& info(Mode mode) { return modes[static_cast<std::size_t>(mode)]; }

}  // namespace babelspec::script
