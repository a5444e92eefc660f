// Faults in sections 3.5 to 3.7: feasibility, the route table, selection and updates.

#include "conformance/certify/tests/rig.hpp"

namespace babelspec::faults {
namespace {

using RouteKey = std::pair<Prefix, RouterId>;

bool is_route(const Update& update) { return update.prefix && update.router_id && !update.is_retraction(); }

// Whether another neighbour than the sender has the selected route to the Update's prefix.
bool is_challenger(Rig& rig, const Update& update, const Item& item) {
  const auto selected = is_route(update) ? rig.router()->selected_route(*update.prefix) : std::nullopt;
  return selected && selected->gateway && selected->gateway->address != item.packet->datagram.source;
}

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

void rewrite_metrics_in(Rig& rig, const std::function<int(int)>& rewrite) {
  rig.in<Update>([rewrite](auto& update, Item& item) {
    if (is_route(update)) item.raw = item.raw.metric(rewrite(update.metric.value));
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

FAULT("has no hold time",
      "8966/3.5.4/retracted-prefix-held 8966/3.5.4/prefix-held 8966/3.5.4/hold-outlasts-neighbours "
      "8966/3.5.4/hold-outlasts-stray") {
  rig.wiring.never_blocks = true;
}

FAULT("sits out the hold time", "8966/3.5.4/hold-ends-with-new-route") {
  rig.wiring.on_install = [held = std::set<Prefix>()](const Prefix& prefix, Gateway* gateway) mutable {
    return gateway == nullptr ? held.insert(prefix).second : !held.contains(prefix);
  };
}

FAULT("holds a prefix for ever", "8966/3.5.4/hold-expires") {
  rig.wiring.on_remove = [](auto&) { return false; };
}

FAULT("pays no heed to Acknowledgments", "8966/3.5.4/hold-ends-when-acknowledged") {
  rig.drop_in<Ack>(always);
}

FAULT("ignores retractions", "8966/3.6/retracted-route-withdrawn") {
  rig.drop_in<Update>([](auto& update) { return update.is_retraction(); });
}

FAULT("prefers newer seqnos", "8966/3.6/newer-seqno-not-preferred") {
  rig.in<Update>([&](auto& update, Item& item) {
    if (!is_challenger(rig, update, item)) return;
    const RouteStatus selected = *rig.router()->selected_route(*update.prefix);
    if (update.seqno > selected.seqno)
      rig.feed(selected.gateway->interface, selected.gateway->address, {{retraction(*update.prefix)}});
  });
}

FAULT("has no hysteresis", "8966/3.6/brief-advantage 9616/4.3/brief-spike") {
  rig.config().router.hysteresis = 0;
}

FAULT("hardly ever switches", "8966/A.3/lasting-advantage 9616/4.3/lasting-delay") {
  rig.config().router.hysteresis = 1000;
}

FAULT("falls back on the oldest route", "8966/A.3/cheapest-fallback") {
  rig.drop_in<Update>([&](auto& update, Item& item) {
    return is_challenger(rig, update, item) &&
           std::ranges::count(rig.router()->routes(), *update.prefix, &RouteStatus::prefix) >= 2;
  });
}

FAULT("keeps a seqno for each local route", "8966/3.7/local-routes-share") {
  rig.out<Update>([&](auto& update, Item& item) {
    const auto& own = rig.setup().originated;
    if (own.size() > 1 && update.prefix == own.back()) item.raw = item.raw.seqno(update.seqno + 1);
  });
}

FAULT("leaves out its own IPv4 routes", "8966/3.7/local-ipv4-route") {
  rig.drop_out<Update>([](auto& update) { return update.ae == Ae::ipv4 && update.metric.value == 0; });
}

FAULT("keeps 15 bits of a learnt seqno", "8966/3.7/router-id-and-seqno-copied") {
  rig.in<Update>([](auto& update, Item& item) {
    if (update.seqno.value >= 0x8000) item.raw = item.raw.seqno(update.seqno - 0x8000);
  });
}

FAULT("advertises unselected routes", "8966/3.7/unselected-route") {
  rig.out<Ihu>([&](auto&, Item& item) {
    for (const auto& route : rig.router()->routes()) {
      if (!route.selected && route.metric.value > 5000 && route.metric.finite())
        rig.advertise(item.packet->interface, route);
    }
  });
}

FAULT("sends no periodic updates", "8966/3.7.1/routes-repeated 8966/3.7.1/local-route-repeated") {
  rig.drop_out<Update>(
      [last = std::map<std::pair<InterfaceId, Prefix>, Bytes>()](auto& update, Item& item) mutable {
        if (!is_route(update) || !item.packet->multicast()) return false;
        return std::exchange(last[{item.packet->interface, *update.prefix}], item.raw.bytes()) ==
               item.raw.bytes();
      });
}

FAULT("knows no urgency",
      "8966/3.7.2/new-router-id-announced 8966/3.7.2/switch-of-source 8966/B/urgent-timeout "
      "8966/3.8.1.2/reply-forwarded") {
  rig.out<Update>([](auto&, Item& item) {
    if (item.packet->multicast() && !item.packet->find<Hello>()) item.packet->delay = 4500ms;
  });
}

FAULT("retracts only when asked", "8966/3.7.2/retraction-triggered 8966/3.7.2/link-loss-triggers") {
  rig.drop_out<Update>(
      [](auto& update, Item& item) { return update.is_retraction() && item.packet->multicast(); });
}

FAULT("sends urgent updates once",
      "8966/3.7.2/new-router-id-sent-reliably 8966/3.7.2/retraction-sent-reliably") {
  rig.config().interface.urgent_copies = 1;
}

FAULT("sends each update three times over", "8966/3.7.2/at-most-five 8966/3.7.2/copies-spaced") {
  rig.out<Update>([&](auto& update, Item& item) {
    if (!is_route(update) || update.ae != Ae::ipv6 || item.packet->items.size() > 2 ||
        !item.packet->multicast())
      return;
    for (int copy = 0; copy < 2; ++copy)
      rig.emit(item.packet->interface, {{router_id(*update.router_id), item.raw}});
  });
}

FAULT("passes on every Update at once",
      "8966/3.7.2/minor-change 8966/3.7.2/new-seqno-not 8966/3.7.2/new-next-hop-not") {
  rig.in<Update>([&](auto& update, Item&) {
    rig.later(100ms, [&rig, prefix = update.prefix] {
      if (const auto route = prefix ? rig.router()->selected_route(*prefix) : std::nullopt)
        rig.advertise(1, *route);
    });
  });
}

FAULT("has no split horizon", "8966/3.7.4/split-horizon-on-wired") {
  rig.config().interface.split_horizon = false;
}

FAULT("filters nothing", "8966/C/") {
  rig.in<Update>([&](auto& update, Item&) {
    const int first = is_route(update) ? update.prefix->address.octets[0] : 1;
    const bool martian = first == 0 ? update.prefix->plen == 32 : first == 127 || first >= 224;
    if (martian) rig.advertise(1, {*update.prefix, *update.router_id, update.seqno, {}, {200}});
  });
}

FAULT("retracts before it falls back", "8966/A.3/fallback-at-once") {
  rig.in<Update>([&](auto& update, Item&) {
    if (update.is_retraction() && update.prefix && rig.router()->selected_route(*update.prefix))
      rig.emit(1, {{retraction(*update.prefix).interval(16s)}});
  });
}

FAULT("switches only for a gain of a quarter", "8966/A.3/small-advantage") {
  rig.in<Update>([&](auto& update, Item& item) {
    if (is_challenger(rig, update, item) && update.metric.value == usual_metric - 20)
      item.raw = item.raw.metric(usual_metric);
  });
}

FAULT("applies retractions to the selected route only", "8966/3.6/dead-backup") {
  rig.drop_in<Update>([&](auto& update, Item& item) {
    const auto route = update.prefix ? rig.router()->selected_route(*update.prefix) : std::nullopt;
    return update.is_retraction() && route && route->gateway &&
           route->gateway->interface != item.packet->interface;
  });
}

FAULT("collects a backup with its unused source", "8966/3.6/idle-backup") {
  rig.in<Update>([&](auto& update, Item& item) {
    if (is_challenger(rig, update, item))
      item.raw = item.raw.interval(std::min(update.interval, Interval::of(1min)));
  });
}

FAULT("changes no next hop within a link", "8966/3.6/forwarding-follows") {
  rig.wiring.on_install = [last = std::map<Prefix, InterfaceId>()](const Prefix& prefix,
                                                                   Gateway* gateway) mutable {
    if (gateway == nullptr) return last.erase(prefix), true;
    const auto [entry, fresh] = last.try_emplace(prefix, gateway->interface);
    return std::exchange(entry->second, gateway->interface) != gateway->interface || fresh;
  };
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

FAULT("ends the hold at the first Acknowledgment", "8966/3.5.4/hold-awaits-every") {
  rig.in<Ack>([&](auto&, Item& item) {
    for (const auto& each : rig.router()->neighbours()) rig.feed(each.interface, each.address, {{item.raw}});
  });
}

FAULT("takes any Acknowledgment for the one that it awaits", "8966/3.5.4/hold-outlasts-stray") {
  const auto awaited = std::make_shared<std::map<Address, int>>();
  rig.out<AckRequest>([awaited](auto& request, Item& item) {
    (*awaited)[item.packet->datagram.destination] = request.opaque;
  });
  rig.in<Ack>([awaited](auto&, Item& item) { item.raw = ack((*awaited)[item.packet->datagram.source]); });
}

FAULT("leaves the hold timer running under a new route", "8966/3.5.4/new-route-outlives") {
  rig.wiring.on_install = [&rig](const Prefix& prefix, Gateway* gateway) {
    if (gateway == nullptr && rig.setup().originated.empty())
      rig.later(56s, [&rig, prefix] { rig.unhold(prefix); });
    return true;
  };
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

FAULT("fixes a route's horizon when it first learns it", "8966/3.7.1/route-crosses") {
  const auto first = std::make_shared<std::map<std::optional<Prefix>, InterfaceId>>();
  rig.in<Update>(
      [first](auto& update, Item& item) { first->try_emplace(update.prefix, item.packet->interface); });
  rig.drop_out<Update>([first](auto& update, const Item& item) {
    return is_route(update) && item.packet->multicast() && first->contains(update.prefix) &&
           first->at(update.prefix) == item.packet->interface;
  });
}

FAULT("leaves out a Router-Id TLV in a full packet", "8966/3.7.1/mixed-dump") {
  rig.drop_out<RouterIdTlv>([](auto& id, const Item& item) {
    return item.packet->items.size() > 40 && &id != item.packet->find<RouterIdTlv>();
  });
}

FAULT("runs its timers only for a while after a packet", "8966/3.7.2/lapse-of 8966/3.7.1/periodic-despite") {
  const auto woken = std::make_shared<Instant>();
  rig.wiring.on_packet_in.emplace_back([&rig, woken](Packet&) { *woken = rig.time(); });
  rig.drop_out<Update>([&rig, woken](auto&) { return *woken != Instant() && rig.time() > *woken + 5s; });
}

FAULT("distrusts a route that has come back from a retraction", "8966/A.3/returned-backup") {
  rig.drop_in<Update>([&](auto& update, const Item& item) {
    return is_challenger(rig, update, item) &&
           std::ranges::any_of(rig.router()->routes(), [&](const RouteStatus& route) {
             return route.prefix == update.prefix && !route.metric.finite() &&
                    route.router_id == update.router_id;
           });
  });
}

}  // namespace babelspec::faults
