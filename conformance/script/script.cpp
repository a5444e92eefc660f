#include "conformance/script/script.hpp"

namespace babelspec::script {

const Heard* Script::check(Outcome::Kind otherwise, const Observation& observation) const {
  ++notebook.checks;
  if (!observation) throw Outcome{otherwise, observation};
  return observation.evidence;
}

Prefix Script::ipv6(int subnet, unsigned plen, std::uint64_t host) const {
  Address result = address("2001:db8::");
  store(result.octets, 4, bed.salt());
  store(result.octets, 6, static_cast<std::uint16_t>(subnet));
  store(result.octets, 8, host);
  return Prefix::of(result, plen);
}

Prefix Script::ipv4(std::uint8_t subnet, unsigned plen, std::uint8_t host) const {
  return Prefix::of({{172, subnet, static_cast<std::uint8_t>(bed.salt()), host}, Family::ipv4}, plen);
}

Prefix prefix(std::string_view text) { return Prefix::parse(text).value(); }

Address address(std::string_view text) { return Address::parse(text).value(); }

Observation between(const std::string& what, double value, double low, double high) {
  const std::string range =
      low == high ? fmt::format("{:.5g}", low) : fmt::format("{:.5g} to {:.5g}", low, high);
  return {value >= low && value <= high, fmt::format("{} of {}", what, range), fmt::format("{:.5g}", value)};
}

Observation between(const std::string& what, Duration value, Duration low, Duration high) {
  return {value >= low && value <= high,
          fmt::format("{} of {} to {}", what, in_seconds(low), in_seconds(high)), in_seconds(value)};
}

}  // namespace babelspec::script
