#pragma once

#include <map>

#include "conformance/testbed/link.hpp"
#include "reference/router/tests/feasibility_model.hpp"

namespace babelspec::soak {

using namespace testbed;

// What one router has sent and heard, which tells whose fault a loop is.
class Witness {
 public:
  void sent(const Frame& frame) { sources_.sent(frame.datagram, frame.time); }

  void heard(const Port& port, const Frame& frame) {
    for (const Tlv& tlv : decode(frame.payload, frame.datagram.source)) {
      const auto* update = tlv.accepted<Update>();
      if (update == nullptr || update->is_retraction()) continue;
      routes_[{*update->prefix, &port}] = {*update->prefix, *update->router_id, update->seqno,
                                           update->metric};
    }
  }

  // Whether RFC 8966 section 3.6 lets it select the route that it last heard on this port.
  bool may_select(const Prefix& prefix, const Port& port, Instant now) const {
    const auto route = routes_.find({prefix, &port});
    return route != routes_.end() && sources_.allows(route->second, now);
  }

 private:
  test::FeasibilityModel sources_{3min - 1s};  // Less a margin for drift.
  std::map<std::pair<Prefix, const Port*>, RouteStatus> routes_;
};

}  // namespace babelspec::soak
