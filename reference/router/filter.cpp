#include "reference/router/filter.hpp"

#include "reference/wire/tlv.hpp"

namespace babel {
namespace {

constexpr std::array<Prefix, 5> never_routed{{
    link_local_prefix,
    {{{0xff}, Family::ipv6}, 8},
    {{{127, 0, 0, 1}, Family::ipv4}, 32},
    {{{0, 0, 0, 0}, Family::ipv4}, 32},
    {{{224}, Family::ipv4}, 8},
}};

}  // namespace

Metric filter_penalty(std::span<const FilterRule> rules, InterfaceId interface, const Prefix& prefix) {
  for (const Prefix& range : never_routed) {
    // Comparing one octet first spares nearly every update the full test.
    if (range.address.octets[0] == prefix.address.octets[0] && range.covers(prefix)) return infinity;
  }
  for (const FilterRule& rule : rules) {
    if (rule.interface.value_or(interface) == interface && rule.prefix.covers(prefix)) return rule.penalty;
  }
  return {};
}

}  // namespace babel
