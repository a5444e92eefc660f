// Faults in coping with what happens to a running router.

#include <set>

#include "conformance/certify/tests/rig.hpp"

namespace babelspec::faults {
namespace {

using Kind = Rig::Event::Kind;
using Occasion = std::function<bool(const Rig::Event&)>;

void overlook(Rig& rig, const Occasion& occasion) {
  rig.wiring.on_event = [occasion](const Rig::Event& event) { return !occasion(event); };
}

// From then on it sends no Hello, on the event's link if it has one.
void lose_hello_timer(Rig& rig, const Occasion& occasion) {
  const auto stopped = std::make_shared<std::set<std::size_t>>();
  rig.wiring.on_event = [=](const Rig::Event& event) {
    if (occasion(event)) stopped->insert(event.port != nullptr ? event.port->index : 0);
    return true;
  };
  rig.drop_out<Hello>(
      [stopped](auto&, const Item& item) { return stopped->contains(item.packet->interface); });
}

Occasion return_from(PortState state) {
  return [state](auto& event) {
    return event.port != nullptr && event.before.state == state && event.port->state == PortState::up;
  };
}

bool changes_prefixes(const Rig::Event& event) {
  return event.kind == Kind::reload || event.kind == Kind::static_routes;
}

// Calls `deed` for each prefix that the router has just ceased to originate.
void on_withdrawal(Rig& rig, const std::function<void(const Prefix&)>& deed) {
  rig.wiring.on_event = [&rig, deed, before = std::vector<Prefix>()](const Rig::Event& event) mutable {
    if (!changes_prefixes(event)) return true;
    const std::vector<Prefix> after = rig.setup().announced();
    for (const Prefix& prefix : std::exchange(before, after)) {
      if (std::ranges::count(after, prefix) == 0) rig.later(0us, [=] { deed(prefix); });
    }
    return true;
  };
}

}  // namespace

FAULT("does not notice that a link is up again", "8966/3.4/after-link-down 8966/3.4.2/recovers-on") {
  overlook(rig, return_from(PortState::down));
}

FAULT("does not notice that a carrier is back", "8966/3.4/after-carrier-loss") {
  overlook(rig, return_from(PortState::no_carrier));
}

FAULT("holds on to a deleted link's index", "8966/3.4/after-link-deleted") {
  overlook(rig, return_from(PortState::deleted));
}

FAULT("goes on using its old link-local address", "8966/3.4/after-new-link-local") {
  overlook(rig, [](auto& event) {
    return event.port != nullptr && event.port->link_local != event.before.link_local;
  });
}

FAULT("goes on giving its old IPv4 address as a next hop", "8966/3.4/after-new-ipv4-address") {
  overlook(rig, [](auto& event) { return event.port != nullptr && event.port->ipv4 != event.before.ipv4; });
}

FAULT("falls silent on a link whose MTU changes", "8966/3.4/after-new-mtu") {
  lose_hello_timer(rig, [](auto& event) { return event.port != nullptr && event.port->link->mtu == 1280; });
}

FAULT("loses a Hello timer when it is reloaded",
      "8966/3.4/after-idle-reload 8966/3.4/after-reconfiguration") {
  lose_hello_timer(
      rig, [&rig](auto& event) { return event.kind == Kind::reload && rig.setup().originated.size() == 1; });
}

FAULT("cannot replace the routes of its previous life", "8966/3.4/after-sig 8966/3.6/stale-route") {
  const auto restarted = std::make_shared<bool>(false);
  rig.wiring.on_event = [restarted](auto& event) { return *restarted |= event.kind == Kind::resume, true; };
  rig.wiring.on_install = [restarted](auto&, auto*) { return !*restarted; };
}

FAULT("ignores Seqno Requests after a restart", "8966/3.8.1.2/seqno-raised-after") {
  const auto restarted = std::make_shared<bool>(false);
  rig.wiring.on_event = [restarted](auto& event) { return *restarted |= event.kind == Kind::resume, true; };
  rig.drop_in<SeqnoRequest>([restarted](auto&) { return *restarted; });
}

FAULT("crashes on its way out", "8966/3.7.2/orderly-shutdown") {
  overlook(rig, [](auto& event) { return event.kind == Kind::terminate ? (Rig::crash(), true) : false; });
}

FAULT("restarts its timers with a raised interval", "8966/3.4.1/hello-interval-raised") {
  const auto quiet_until = std::make_shared<Instant>();
  rig.wiring.on_event = [&rig, quiet_until](auto& event) {
    if (event.kind == Kind::reload && rig.setup().hello_interval == 10s) *quiet_until = rig.time() + 5s;
    return true;
  };
  rig.drop_out<Hello>([&rig, quiet_until](auto&) { return rig.time() < *quiet_until; });
}

FAULT("promises a lowered interval, and keeps the old one", "8966/3.4.1/hello-interval-lowered") {
  const auto lowered = [&rig] { return rig.setup().hello_interval == 1s; };
  const auto reloaded = std::make_shared<bool>(false);
  overlook(rig, [=](auto& event) { return event.kind == Kind::reload && lowered() && (*reloaded = true); });
  rig.out<Hello>([reloaded](auto&, Item& item) {
    if (*reloaded) item.raw = item.raw.interval(1s);
  });
}

FAULT("crashes on a retraction while its last link is out of use", "8966/3.4/works-despite") {
  rig.in<Update>([&rig](auto& update, Item&) {
    if (update.is_retraction() && rig.ports().back()->state != PortState::up) Rig::crash();
  });
}

FAULT("takes the peer's address for its own", "8966/3.4.2/works-on-point-to-point") {
  rig.wiring.addresses = [](InterfaceAddresses& addresses) {
    if (addresses.ipv4_peer) addresses.ipv4 = addresses.ipv4_peer->address;
  };
}

FAULT("passes no route on over a link whose addresses have a peer", "8966/3.4.2/works-on-point-to-point") {
  rig.drop_out<Update>([&rig](auto&) { return rig.ports()[0]->link->kind == LinkKind::point_to_point; });
}

FAULT("installs no route over a link without Ethernet", "8966/3.4.2/works-on-tunnel") {
  rig.wiring.on_install = [&rig](auto&, auto*) { return rig.ports()[0]->link->kind != LinkKind::tunnel; };
}

FAULT("advertises a route whose next hop the kernel refused as off the link", "8966/3.7/unnumbered") {
  rig.wiring.on_install = [&rig](const Prefix& prefix, auto*) {
    return prefix.family() == Family::ipv6 || rig.ports()[0]->link->kind != LinkKind::unnumbered;
  };
}

FAULT("keeps the neighbours of a link that has failed", "8966/3.4.3/route-lost-on 8966/3.6/backup-used-on") {
  // It hears their last packet over and over.
  using Last = std::tuple<Address, Seqno>;
  const auto last = std::make_shared<Last>();
  rig.in<Hello>([last](auto& hello, Item& item) {
    if (item.packet->interface == 0) *last = {item.packet->datagram.source, hello.seqno};
  });
  rig.wiring.on_event = [&rig, last](auto& event) {
    if (event.port == nullptr || event.port->index != 0 || event.port->state == PortState::up) return true;
    const Address own = event.port->link_local;
    rig.feed(0, std::get<0>(*last),
             {{hello(std::get<1>(*last) + 1, 10min), ihu(ae_of(own), own, 96, 10min)}});
    return false;
  };
}

FAULT("never withdraws a prefix of its own",
      "8966/3.7/own-redistributed-comes 8966/3.7/own-redistributed-ipv4-comes 8966/3.7/own-configured-comes "
      "8966/3.7/own-configured-ipv4-comes 8966/3.7/own-redistributed-replaced "
      "8966/3.7/own-redistributed-ipv4-replaced "
      "8966/3.7/own-configured-replaced 8966/3.7/own-configured-ipv4-replaced "
      "8966/3.7/redistribution-turned-off") {
  on_withdrawal(rig, [&rig](const Prefix& prefix) { rig.router()->originate(prefix); });
}

FAULT("lets its own prefixes expire", "8966/3.7.2/own-") {
  const auto own = std::make_shared<std::set<Prefix>>();
  rig.drop_out<Update>([&rig, own](auto& update) {
    for (const Prefix& each : rig.setup().announced()) own->insert(each);
    return update.is_retraction() && update.prefix && own->contains(*update.prefix);
  });
}

FAULT("lets a neighbour's retraction take its own prefix",
      "8966/3.7/own-redistributed-outlives 8966/3.7/own-redistributed-ipv4-outlives "
      "8966/3.7/own-configured-outlives "
      "8966/3.7/own-configured-ipv4-outlives") {
  rig.in<Update>([&rig](auto& update, Item&) {
    const std::vector<Prefix> own = rig.setup().announced();
    if (update.is_retraction() && update.prefix && std::ranges::count(own, *update.prefix) != 0)
      rig.router()->withdraw(*update.prefix);
  });
}

FAULT("keeps no feasibility distance for its own routes",
      "8966/3.6/own-redistributed 8966/3.6/own-configured") {
  const auto echoes = std::make_shared<std::map<Prefix, RouteStatus>>();
  rig.in<Update>([&rig, echoes](auto& update, Item&) {
    if (!update.prefix || update.router_id != rig.router()->router_id()) return;
    (*echoes)[*update.prefix] = {
        *update.prefix, *update.router_id, update.seqno, {}, update.metric + Metric{96}};
  });
  on_withdrawal(rig, [&rig, echoes](const Prefix& prefix) {
    if (echoes->contains(prefix)) rig.advertise(1, echoes->at(prefix), 1s);
  });
}

FAULT("advertises a route whose next hop is outside the subnet, and installs none", "8966/3.7/off-subnet") {
  rig.wiring.on_install = [](const Prefix& prefix, Gateway* gateway) {
    return prefix.family() == Family::ipv6 || gateway == nullptr || gateway->address.octets[0] == 10;
  };
}

FAULT("gives 0.0.0.0 as the next hop on a link with no IPv4 address", "8966/3.7/link-without-ipv4") {
  rig.wiring.addresses = [](InterfaceAddresses& addresses) {
    if (!addresses.ipv4) addresses.ipv4 = Address{.family = Family::ipv4};
  };
}

}  // namespace babelspec::faults
