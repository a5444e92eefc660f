#pragma once

// What the body of a case sees (docs/writing-a-case.md).

#include "conformance/capture/describe.hpp"
#include "conformance/requirements/measurement.hpp"
#include "conformance/script/bed.hpp"
#include "support/format.hpp"

namespace babelspec::script {

using capture::in_seconds;
using requirements::Point;
using requirements::Series;

// What a case leaves behind, besides its outcome.
struct Notebook {
  std::vector<const requirements::Requirement*> covered;  // Given by the runner.
  int checks = 0;
  bool basic_shown = false;  // A basic's case has seen enough for others to go on, whatever else it finds.
  std::vector<requirements::Measurement> measurements;
  std::vector<Series> series;
};

// The base of every case and fixture.
struct Script {
  Script(Bed& its_bed, Notebook& its_notebook) : bed(its_bed), notebook(its_notebook) {}

  // The case fails, or warns, unless the observation held. Either ends it, so a case puts its musts first.
  // They return the evidence, if any.
  const Heard* must(const Observation& observation) const;
  // With a `second_reading`, the rule binds, and that is why breaking it only warns.
  const Heard* should(const Observation& observation, std::string_view second_reading = {}) const;
  const Heard* control(const Observation& observation) const;
  // A control that a lawful target may decline.
  void skip_unless(const Observation& observation, const std::string& reason) const;

  // 2001:db8:SALT:subnet::host/plen and 172.subnet.SALT.host/plen, with the bits beyond plen cleared.
  Prefix ipv6(int subnet, unsigned plen = 64, std::uint64_t host = 0) const;
  Prefix ipv4(std::uint8_t subnet, unsigned plen = 24, std::uint8_t host = 0) const;
  // The default route, for a stub that learns no other.
  Prefix learnable(const Prefix& usual) const;

  Bed& bed;
  Notebook& notebook;
  const Prefix prefix_a = ipv6(0xa);
  const Prefix prefix_b = ipv6(0xb);
  const Prefix prefix_c = ipv6(0xc);
  const Prefix ipv4_a = ipv4(16);
  const Prefix ipv4_b = ipv4(17);
  const RouterId origin_a = bed.origin(1);
  const RouterId origin_b = bed.origin(2);

 private:
  const Heard* check(Outcome outcome, std::string_view otherwise) const;
};

// For literals.
Prefix prefix(std::string_view text);
Address address(std::string_view text);

// That `value` is from `low` to `high`. `what` is such as "an rxcost" or "a number of IHUs".
Observation between(const std::string& what, double value, double low, double high);
Observation between(const std::string& what, Duration value, Duration low, Duration high);
Observation at_least(const std::string& what, double value, double low);
Observation at_most(const std::string& what, double value, double high);

}  // namespace babelspec::script
