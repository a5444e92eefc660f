#pragma once

// A source table (RFC 8966 section 3.7.3) rebuilt from what a router sends, to check its choices against.
// It shares no arithmetic with the router.

#include <map>
#include <tuple>

#include "reference/router/status.hpp"
#include "reference/wire/decoder.hpp"

namespace babel::test {

class FeasibilityModel {
 public:
  explicit FeasibilityModel(Duration gc_time) : gc_time_(gc_time) {}

  void sent(const Datagram& datagram, Instant now) {
    Decoder decoder(datagram.payload, datagram.source, all_extensions);
    while (const Tlv* tlv = decoder.next()) {
      const auto* update = tlv->accepted<Update>();
      if (update == nullptr || update->is_retraction()) continue;
      Distance& best = distances_[{*update->prefix, update->source_prefix, *update->router_id}];
      if (best.yields_to(update->seqno, update->metric, now))
        best = {update->seqno.value, update->metric.value};
      best.expiry = now + gc_time_;
    }
  }

  bool allows(const RouteStatus& route, Instant now) const {
    const auto found = distances_.find({route.prefix, route.source_prefix, route.router_id});
    return found == distances_.end() || found->second.yields_to(route.seqno, route.advertised_metric, now);
  }

  void forget() { distances_.clear(); }

 private:
  struct Distance {
    int seqno = 0;
    int metric = 0;
    Instant expiry = Instant::min();

    bool yields_to(Seqno other_seqno, Metric other_metric, Instant now) const {
      const int ahead = (other_seqno.value - seqno + 65536) % 65536;
      return expiry <= now || (ahead == 0 ? other_metric.value < metric : ahead < 32768);
    }
  };

  Duration gc_time_;
  std::map<std::tuple<Prefix, std::optional<Prefix>, RouterId>, Distance> distances_;
};

}  // namespace babel::test
