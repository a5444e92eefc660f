// Faults in sections 3.5.2 and 3.5.3: metrics and the route table.

#include "conformance/certify/tests/faults/offers.hpp"

namespace babelspec::faults {
namespace {

void rewrite_metrics_in(Rig& rig, const std::function<int(int)>& rewrite) {
  rig.in<Update>([rewrite](auto& update, Item& item) {
    if (is_route(update)) item.raw = item.raw.metric(rewrite(update.metric.value));
  });
}

}  // namespace

FAULT("adds no cost to a metric of 0", "8966/3.5.2/metric-grows") {
  rig.out<Update>([](auto& update, Item& item) {
    if (update.metric.value == 96) item.raw = item.raw.metric(0);
  });
}

FAULT("lets metrics wrap", "8966/3.5.2/metric-does-not-wrap") {
  rewrite_metrics_in(rig, [](int metric) { return metric + 96 > 0xffff ? 0 : metric; });
}

FAULT("takes half of all metrics for infinite", "8966/3.5.2/large-metric") {
  rewrite_metrics_in(rig, [](int metric) { return metric > 40'000 ? unreachable : metric; });
}

FAULT("penalises small metrics", "8966/3.5.2/left-distributive") {
  rewrite_metrics_in(rig, [](int metric) { return metric == 2 ? 500 : metric; });
}

FAULT("doubles large metrics", "8966/3.5.2/additive") {
  rewrite_metrics_in(rig, [](int metric) { return metric == 5000 ? 10'000 : metric; });
}

FAULT("learns nothing", "8966/3.5.3/route-installed 8966/3.5.3/route-created") {
  rig.drop_in<Update>(always);
}

FAULT("heeds the first Update of a route only",
      "8966/3.5.3/metric-updated 8966/3.5.3/seqno-updated 8966/3.5.3/router-id-updated "
      "8966/3.5.3/unselected-route "
      "8966/3.5.3/update-restarts 8966/3.5.3/shorter-interval 8966/4.6.8/next-hop-of-route") {
  rig.drop_in<Update>([seen = std::set<std::pair<Prefix, Address>>()](auto& update, Item& item) mutable {
    // For one prefix, or nearly every case would object.
    return is_route(update) && update.prefix->address.octets[7] == 0xa &&
           !seen.emplace(*update.prefix, item.packet->datagram.source).second;
  });
}

FAULT("applies a retraction to every neighbour's route", "8966/3.5.3/retraction-from-other") {
  rig.in<Update>([&](auto& update, Item& item) {
    if (!update.is_retraction() || !update.prefix || item.packet->interface != 2) return;
    for (const auto& each : rig.router()->neighbours()) rig.feed(each.interface, each.address, {{item.raw}});
  });
}

FAULT("retracts by address, without the length", "8966/3.2.6/retraction-matches-plen") {
  rig.in<Update>([](auto& update, Item& item) {
    if (update.is_retraction() && update.prefix && update.prefix->plen == 65)
      item.raw = retraction(Prefix::of(update.prefix->address, 64));
  });
}

FAULT("expects Updates every 16 s", "8966/3.5.3/route-lasts") {
  rig.in<Update>([](auto& update, Item& item) {
    item.raw = item.raw.interval(std::min(update.interval, Interval::of(16s)));
  });
}

FAULT("takes an infinite Interval for an unknown one", "8966/4.6.9/infinite-interval") {
  rig.drop_out<RouteRequest>([](auto& request) { return request.prefix.has_value(); });
  rig.in<Update>([](auto& update, Item& item) {
    if (update.interval == infinite_interval) item.raw = item.raw.interval(16s);
  });
}

FAULT("never expires a route", "8966/3.5.3/route-expires") {
  rig.in<Update>([](auto&, Item& item) { item.raw = item.raw.interval(infinite_interval); });
}

FAULT("holds a route for half as long again", "8966/B/route-expiry-time") {
  rig.in<Update>(
      [](auto& update, Item& item) { item.raw = item.raw.interval(update.interval.duration() * 3 / 2); });
}

FAULT("leaves retracted routes installed", "8966/3.5.3/retracted-route-not-used") {
  rig.wiring.on_install = [](auto&, Gateway* gateway) { return gateway != nullptr; };
}

FAULT("filters nothing", "8966/C/") {
  rig.in<Update>([&](auto& update, Item&) {
    const int first = is_route(update) ? update.prefix->address.octets[0] : 1;
    const bool martian = first == 0 ? update.prefix->plen == 32 : first == 127 || first >= 224;
    if (martian) rig.advertise(1, {*update.prefix, *update.router_id, update.seqno, {}, {200}});
  });
}

FAULT("looks a route up by its next hop too", "8966/3.2.6/retraction-matches-any") {
  rig.drop_in<Update>([hops = std::map<std::pair<Prefix, Address>, std::optional<Address>>()](
                          auto& update, Item& item) mutable {
    if (!update.prefix) return false;
    std::optional<Address>& known = hops[{*update.prefix, item.packet->datagram.source}];
    if (!update.is_retraction()) known = update.next_hop;
    return known != update.next_hop;
  });
}

FAULT("skips the route behind one that it expires", "8966/3.5.3/routes-expire-together") {
  rig.in<Update>([odd = false](auto& update, Item& item) mutable {
    if (update.interval == Interval::of(8s) && std::exchange(odd, !odd)) item.raw = item.raw.interval(rarely);
  });
}

FAULT("restarts a route's expiry timer with each retraction", "8966/3.5.3/retractions-do-not-prolong") {
  const auto retracted = std::make_shared<std::map<Prefix, Instant>>();
  rig.in<Update>([&rig, retracted](auto& update, Item&) {
    if (update.is_retraction() && update.prefix) (*retracted)[*update.prefix] = rig.time();
  });
  rig.wiring.on_remove = [&rig, retracted](const Prefix& prefix) {
    const auto last = retracted->find(prefix);
    return last == retracted->end() || rig.time() < last->second + 1s || rig.time() > last->second + 35s;
  };
}

}  // namespace babelspec::faults
