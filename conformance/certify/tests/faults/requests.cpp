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

FAULT("originates no Seqno Request", "8966/3.8.2.1/request-after- 8966/3.8.2.2/") {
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

}  // namespace babelspec::faults
