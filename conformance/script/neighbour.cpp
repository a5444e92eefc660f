#include "conformance/script/neighbour.hpp"

#include "conformance/capture/describe.hpp"
#include "support/format.hpp"

namespace babelspec::script {
namespace {

Observation about_last_word(const Heard* last, bool held, const std::string& expected) {
  return last != nullptr ? judged(*last, held, expected) : Observation{held, expected, "no Update for it"};
}

}  // namespace

const Heard& Neighbour::next(const Pattern& pattern, Duration within) {
  const Heard* found = stage().await(pattern, stage().here(), stage().now() + within, &port());
  control({found != nullptr, fmt::format("{} within {}", pattern.text, capture::in_seconds(within)), "none"});
  return *found;
}

Pattern Neighbour::finite_ihu() const {
  return an_ihu(address()).where("with a finite rxcost",
                                 [](const Heard& heard) { return heard.as<Ihu>().rxcost.finite(); });
}

Observation Neighbour::is_heard() { return hears(finite_ihu(), stage().ihu_cycle()); }

Observation Neighbour::is_never_heard() { return never_hears(finite_ihu(), 3 * stage().patience()); }

const Heard& Neighbour::fresh_ihu() {
  stage().wait(stage().hello_interval());
  return next(an_ihu(address()), stage().ihu_cycle());
}

// Asks again and again until the last Update for the prefix matches. Returns that Update, matching or not.
const Heard* Neighbour::poll(const Pattern& wanted, Duration limit) {
  const Instant deadline = stage().now() + limit;
  const Pattern about = an_update(wanted.prefix.value());
  for (;;) {
    const HeardList said = heard(about);
    const Heard* last = said.empty() ? nullptr : said.back();
    if (stage().now() >= deadline || (last != nullptr && wanted.matches(*last))) return last;
    const Instant next_request = std::min(deadline, stage().now() + stage().hello_interval());
    if (stage().await(wanted, stage().here(), next_request, &port()) == nullptr) {
      transmit({.body = {route_request(*wanted.prefix)}});
    }
  }
}

Observation Neighbour::learns(const Pattern& route, Duration extra) {
  const Heard* last = poll(route, stage().cycle() + extra);
  return about_last_word(last, last != nullptr && route.matches(*last),
                         fmt::format("{} to be advertised on {}", route.text, port().link->name));
}

const Heard* Neighbour::query(const Prefix& prefix) {
  // What was already queued in the target leaves first, or it would be taken for the answer.
  stage().wait(stage().hello_interval());
  transmit({.body = {route_request(prefix)}});
  return stage().await(an_update(prefix), stage().here(), stage().now() + stage().cycle(), &port());
}

const Heard& Neighbour::route(const Prefix& prefix) {
  const Heard* last = query(prefix);
  return *control(
      about_last_word(last, last != nullptr && a_route(prefix).matches(*last), a_route(prefix).text));
}

Observation Neighbour::never_learns(const Pattern& route, Duration extra) {
  stage().wait(extra);
  query(route.prefix.value());
  return never_hears(route, stage().now() - stage().stimulus().time);
}

Observation Neighbour::keeps(const Pattern& route, Duration during) {
  const std::string expected = fmt::format("{} to stay advertised on {}", route.text, port().link->name);
  stage().wait(during);
  const Heard* last = query(route.prefix.value());
  for (const Heard* said : heard(an_update(*route.prefix))) {
    if (!route.matches(*said)) return judged(*said, false, expected);
  }
  return about_last_word(last, last != nullptr, expected);
}

Observation Neighbour::loses(const Prefix& prefix, Duration extra) {
  const Heard* last = poll(a_retraction(prefix), 2 * stage().cycle() + extra);
  const bool gone =
      last == nullptr || last->as<Update>().is_retraction() || stage().now() - last->time() > stage().cycle();
  return about_last_word(last, gone,
                         fmt::format("the route to {} to be withdrawn from {}", prefix, port().link->name));
}

}  // namespace babelspec::script
