// Faults that take several steps to show.

#include "conformance/certify/tests/faults/offers.hpp"

namespace babelspec::faults {
namespace {

// Drops a finite Update whose seqno is older than that of an earlier Update of the kind that `counts`.
void remember_seqnos(Rig& rig, const std::function<bool(const Update&)>& counts) {
  rig.drop_in<Update>(
      [counts, newest = std::map<std::pair<Prefix, RouterId>, Seqno>()](auto& update) mutable {
        if (!update.prefix || !update.router_id) return false;
        const auto known = newest.find({*update.prefix, *update.router_id});
        if (known != newest.end() && update.seqno < known->second) return is_route(update);
        if (counts(update)) newest[{*update.prefix, *update.router_id}] = update.seqno;
        return false;
      });
}

}  // namespace

FAULT("takes another next hop for another route", "8966/3.2.6/update-replaces-any") {
  rig.drop_in<Update>([&](auto& update, Item& item) {
    const auto route = is_route(update) ? rig.router()->selected_route(*update.prefix) : std::nullopt;
    return route && route->gateway && route->gateway->interface == item.packet->interface &&
           route->gateway->address != update.next_hop && route->router_id != update.router_id;
  });
}

FAULT("makes a source of every Update that it hears", "8966/3.5.1/unadvertised-offer") {
  remember_seqnos(rig, is_route);
}

FAULT("makes a source of every retraction that it hears", "8966/3.5.3/unknown-retraction-sets") {
  remember_seqnos(rig, &Update::is_retraction);
}

FAULT("installs no new route after two minutes", "8966/3.7/late-routes") {
  rig.wiring.on_install = [&rig](const Prefix&, Gateway*) { return rig.time() < Instant(2min); };
}

FAULT("keeps the MTU that it started with", "8966/4/packets-fit-lowered") {
  rig.wiring.on_event = [](const Rig::Event& event) {
    return event.port == nullptr || event.port->link->mtu != 1280;
  };
}

FAULT("is in no hurry when a new router-id comes with a change of route",
      "8966/3.7.2/router-id-change-with-new") {
  const auto quiet_until = std::make_shared<std::map<Prefix, Instant>>();
  rig.in<Update>([&rig, quiet_until](auto& update, Item& item) {
    const auto route = is_route(update) ? rig.router()->selected_route(*update.prefix) : std::nullopt;
    if (route && route->router_id != update.router_id && !is_challenger(rig, update, item) &&
        std::ranges::count(rig.router()->routes(), *update.prefix, &RouteStatus::prefix) > 1)
      (*quiet_until)[*update.prefix] = rig.time() + 10s;
  });
  rig.drop_out<Update>([&rig, quiet_until](auto& update) {
    return update.prefix && rig.time() < (*quiet_until)[*update.prefix];
  });
}

FAULT("leaves a request unanswered if its one route is infinite",
      "8966/3.8.1.1/saturated-route 8966/3.8.1.1/retracting-neighbour") {
  rig.drop_in<RouteRequest>([&](auto& request) {
    return request.prefix && !rig.router()->selected_route(*request.prefix) &&
           std::ranges::count(rig.router()->routes(), *request.prefix, &RouteStatus::prefix) == 1;
  });
}

FAULT("drops a retraction that has its own router-id", "8966/4.6.9/retraction-with-targets") {
  rig.drop_in<Update>([&](auto& update) { return update.router_id == rig.router()->router_id(); });
}

FAULT("wants a Seqno Request to have some octets of prefix", "8966/4.6.11/request-for-default") {
  rig.drop_in<SeqnoRequest>([](auto& request) { return request.prefix && request.prefix->plen == 0; });
}

}  // namespace babelspec::faults
