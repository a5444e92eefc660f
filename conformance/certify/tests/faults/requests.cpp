// Faults in section 3.8: requests.

#include "conformance/certify/tests/rig.hpp"

namespace babelspec::faults {

FAULT("ignores Route Requests for a prefix", "8966/3.8.1.1/request-answered 8966/3.8.1.1/unknown-prefix") {
  rig.drop_in<RouteRequest>([](auto& request) { return request.prefix.has_value(); });
}

FAULT("ignores IPv4 Route Requests", "8966/3.8.1.1/ipv4-request 8966/3.8.1.1/unknown-ipv4") {
  rig.drop_in<RouteRequest>([](auto& request) { return request.ae == Ae::ipv4; });
}

FAULT("answers with the longest match", "8966/3.8.1.1/covered-prefix 8966/4.6.10/host-prefix") {
  rig.in<RouteRequest>([](auto& request, Item& item) {
    if (request.prefix && request.prefix->plen > 64)
      item.raw = route_request(Prefix::of(request.prefix->address, 64));
  });
}

FAULT("takes any Plen of 0 for the wildcard", "8966/3.8.1.1/default-route") {
  rig.in<RouteRequest>([](auto& request, Item& item) {
    if (request.prefix && request.prefix->plen == 0) item.raw = wildcard_request();
  });
}

FAULT("answers whoever asked last", "8966/3.8.1/reply-reaches") {
  const auto last = std::make_shared<std::map<InterfaceId, Address>>();
  rig.in<RouteRequest>(
      [=](auto&, Item& item) { (*last)[item.packet->interface] = item.packet->datagram.source; });
  rig.out<Update>([=](auto&, Item& item) {
    Packet& packet = *item.packet;
    if (!packet.multicast() && last->contains(packet.interface))
      packet.datagram.destination = last->at(packet.interface);
  });
}

FAULT("forwards Route Requests", "8966/3.8.1.1/request-not-forwarded") {
  rig.in<RouteRequest>([&](auto& request, Item& item) {
    if (request.prefix && item.packet->interface == 1) rig.emit(2, {{item.raw}});
  });
}

FAULT("ignores wildcard requests", "8966/3.8.1.1/wildcard-request-answered") {
  rig.drop_in<RouteRequest>([](auto& request) { return !request.prefix; });
}

FAULT("dumps for every wildcard request", "8966/3.8.1.1/dumps-rate-limited") {
  rig.in<RouteRequest>([&](auto& request, Item& item) {
    if (request.prefix || item.tlv.ignored != Ignored::no) return;
    for (const auto& route : rig.router()->routes()) rig.advertise(item.packet->interface, route);
  });
}

FAULT("overlooks a wildcard request's Plen", "8966/4.6.10/wildcard-with-plen") {
  rig.in<RouteRequest>([](auto& request, Item& item) {
    if (request.ae == Ae::wildcard) item.raw = wildcard_request();
  });
}

FAULT("ignores Seqno Requests",
      "8966/3.8.1.2/same-seqno 8966/3.8.1.2/other-router-id 8966/3.8.1.2/own-seqno-increased "
      "8966/3.8.1.2/request-forwarded") {
  rig.drop_in<SeqnoRequest>(always);
}

FAULT("compares requested seqnos as integers",
      "8966/3.8.1.2/older-seqno 8966/3.8.1.2/request-across-wrap 8966/3.2.1/own-seqno-wraps") {
  rig.drop_in<SeqnoRequest>([&](auto& request) {
    const auto route = request.prefix ? rig.router()->selected_route(*request.prefix) : std::nullopt;
    return route && (request.seqno > route->seqno) != (request.seqno.value > route->seqno.value);
  });
}

FAULT("counts the hop before it looks", "8966/3.8.1.2/last-hop 8966/4.6.11/hop-count-2") {
  rig.in<SeqnoRequest>([](auto& request, Item& item) {
    if (request.hop_count > 0 && request.hop_count <= 2) item.raw = item.raw.hop_count(request.hop_count - 1);
  });
}

FAULT("ignores IPv4 Seqno Requests", "8966/3.8.1.2/ipv4-request") {
  rig.drop_in<SeqnoRequest>([](auto& request) { return request.ae == Ae::ipv4; });
}

FAULT("ignores multicast Seqno Requests", "8966/3.8.1.2/multicast-request") {
  rig.drop_in<SeqnoRequest>([](auto&, Item& item) { return item.packet->multicast(); });
}

FAULT("ignores requests that are far ahead", "8966/3.8.1.2/far-request 8966/3.8.1.2/request-far-ahead") {
  rig.drop_in<SeqnoRequest>([&](auto& request) {
    const auto route = request.prefix ? rig.router()->selected_route(*request.prefix) : std::nullopt;
    return route && request.seqno - route->seqno > 100;
  });
}

FAULT("floods every Seqno Request",
      "8966/3.8.1.2/satisfied-request 8966/3.8.1.2/forwarded-by-unicast 8966/3.8.1.2/forwarded-to-one "
      "8966/3.8.1.2/not-back "
      "8966/3.8.1.2/unknown-prefix 8966/4.6.11/hop-count-1 8966/4.6.11/hop-count-0") {
  rig.in<SeqnoRequest>([&](auto& request, Item& item) {
    if (!request.prefix || !item.tlv.sub_tlvs.empty() || !rig.setup().originated.empty()) return;
    for (const InterfaceId interface : {0, 2})
      rig.emit(interface, {{item.raw.hop_count(request.hop_count - 1)}});
  });
}

FAULT("suppresses no duplicates", "8966/3.8.1.2/duplicate-suppressed 8966/3.8.1.2/lesser-request") {
  rig.config().router.request_timeout = 1ms;
}

FAULT("jumps towards the requested seqno", "8966/3.8.1.2/own-seqno-increased-by-one") {
  rig.in<SeqnoRequest>([&](auto& request, Item& item) {
    if (request.router_id == rig.router()->router_id())
      rig.feed(item.packet->interface, item.packet->datagram.source, {{item.raw}});
  });
}

FAULT("raises its seqno for any request", "8966/3.8.1.2/repeated-request 8966/3.8.1.2/foreign-request") {
  rig.in<SeqnoRequest>([&](auto& request, Item& item) {
    if (std::ranges::count(rig.setup().originated, request.prefix) == 0) return;
    item.raw = seqno_request(*request.prefix, rig.router()->router_id(), rig.router()->seqno() + 1000);
  });
}

FAULT("raises its seqno as time passes", "8966/3.2.2/seqno-steady") {
  rig.in<Hello>([&rig, due = Instant(100s)](auto&, Item& item) mutable {
    if (rig.time() < due || rig.setup().originated.empty()) return;
    due += 100s;
    item.packet->add(
        seqno_request(rig.setup().originated[0], rig.router()->router_id(), rig.router()->seqno() + 1));
  });
}

FAULT("does not count hops", "8966/3.8.1.2/hop-count-decremented") {
  rig.out<SeqnoRequest>(
      [](auto& request, Item& item) { item.raw = item.raw.hop_count(request.hop_count + 1); });
}

FAULT("forwards along the selected route only",
      "8966/3.8.1.2/forwarded-along- 8966/3.8.1.2/feasible-route-preferred") {
  rig.drop_in<SeqnoRequest>([&](auto& request, Item& item) {
    const auto route = request.prefix ? rig.router()->selected_route(*request.prefix) : std::nullopt;
    return route && route->gateway && route->gateway->address == item.packet->datagram.source;
  });
}

FAULT("forwards one request a prefix, ever", "8966/3.8.1.2/greater-request 8966/3.8.1.2/late-repeat") {
  rig.drop_out<SeqnoRequest>([sent = std::set<Prefix>()](auto& request) mutable {
    return request.hop_count == 63 && !sent.insert(*request.prefix).second;
  });
}

// From here on, the requests with the initial Hop Count of 64 are the router's own.

FAULT("originates no Seqno Request", "8966/3.8.2.1/request-after-expiry 8966/3.8.2.2/") {
  rig.drop_out<SeqnoRequest>([](auto& request) { return request.hop_count == 64; });
}

FAULT("asks for the seqno that it has", "8966/3.8.2.1/request-fields 8966/3.8.2.1/request-seqno-") {
  rig.out<SeqnoRequest>([](auto& request, Item& item) {
    if (request.hop_count == 64) item.raw = item.raw.seqno(request.seqno - 1);
  });
}

FAULT("starts its requests with a Hop Count of 2", "8966/3.8.2.1/request-hop-count") {
  rig.out<SeqnoRequest>([](auto& request, Item& item) {
    if (request.hop_count == 64) item.raw = item.raw.hop_count(2);
  });
}

FAULT("asks on one link only", "8966/3.8.2.1/request-to-every") {
  rig.drop_out<SeqnoRequest>([](auto&, Item& item) { return item.packet->interface == 1; });
}

FAULT("never resends a request", "8966/3.8.2.1/request-repeated") {
  rig.config().router.request_timeout = 1h;
}

FAULT("resends too slowly", "8966/B/request-timeout") { rig.config().router.request_timeout = 6s; }

FAULT("resends a request that was answered", "8966/3.8.2.1/answer-ends") {
  rig.out<SeqnoRequest>([&](auto& request, Item& item) {
    if (request.hop_count == 64) rig.emit(item.packet->interface, {{item.raw}}, 15s);
  });
}

FAULT("lets routes expire unasked", "8966/3.8.2.3/") {
  rig.drop_out<RouteRequest>([](auto& request) { return request.prefix.has_value(); });
}

FAULT("asks for the route when it starves, and for a seqno only if that is answered",
      "8966/3.8.2.1/request-after-ret 8966/3.8.2.1/request-after-link 8966/3.8.2.1/request-after-wildcard "
      "8966/3.8.2.1/request-after-silence 8966/3.8.2.1/request-after-f 8966/3.8.2.1/request-for-") {
  const auto reminded = std::make_shared<std::map<Prefix, Instant>>();
  rig.in<Update>([&rig, reminded](auto& update, Item& item) {
    if (update.prefix && item.packet->interface == 2) (*reminded)[*update.prefix] = rig.time();
  });
  rig.out<SeqnoRequest>([&rig, reminded](auto& request, Item& item) {
    if (request.hop_count == 64 && rig.time() > (*reminded)[*request.prefix] + 5s)
      item.raw = route_request(*request.prefix);
  });
}

FAULT("asks only for a gain of 512", "8966/3.8.2.2/request-for-small-gain") {
  rig.drop_out<SeqnoRequest>([&](auto& request, Item& item) {
    const auto route = rig.router()->selected_route(*request.prefix);
    return request.hop_count == 64 && route && route->metric.value < 512 && item.packet->interface == 2;
  });
}

FAULT("asks about an unfeasible Update only if a route is selected", "8966/3.8.2.2/request-with-no-route") {
  const auto lost = std::make_shared<std::map<Prefix, Instant>>();
  rig.out<Update>([&rig, lost](auto& update, Item&) {
    if (update.prefix && !update.is_retraction()) (*lost)[*update.prefix] = rig.time();
  });
  rig.drop_out<SeqnoRequest>([&rig, lost](auto& request) {
    return !rig.router()->selected_route(*request.prefix) && rig.time() > (*lost)[*request.prefix] + 30s;
  });
}

FAULT("forwards a request for a prefix that it does not advertise", "8966/3.8.1.2/unadvertised-prefix") {
  rig.in<SeqnoRequest>([&](auto& request, Item& item) {
    for (const RouteStatus& route : rig.router()->routes()) {
      if (route.prefix == request.prefix && !route.feasible && !rig.router()->selected_route(route.prefix))
        rig.emit(route.gateway->interface, {{item.raw.hop_count(request.hop_count - 1)}}, {},
                 route.gateway->address);
    }
  });
}

FAULT("resends the requests that it has forwarded", "8966/3.8.1.2/forwarded-once") {
  rig.out<SeqnoRequest>([&](auto& request, Item& item) {
    if (request.hop_count == 63)
      rig.emit(item.packet->interface, {{item.raw}}, 30s, item.packet->datagram.destination);
  });
}

FAULT("tells requests apart by router-id and seqno alone", "8966/3.8.1.2/request-for-each-prefix") {
  rig.drop_in<SeqnoRequest>(
      [first = std::map<std::pair<RouterId, int>, std::optional<Prefix>>()](auto& request) mutable {
        return first.try_emplace({request.router_id, request.seqno.value}, request.prefix).first->second !=
               request.prefix;
      });
}

FAULT("tells requests apart by prefix and seqno alone", "8966/3.8.1.2/request-for-new-source") {
  rig.drop_in<SeqnoRequest>(
      [first = std::map<std::pair<std::optional<Prefix>, int>, RouterId>()](auto& request) mutable {
        return first.try_emplace({request.prefix, request.seqno.value}, request.router_id).first->second !=
               request.router_id;
      });
}

FAULT("forgets who else asked", "8966/3.8.1.2/reply-reaches-every") {
  rig.drop_in<SeqnoRequest>([](auto&, Item& item) { return item.packet->interface == 2; });
}

FAULT("drops a request on its last hop", "8966/3.8.1.2/last-hop-raises") {
  rig.drop_in<SeqnoRequest>([](auto& request) { return request.hop_count == 1; });
}

FAULT("answers a Seqno Request with its first prefix", "8966/3.8.1.2/new-seqno-sent-unasked") {
  rig.in<SeqnoRequest>([&](auto& request, Item& item) {
    if (request.router_id == rig.router()->router_id() && !rig.setup().originated.empty())
      item.raw = seqno_request(rig.setup().originated.front(), request.router_id, request.seqno);
  });
}

FAULT("leaves a request unanswered if it has an entry but no route", "8966/3.8.1.1/lost-prefix") {
  rig.drop_in<RouteRequest>([&](auto& request) {
    return request.prefix && !rig.router()->selected_route(*request.prefix) &&
           std::ranges::count(rig.router()->routes(), *request.prefix, &RouteStatus::prefix) == 2;
  });
}

FAULT("spaces its dumps by less than a second", "8966/3.8.1.1/dumps-rate-limited") {
  rig.in<RouteRequest>([&rig, allowed = Instant()](auto& request, Item& item) mutable {
    if (request.prefix || item.tlv.ignored != Ignored::no || rig.time() < allowed) return;
    allowed = rig.time() + 900ms;
    for (const auto& route : rig.router()->routes()) rig.advertise(item.packet->interface, route);
  });
}

FAULT("raises its seqno once a packet, and never past 65535", "8966/3.2.1/own-seqno-wraps") {
  rig.drop_in<SeqnoRequest>([&rig, allowed = Instant()](auto& request) mutable {
    if (request.router_id != rig.router()->router_id()) return false;
    if (rig.time() < allowed || rig.router()->seqno() == Seqno{65535}) return true;
    allowed = rig.time() + 1us;
    return false;
  });
}

FAULT("asks for a prefix once a minute at most", "8966/3.8.2.1/request-after-recovery") {
  rig.drop_out<SeqnoRequest>(
      [&rig, asked = std::map<Prefix, std::pair<Seqno, Instant>>()](auto& request) mutable {
        auto& [seqno, time] = asked.try_emplace(*request.prefix, request.seqno, rig.time()).first->second;
        return request.hop_count == 64 && request.seqno != seqno && rig.time() < time + 1min;
      });
}

}  // namespace babelspec::faults
