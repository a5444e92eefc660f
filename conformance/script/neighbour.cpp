#include "conformance/script/neighbour.hpp"

#include "conformance/capture/describe.hpp"
#include "conformance/script/nearest_miss.hpp"
#include "support/format.hpp"

namespace babelspec::script {

using capture::in_seconds;

const Heard& Neighbour::next(const Pattern& pattern, Duration within) {
  stage().journal().tell(fmt::format("{} waits for {}", name(), pattern.text));
  const Mark start = stage().here();
  const Heard* found = stage().await(pattern, start, start.time + within, &port());
  if (found == nullptr) {
    stage().look_back_to(start);
    const Miss miss = nearest_miss(stage(), pattern, &port());
    control({false, fmt::format("{} within {}", pattern.text, in_seconds(within)), miss.text, miss.heard});
  }
  return *stage().note_reading(found);
}

Pattern Neighbour::finite_ihu() const {
  return an_ihu(address()).where("with a finite rxcost",
                                 [](const Heard& heard) { return heard.as<Ihu>().rxcost.finite(); });
}

Observation Neighbour::is_heard(Duration extra) { return hears(finite_ihu(), stage().ihu_cycle() + extra); }

Observation Neighbour::is_never_heard() { return never_hears(finite_ihu(), 3 * stage().patience()); }

const Heard& Neighbour::fresh_ihu() {
  stage().wait_until(stage().now() + stage().hello_interval());
  return next(an_ihu(address()), stage().ihu_cycle());
}

bool Neighbour::reads_table(const Pattern& route) {
  if (stage().originates(route.prefix.value())) return false;
  if (!stage().is_stub()) {
    stage().rely_on(Basic::relays);
    return false;
  }
  if (route.refined || route.source) stage().require_relaying();
  return true;
}

void Neighbour::ask_for(const RouteName& subject) {
  transmit({.body = {route_request(subject)}});
  stage().note_poll(subject.prefix);
}

// Asks again and again until the last Update for the prefix matches. Returns that Update, matching or not.
const Heard* Neighbour::poll(const Pattern& wanted, Duration limit) {
  const Instant deadline = stage().now() + limit;
  const Pattern about = an_update(wanted.name());
  for (;;) {
    const HeardList said = heard(about);
    const Heard* last = said.empty() ? nullptr : said.back();
    if (stage().now() >= deadline || (last != nullptr && wanted.matches(*last))) return last;
    const Instant next_request = std::min(deadline, stage().now() + stage().hello_interval());
    if (stage().await(wanted, stage().here(), next_request, &port()) == nullptr) ask_for(wanted.name());
  }
}

// `last` is the target's last word on a route that it should have had.
Observation Neighbour::lacks(const Pattern& route, const Heard* last, const std::string& expected) const {
  Observation result{.expected = expected, .subject = route.prefix};
  if (last != nullptr && !last->as<Update>().is_retraction()) return judged(*last, false, expected);
  // Any prefix is retracted when it is asked for. Only the retraction that ended a route says something.
  const HeardList routes = heard(a_route(route.name()), {});
  if (last != nullptr && !routes.empty()) {
    for (const Heard* retraction : heard(a_retraction(route.name()), {})) {
      if (retraction->number < routes.back()->number) continue;
      if (retraction->time() >= stage().stimulus().time) return judged(*retraction, false, expected);
      result.seen = "none since the route was withdrawn in " + to_string(*retraction);
      result.evidence = retraction;
      return result;
    }
  }
  Pattern finite = route;
  finite.subject = a_route(route.name()).matches;
  const Miss miss = nearest_miss(stage(), finite, &port());
  result.seen = miss.text;
  result.evidence = miss.heard != nullptr ? miss.heard : last;
  if (last != nullptr)
    result.seen += fmt::format(". Asked for the route, it says that it has none (frame {})", last->number);
  return result;
}

Observation Neighbour::learns(const Pattern& route, Duration extra) {
  const Duration limit = stage().cycle() + extra;
  if (reads_table(route)) return routes_.learns(*route.prefix, limit);
  const Heard* last = poll(route, limit);
  const std::string expected =
      fmt::format("{} to be advertised on {} within {}", route.text, port().link->name, in_seconds(limit));
  if (last == nullptr || !route.matches(*last)) return lacks(route, last, expected);
  stage().note_success(route, *last);
  return judged(*last, true, expected);
}

const Heard* Neighbour::query(const RouteName& subject) {
  if (reads_table(a_route(subject))) stage().require_relaying();
  const auto step =
      stage().journal().summarise(fmt::format("{} asks for the route to {}", name(), subject.text()));
  // What was already queued in the target leaves first, or it would be taken for the answer.
  stage().wait(stage().hello_interval());
  ask_for(subject);
  return stage().note_reading(
      stage().await(an_update(subject), stage().here(), stage().now() + stage().cycle(), &port()));
}

const Heard& Neighbour::route(const RouteName& subject) {
  const Heard* last = query(subject);
  const Pattern wanted = a_route(subject);
  if (last == nullptr || !wanted.matches(*last)) control(lacks(wanted, last, wanted.text));
  return *last;
}

Observation Neighbour::never_learns(const Pattern& route, Duration extra) {
  if (reads_table(route)) return routes_.never_learns(*route.prefix, stage().patience() + extra);
  const auto silence = stage().journal().silence();
  stage().wait(extra);
  query(route.name());
  return never_hears(route, stage().now() - stage().stimulus().time);
}

Observation Neighbour::keeps(const Pattern& route, Duration during) {
  if (reads_table(route)) return routes_.keeps(*route.prefix, during + stage().hello_interval());
  const std::string expected = fmt::format("{} to stay advertised on {}{}", route.text, port().link->name,
                                           during > 0us ? " for " + in_seconds(during) : "");
  const auto silence = stage().journal().silence();
  stage().wait(during);
  const Heard* last = query(route.name());
  for (const Heard* said : heard(an_update(route.name()))) {
    if (!route.matches(*said)) return judged(*said, false, expected);
  }
  if (last != nullptr) return judged(*last, true, expected);
  return {false, expected, "no Update for it in the end, even when it was asked for"};
}

Observation Neighbour::loses(const RouteName& subject, Duration extra) {
  const Duration limit = 2 * stage().cycle() + extra;
  Observation lost =
      reads_table(a_route(subject)) ? routes_.loses(subject.prefix, limit) : hears_withdrawn(subject, limit);
  lost.basic = Basic::withdraws;
  return lost;
}

Observation Neighbour::hears_withdrawn(const RouteName& subject, Duration limit) {
  const Heard* last = poll(a_retraction(subject), limit);
  const std::string expected = fmt::format("the route to {} to be withdrawn from {} within {}",
                                           subject.text(), port().link->name, in_seconds(limit));
  if (last == nullptr) return {true, expected, "no Update for it"};
  return judged(*last, last->as<Update>().is_retraction() || stage().now() - last->time() > stage().cycle(),
                expected);
}

Observation Neighbour::ceases_to_hear(const Pattern& route, Duration within) {
  const Instant deadline = stage().now() + within;
  const std::string expected = fmt::format("{} to cease within {}", route.text, in_seconds(within));
  while (const Heard* again =
             stage().await(route, stage().here(), stage().now() + stage().cycle(), &port())) {
    if (again->time() > deadline) return judged(*again, false, expected);
  }
  return {true, expected};
}

}  // namespace babelspec::script
