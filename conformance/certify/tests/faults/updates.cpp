// Faults in section 3.7: sending updates.

#include "conformance/certify/tests/faults/offers.hpp"

namespace babelspec::faults {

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

}  // namespace babelspec::faults
