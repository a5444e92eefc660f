#pragma once

#include <map>

#include "conformance/script/stage.hpp"
#include "conformance/testbed/target.hpp"

namespace babelspec::script {

// The target's forwarding table. It is also where the routes that a stub has learnt are seen, since a stub
// does not pass them on (RFC 8966 appendix E).
class RouteView {
 public:
  using Lookup = std::function<Forwarding(const Address& destination, const std::optional<Address>& source)>;

  RouteView(Stage& stage, const Target& target, Lookup lookup)
      : stage_(stage), target_(target), lookup_(std::move(lookup)) {}

  // Whether a case can tell, in one way or the other, that the target has learnt this prefix.
  bool shows(const Prefix& prefix) const;

  Observation forwards(const RouteName& packets, const Address& next_hop, Duration extra);
  Observation does_not_forward(const RouteName& packets);

  // The counterparts of a Neighbour's observations.
  Observation learns(const Prefix& prefix, Duration within);
  Observation never_learns(const Prefix& prefix, Duration during);
  Observation keeps(const Prefix& prefix, Duration during);
  Observation loses(const Prefix& prefix, Duration within);

  // To be called whenever the table may have changed, so that keeps() sees a brief loss too.
  void sample();

 private:
  struct History {
    bool present = true;
    std::optional<Instant> lost;
  };

  void require(const Prefix& prefix);
  Forwarding entry(const RouteName& packets) const;
  bool has(const RouteName& packets) const;
  bool comes_to_hold(const std::function<bool()>& condition, Duration within);
  Observation about(const RouteName& packets, bool held, const std::string& expected) const;

  Stage& stage_;
  const Target& target_;
  Lookup lookup_;
  std::map<Prefix, History> learnt_;
};

}  // namespace babelspec::script
