#include "conformance/explore/play/probes.hpp"

#include <algorithm>

namespace babelspec::explore {
namespace {

// An address in the prefix whose other bits are those of `pattern`, over and over.
Address host_in(const Prefix& prefix, std::uint8_t pattern) {
  Address host = prefix.address;
  for (std::size_t bit = prefix.plen; bit < 8 * address_size(prefix.family()); ++bit)
    host.octets[bit / 8] |= static_cast<std::uint8_t>(pattern & 0x80U >> bit % 8);
  return host;
}

// Destination first (RFC 9079 section 4).
bool is_tried_before(const Destination& a, const Destination& b) {
  const auto rank = [](const Destination& each) {
    return std::pair(each.prefix.plen, each.source ? each.source->plen : 0);
  };
  return rank(a) > rank(b);
}

std::optional<Probe> probe_by(const Destination& wanted, std::uint8_t pattern,
                              const std::set<Destination>& all) {
  Probe probe{host_in(wanted.prefix, pattern)};
  // For a plain route, a source that a shorter prefix has a route for shows which of the two comes first.
  const auto is_specific_cover = [&](const Destination& each) {
    return each.source && each.prefix != wanted.prefix && each.prefix.covers(wanted.prefix);
  };
  if (const auto cover = std::ranges::find_if(all, is_specific_cover); cover != all.end())
    probe.source = host_in(*cover->source, pattern);
  if (wanted.source) probe.source = host_in(*wanted.source, pattern);
  for (const Destination& each : all) {
    if (!each.prefix.contains(probe.destination)) continue;
    const bool matches = !each.source || (probe.source && each.source->contains(*probe.source));
    // Where a prefix has source-specific routes, Linux can pass over its other routes.
    if (!matches && all.contains({each.prefix})) return std::nullopt;
    if (matches) probe.matches.push_back(each);
  }
  std::ranges::sort(probe.matches, is_tried_before);
  return probe.matches.front() == wanted ? std::optional(probe) : std::nullopt;
}

}  // namespace

std::map<Destination, Probe> probes_for(const std::set<Destination>& destinations) {
  std::map<Destination, Probe> probes;
  for (const Destination& each : destinations) {
    // Under a default route, each of these gives an ordinary unicast address.
    for (const std::uint8_t pattern : Bytes{0x33, 0x2c, 0xc6, 0x59}) {
      if (const auto probe = probe_by(each, pattern, destinations)) probes.emplace(each, *probe);
    }
  }
  return probes;
}

}  // namespace babelspec::explore
