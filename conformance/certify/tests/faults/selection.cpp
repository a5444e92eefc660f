// Faults in section 3.6 and appendix A.3: route selection.

#include "conformance/certify/tests/faults/offers.hpp"

namespace babelspec::faults {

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
