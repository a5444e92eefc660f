#pragma once

#include "conformance/script/route_view.hpp"
#include "conformance/script/scripted_neighbour.hpp"

namespace babelspec::script {

// A scripted neighbour, and what it can tell about the target from where it stands.
//
// Questions about routes are put as Route Requests, but fall back on periodic updates, so they do not
// depend on the target answering requests or sending triggered updates. What a stub has learnt is read from
// its forwarding table instead, and a question that the table cannot answer skips the case.
class Neighbour : public ScriptedNeighbour {
 public:
  Neighbour(Stage& stage, RouteView& routes, const Identity& identity)
      : ScriptedNeighbour(stage, identity), routes_(routes) {}

  Observation hears(const Pattern& pattern, Duration within) {
    return stage().hears(pattern, within, &port());
  }
  Observation hears(const Pattern& pattern) { return hears(pattern, stage().patience()); }
  Observation never_hears(const Pattern& pattern, Duration during) {
    return stage().never_hears(pattern, during, &port());
  }
  Observation never_hears(const Pattern& pattern) { return never_hears(pattern, stage().patience()); }
  HeardList heard(const Pattern& pattern, Mark since) const { return stage().heard(pattern, since, &port()); }
  HeardList heard(const Pattern& pattern) const { return heard(pattern, stage().stimulus()); }
  // The next one from now on. It is a control that one comes.
  const Heard& next(const Pattern& pattern, Duration within);

  // Whether the target sends it an IHU with a finite rxcost.
  Observation is_heard(Duration extra = {});
  Observation is_never_heard();
  // An IHU that was made up after all that was sent so far had arrived.
  const Heard& fresh_ihu();

  // The target comes to advertise such a route. `extra` is for changes that take time to show.
  Observation learns(const Pattern& route, Duration extra = {});
  Observation learns(const RouteName& name) { return learns(a_route(name)); }
  Observation never_learns(const Pattern& route, Duration extra = {});
  Observation never_learns(const RouteName& name) { return never_learns(a_route(name)); }
  // Every Update for the prefix is still such a route, for at least `during`.
  Observation keeps(const Pattern& route, Duration during = {});
  Observation keeps(const RouteName& name, Duration during = {}) { return keeps(a_route(name), during); }
  // The target retracts the route, or stops advertising it.
  Observation loses(const RouteName& name, Duration extra = {});
  // Unasked, so that the target has to notice by itself: a whole cycle passes with no such Update.
  Observation ceases_to_hear(const Pattern& route, Duration within);

  // The target's last word on a prefix once it has come to rest. Null if it has none.
  const Heard* query(const RouteName& name);
  // The same, where it is a control that there is a route.
  const Heard& route(const RouteName& name);
  int metric_of(const RouteName& name) { return route(name).as<Update>().metric.value; }

 private:
  Pattern finite_ihu() const;
  const Heard* poll(const Pattern& wanted, Duration limit);
  void ask_for(const RouteName& name);
  Observation hears_withdrawn(const RouteName& name, Duration limit);
  bool reads_table(const Pattern& route);
  Observation lacks(const Pattern& route, const Heard* last, const std::string& expected) const;

  RouteView& routes_;
};

}  // namespace babelspec::script
