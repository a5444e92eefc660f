// Faults in sections 3.5.1 and 3.7.3: feasibility and the source table.

#include "conformance/certify/tests/faults/offers.hpp"

namespace babelspec::faults {
namespace {

using RouteKey = std::pair<Prefix, RouterId>;

void bias_challengers(Rig& rig, int bias) {
  rig.in<Update>([&rig, bias](auto& update, Item& item) {
    if (is_challenger(rig, update, item)) item.raw = item.raw.metric(update.metric.value + bias);
  });
}

// Drops an Update if `seems_older` says so of its seqno and the last one accepted for its source.
void compare_seqnos_by(Rig& rig, const std::function<bool(Seqno, Seqno)>& seems_older) {
  rig.drop_in<Update>([seems_older, last = std::map<RouteKey, Seqno>()](auto& update) mutable {
    if (!is_route(update)) return false;
    Seqno& known = last.try_emplace({*update.prefix, *update.router_id}, update.seqno).first->second;
    if (update.seqno > known && seems_older(update.seqno, known)) return true;
    known = update.seqno;
    return false;
  });
}

}  // namespace

FAULT("tests the route's metric for feasibility", "8966/3.5.1/smaller-metric 8966/3.7.3/newer-seqno-resets") {
  bias_challengers(rig, 96);
}

FAULT("lets an equal metric be feasible", "8966/3.5.1/equal-metric 8966/3.6/equal-route") {
  bias_challengers(rig, -1);
}

FAULT("keeps no feasibility distances",
      "8966/3.5.1/larger-metric 8966/3.5.1/older-seqno 8966/3.2.5/earlier-source "
      "8966/3.2.1/seqno-65535-precedes "
      "8966/3.2.1/seqno-32768-ahead 8966/3.7.3/newer-seqno-outdates 8966/3.7.3/smaller-metric "
      "8966/3.7.3/larger-metric "
      "8966/3.7.3/lower-distance 8966/3.7.3/retraction-leaves 8966/3.7.3/advertised-source "
      "8966/3.6/unfeasible-better "
      "8966/3.5.3/unfeasible-") {
  rig.config().router.source_gc_time = 1s;
}

FAULT("keeps one distance a prefix, of metric alone", "8966/3.5.1/newer-seqno 8966/3.5.1/other-router-id") {
  rig.drop_in<Update>([&](auto& update, Item& item) {
    return is_challenger(rig, update, item) &&
           update.metric >= rig.router()->selected_route(*update.prefix)->metric;
  });
}

FAULT("keeps distances by address, without the length", "8966/3.2.5/other-plen") {
  rig.drop_in<Update>([&](auto& update) {
    const auto known = is_route(update) ? rig.router()->selected_route(Prefix::of(update.prefix->address, 64))
                                        : std::nullopt;
    return known && update.seqno < known->seqno;
  });
}

FAULT("compares seqnos as unsigned integers", "8966/3.2.1/seqno-0-follows") {
  compare_seqnos_by(rig, [](Seqno a, Seqno b) { return a.value < b.value; });
}

FAULT("compares seqnos as signed integers", "8966/3.2.1/seqno-32768-follows") {
  compare_seqnos_by(rig, [](Seqno a, Seqno b) { return a - Seqno{} < b - Seqno{}; });
}

FAULT("distrusts a large step of seqno", "8966/3.2.1/seqno-32767-ahead") {
  compare_seqnos_by(rig, [](Seqno a, Seqno b) { return a - b > 16'384; });
}

FAULT("tests retractions for feasibility", "8966/3.5.1/retraction-with-old-seqno") {
  rig.drop_in<Update>([](auto& update) { return update.is_retraction() && update.seqno < usual_seqno; });
}

FAULT("loses routes when a link gets dearer", "8966/3.5.1/dearer-link") {
  rig.in<Ihu>([](auto& ihu, Item& item) {
    if (ihu.rxcost.value == 400) item.raw = item.raw.rxcost(unreachable);
  });
}

FAULT("never collects sources", "8966/3.7.3/source-collected") { rig.config().router.source_gc_time = 24h; }

FAULT("prolongs a source with each retraction", "8966/3.7.3/retractions-do-not-prolong") {
  struct LastSent {
    Instant route;
    Instant retraction;
  };
  rig.drop_out<Update>(
      [&rig, sent = std::map<std::optional<Prefix>, LastSent>()](auto& update, Item& item) mutable {
        const Instant now = rig.time();
        LastSent& last = sent.try_emplace(update.prefix, LastSent{now, now}).first->second;
        const bool remembered = is_route(update) && now > last.route + 170s && now < last.retraction + 3min;
        // It would have answered a request with a retraction.
        if (!is_route(update) || (remembered && !item.packet->multicast())) last.retraction = now;
        if (is_route(update) && !remembered) last.route = now;
        return remembered;
      });
}

FAULT("collects sources after 5 minutes", "8966/B/source-gc-time") {
  rig.config().router.source_gc_time = 5min;
}

}  // namespace babelspec::faults
