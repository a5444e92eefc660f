#pragma once

// Which of the kernel's routes babelref announces as its own.

#include <optional>
#include <span>

#include "reference/wire/address.hpp"
#include "reference/wire/types.hpp"

namespace babelspec::daemon {

inline constexpr std::uint32_t main_table = 254;

struct KernelRoute {
  babel::Prefix prefix;
  std::uint32_t table = main_table;
  std::uint32_t priority = 0;
  std::uint8_t protocol = 0;
  // It decides the fate of unicast packets: it is not dead, and no throw or multicast route.
  bool in_use = true;
};

// An entry of the prefix list. It matches routes within `prefix`.
struct RedistributionRule {
  babel::Prefix prefix;
  std::uint8_t min_length = 0;
  std::uint8_t max_length = 128;
  std::uint32_t table = main_table;
  std::optional<std::uint8_t> protocol;  // By default, any.
  babel::Metric metric;                  // Infinity denies the route.
};

// That of the first rule that matches. Infinity if the route is not to be announced.
babel::Metric redistributed_metric(std::span<const RedistributionRule> rules, const KernelRoute& route);

}  // namespace babelspec::daemon
