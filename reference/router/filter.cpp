#include "reference/router/filter.hpp"

namespace babel {

bool is_never_routed(const Prefix& prefix) {
  static constexpr std::array<Prefix, 5> ranges{{
      link_local_prefix,
      {{{0xff}, Family::ipv6}, 8},
      {{{127, 0, 0, 1}, Family::ipv4}, 32},
      {{{0, 0, 0, 0}, Family::ipv4}, 32},
      {{{224}, Family::ipv4}, 8},
  }};
  return std::ranges::any_of(ranges, [&](const Prefix& range) { return range.covers(prefix); });
}

Metric filter_penalty(std::span<const FilterRule> rules, InterfaceId interface, const Prefix& prefix) {
  for (const FilterRule& rule : rules) {
    if (rule.interface.value_or(interface) == interface && rule.prefix.covers(prefix)) return rule.penalty;
  }
  return {};
}

}  // namespace babel
