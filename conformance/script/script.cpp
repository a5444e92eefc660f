#include "conformance/script/script.hpp"

#include <stdexcept>

namespace babelspec::script {
namespace {

Observation measured(bool held, const std::string& expected, const std::string& seen) {
  return {.held = held, .expected = expected, .seen = seen, .measured = true};
}

std::string in_range(std::string_view what, const std::string& range) {
  constexpr std::string_view count = "a number of ";
  return what.starts_with(count) ? fmt::format("{} {}", range, what.substr(count.size()))
                                 : fmt::format("{} of {}", what, range);
}

std::string figure(double value) { return fmt::format("{:.5g}", value); }

}  // namespace

const Heard* Script::must(const Observation& observation) const {
  return check({Outcome::fail, observation}, "Fail");
}

const Heard* Script::should(const Observation& observation, std::string_view second_reading) const {
  return check(
      {.kind = Outcome::warn, .observation = observation, .second_reading = std::string(second_reading)},
      "Warn");
}

const Heard* Script::control(const Observation& observation) const {
  if (bed.journal().telling()) bed.journal().tell("As a control, expect " + observation.expected);
  if (!observation && observation.basic) bed.rely_on(*observation.basic);
  return script::control(observation);
}

void Script::skip_unless(const Observation& observation, const std::string& reason) const {
  bed.journal().tell(fmt::format("Look for {}. Skip otherwise", observation.expected));
  if (!observation) skip(reason);
}

const Heard* Script::check(Outcome outcome, std::string_view otherwise) const {
  Observation& observation = outcome.observation;
  const bool binding = outcome.kind == Outcome::fail || !outcome.second_reading.empty();
  outcome.broken = observation.requirement.empty() ? requirements::foremost(notebook.covered, binding)
                                                   : requirements::find(observation.requirement);
  // This is found out whether or not the check holds, so the reference shows every such mistake.
  if (std::ranges::count(notebook.covered, outcome.broken) == 0 || binds(outcome.broken->level) != binding) {
    throw std::logic_error("the case covers no requirement of the right level for: " + observation.expected);
  }
  ++notebook.checks;
  if (bed.journal().telling())
    bed.journal().tell(fmt::format("Expect {}. {} otherwise", observation.expected, otherwise));
  if (observation) return observation.evidence;
  if (observation.measured && bed.reading() != nullptr) {
    observation.evidence = bed.reading();
    observation.seen += ", going by " + to_string(*bed.reading());
  }
  throw std::move(outcome);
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

Prefix Script::learnable(const Prefix& usual) const {
  return bed.target().learning == Learning::default_route ? prefix("::/0") : usual;
}

Prefix prefix(std::string_view text) { return Prefix::parse(text).value(); }

Address address(std::string_view text) { return Address::parse(text).value(); }

Observation between(const std::string& what, double value, double low, double high) {
  const std::string range = low == high ? figure(low) : fmt::format("{} to {}", figure(low), figure(high));
  return measured(value >= low && value <= high, in_range(what, range), figure(value));
}

Observation between(const std::string& what, Duration value, Duration low, Duration high) {
  const std::string range = low == high  ? in_seconds(low)
                            : low == 0us ? "at most " + in_seconds(high)
                                         : fmt::format("{} to {}", in_seconds(low), in_seconds(high));
  return measured(value >= low && value <= high, in_range(what, range), in_seconds(value));
}

Observation at_least(const std::string& what, double value, double low) {
  return measured(value >= low, in_range(what, "at least " + figure(low)), figure(value));
}

Observation at_most(const std::string& what, double value, double high) {
  return measured(value <= high, in_range(what, "at most " + figure(high)), figure(value));
}

}  // namespace babelspec::script
