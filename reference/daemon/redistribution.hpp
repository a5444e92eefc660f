#pragma once

// Which of the kernel's routes babelref announces as its own.

#include <optional>
#include <span>

#include "reference/wire/address.hpp"
#include "reference/wire/types.hpp"

namespace babelspec::daemon {

inline constexpr std::uint32_t main_table = 254;

// What a route leads to (RFC 9079). The source prefix of an ordinary route has length 0.
struct PrefixPair {
  babel::Prefix prefix;
  babel::Prefix source;

  static PrefixPair ordinary(const babel::Prefix& prefix) { return {prefix, {{.family = prefix.family()}}}; }
  bool is_specific() const { return source.plen != 0; }

  friend auto operator<=>(const PrefixPair&, const PrefixPair&) = default;
};

inline std::string to_string(const PrefixPair& pair) {
  return to_string(pair.prefix) + (pair.is_specific() ? " from " + to_string(pair.source) : "");
}

struct KernelRoute {
  babel::Prefix prefix;
  std::uint32_t table = main_table;
  std::uint32_t priority = 0;
  std::uint8_t protocol = 0;
  // It decides the fate of unicast packets: it is not dead, and no throw or multicast route.
  bool in_use = true;
  std::optional<babel::Prefix> source;

  PrefixPair pair() const { return source ? PrefixPair{prefix, *source} : PrefixPair::ordinary(prefix); }
};

// An entry of the prefix list. It matches routes within `prefix`.
struct RedistributionRule {
  babel::Prefix prefix;
  std::uint8_t min_length = 0;
  std::uint8_t max_length = 128;
  std::uint32_t table = main_table;
  std::optional<std::uint8_t> protocol;  // By default, any.
  babel::Metric metric;                  // Infinity denies the route.
  std::optional<babel::Prefix>
      source;  // Matches source prefixes within it. By default, only ordinary routes.
};

// That of the first rule that matches. Infinity if the route is not to be announced.
babel::Metric redistributed_metric(std::span<const RedistributionRule> rules, const KernelRoute& route);

}  // namespace babelspec::daemon
