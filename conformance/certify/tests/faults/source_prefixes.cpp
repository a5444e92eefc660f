// Faults in source-specific routing (RFC 9079).

#include <set>

#include "conformance/certify/tests/rig.hpp"

namespace babelspec::faults {
namespace {

using Source = std::optional<Prefix>;

// The route table, as far as it is about this destination.
std::vector<RouteStatus> routes_to(Rig& rig, const Source& destination) {
  std::vector<RouteStatus> routes = rig.router()->routes();
  std::erase_if(routes,
                [&](const RouteStatus& route) { return route.prefix != destination || !route.gateway; });
  return routes;
}

void set_source(Item& item, const Source& source) {
  item.set_sub_tlvs(source ? SubTlvs{source_prefix(*source)} : SubTlvs{});
}

// Retracts each route to that destination from another source.
void retract_twins(Rig& rig, const Update& body) {
  for (const RouteStatus& route : routes_to(rig, body.prefix)) {
    if (route.source_prefix != body.source_prefix)
      rig.feed(route.gateway->interface, route.gateway->address,
               {{retraction({route.prefix, route.source_prefix})}});
  }
}

// A request is taken to be about another route to its destination, if there is one.
template <typename Request>
void confuse_requests(Rig& rig) {
  rig.in<Request>([&rig](const Request& request, Item& item) {
    for (const RouteStatus& route : routes_to(rig, request.prefix)) {
      if (route.source_prefix != request.source_prefix) set_source(item, route.source_prefix);
    }
  });
}

template <typename Body>
void send_without_source(Rig& rig) {
  rig.out<Body>([](auto&, Item& item) { item.set_sub_tlvs({}); });
}

void on_sub_tlvs(Rig& rig, const std::function<void(Item&, SubTlvs)>& tamper) {
  rig.in_any([tamper](Item& item) {
    if (item.has_sub_tlv(128)) tamper(item, item.sub_tlvs());
  });
}

// The selected route that `rank` puts first, of those that match. One of rank below 0 is passed over.
void forward_by(Rig& rig, const std::function<int(const RouteStatus&, int source_plen)>& rank) {
  rig.wiring.look_up = [&rig, rank](const Address& source, const Address& destination) {
    Forwarding best;
    int best_rank = -1;
    for (const RouteStatus& route : rig.router()->routes()) {
      const Prefix from = route.source_prefix.value_or(Prefix{});
      const int own = rank(route, from.plen);
      if (!route.selected || !route.prefix.contains(destination) || !from.contains(source) ||
          own <= best_rank)
        continue;
      best = {Forwarding::Action::forwarded, rig.ports()[route.gateway->interface], route.gateway->address};
      best_rank = own;
    }
    return best;
  };
}

}  // namespace

FAULT("keeps one route for each destination", "9079/3.2/") {
  rig.in<Update>([&rig](auto& body, Item&) { retract_twins(rig, body); });
}

FAULT("retracts a destination from every source", "9079/7.2/retraction- 9079/4/change-spares-twin") {
  rig.in<Update>([&rig](auto& body, Item&) {
    if (body.is_retraction()) retract_twins(rig, body);
  });
}

FAULT("keeps one feasibility distance for each destination", "9079/3.1/feasibility-") {
  rig.drop_in<Update>([&rig](auto& body) {
    return std::ranges::any_of(routes_to(rig, body.prefix),
                               [&](const RouteStatus& route) { return body.seqno < route.seqno; });
  });
}

FAULT("takes every source-specific Update for feasible", "9079/3.1/unfeasible-") {
  rig.in<Update>([](auto& body, Item& item) {
    if (body.source_prefix && body.metric.value == 5000) item.raw = item.raw.seqno(body.seqno + 1);
  });
}

FAULT("looks up a Route Request by its destination",
      "9079/7.3/request-beside 9079/7.3/request-plain 9079/7.3/request-other 9079/7.3/request-longer") {
  confuse_requests<RouteRequest>(rig);
}

FAULT("looks up a Seqno Request by its destination", "9079/7.4/forwarding-") {
  confuse_requests<SeqnoRequest>(rig);
}

FAULT("keeps one pending request for each destination", "9079/3.3/") {
  rig.drop_in<SeqnoRequest>([pending = std::set<Source>()](auto& request) mutable {
    return !pending.insert(request.prefix).second;
  });
}

FAULT("ignores source-specific requests",
      "9079/7.3/request-answered 9079/7.4/satisfied- 9079/7.4/own-seqno") {
  rig.drop_in<RouteRequest>([](auto& request) { return request.source_prefix.has_value(); });
  rig.drop_in<SeqnoRequest>([](auto& request) { return request.source_prefix.has_value(); });
}

FAULT("keeps the reply to a source-specific request for later", "9079/7.4/reply-passed-on") {
  rig.in<Update>([](auto& body, Item& item) {
    if (body.source_prefix && body.seqno != usual_seqno) item.packet->delay = 5s;
  });
}

FAULT("advertises routes without their source prefix",
      "9079/5.1/route-passed-on 9079/5.1/own-route 9079/7.2/full-packets") {
  send_without_source<Update>(rig);
}

FAULT("retracts routes without their source prefix", "9079/5.1/loss-announced") {
  rig.out<Update>([](auto& body, Item& item) {
    if (body.is_retraction()) item.set_sub_tlvs({});
  });
}

FAULT("makes requests without a source prefix", "9079/5.1/own-requests 9079/5.1/refresh-") {
  send_without_source<RouteRequest>(rig);
  send_without_source<SeqnoRequest>(rig);
}

FAULT("leaves source-specific routes out of its dumps",
      "9079/5.1/route-advertised-periodically 9079/5.2/dump-has") {
  rig.drop_out<Update>([](auto& body, const Item& item) {
    return body.source_prefix && std::ranges::any_of(item.packet->items, [](const Item& other) {
             return other.tlv.type == TlvType::update && !other.has_sub_tlv(128);
           });
  });
}

FAULT("never lets a source-specific route expire", "9079/5.1/route-expires") {
  rig.in<Update>([](auto& body, Item& item) {
    if (body.source_prefix) item.raw = item.raw.interval(rarely);
  });
}

FAULT("keeps to the first source-specific route that it has", "9079/5.1/route-lost-with") {
  rig.drop_in<Update>(
      [&rig](auto& body) { return body.source_prefix && !routes_to(rig, body.prefix).empty(); });
}

FAULT("applies a wildcard retraction to plain routes only", "9079/5.2/wildcard-retracts-all") {
  rig.in<Update>([&rig](auto& body, Item& item) {
    if (body.prefix) return;
    item.drop();
    for (const RouteStatus& route : rig.router()->routes()) {
      if (!route.source_prefix)
        rig.feed(route.gateway->interface, route.gateway->address, {{retraction(route.prefix)}});
    }
  });
}

FAULT("does not look for sub-TLVs in a wildcard", "9079/5.2/specific-wildcard- 9079/6/wildcard-") {
  on_sub_tlvs(rig, [](Item& item, const SubTlvs&) {
    if (item.raw.body.front() == 0) item.set_sub_tlvs({});
  });
}

FAULT("skips a source prefix as if it were optional",
      "9079/6/route- 9079/6/retraction- 9079/6/seqno- 9079/4/ipv4-source 9079/7.1/source-in- "
      "9079/7.1/every-source 9229/4.2/source-prefix") {
  on_sub_tlvs(rig, [](Item& item, const SubTlvs&) { item.set_sub_tlvs({}); });
}

FAULT("skips a source-specific Update before it has set the parser state",
      "9079/6/ignored-update 9079/7.2/destination-becomes 9079/7.2/router-id- 9079/7.2/voided-") {
  rig.in<Update>([](auto&, Item& item) {
    if (item.has_sub_tlv(128)) item.raw = item.raw.flags(0);
  });
}

FAULT("refuses a compressed destination beside a source prefix", "9079/7.2/destination-compressed") {
  rig.drop_in<Update>([](auto& body) { return body.source_prefix && body.omitted != 0; });
}

FAULT("keeps a source prefix for the rest of the packet", "9079/7.2/source-does-not-linger") {
  rig.in<Update>([](auto&, Item& item) {
    if (const Source source = item.packet->find<Update>()->source_prefix) set_source(item, source);
  });
}

FAULT("wants a source prefix to be of its exact size", "9079/7.1/extra-octets-") {
  on_sub_tlvs(rig, [](Item& item, const SubTlvs& list) { item.dropped = list.front().bytes.size() > 10; });
}

FAULT("looks for a source prefix in first place only", "9079/7.1/among-others-") {
  on_sub_tlvs(rig, [](Item& item, const SubTlvs& list) { item.set_sub_tlvs({list.front()}); });
}

FAULT("stops reading sub-TLVs at a source prefix", "9079/7.1/two-sources- 9079/7.1/unknown-mandatory-") {
  on_sub_tlvs(rig, [](Item& item, const SubTlvs& list) { item.set_sub_tlvs({list.front()}); });
}

FAULT("takes a malformed source prefix for none",
      "9079/7.1/short-source- 9079/7.1/overlong-source- 9079/7.1/empty-source-") {
  on_sub_tlvs(rig, [](Item& item, const SubTlvs&) {
    if (item.tlv.ignored == Ignored::bad_source_prefix) item.set_sub_tlvs({});
  });
}

FAULT("copies any source prefix into 16 octets", "9079/7.1/odd-source") {
  on_sub_tlvs(rig, [](Item&, const SubTlvs& list) {
    if (list.front().bytes.size() > 19 && list.front().bytes[2] > 128) Rig::crash();
  });
}

FAULT("installs routes without their source prefix",
      "9079/4/only-its-source 9079/4/each-source 9079/4/other-sources- 9079/4/longer-source") {
  rig.wiring.on_install_from = [](SpecificPrefix& route) { route.source = {}; };
}

FAULT("forwards by source first", "9079/4/destination-before-source") {
  forward_by(rig,
             [](const RouteStatus& route, int source_plen) { return 256 * source_plen + route.prefix.plen; });
}

FAULT("leaves a lost source-specific route installed", "9079/4/lost-route") {
  rig.wiring.on_remove_from = [](const SpecificPrefix&) { return false; };
}

FAULT("sends source prefixes that are empty, short, repeated or on a wildcard",
      "9079/5.1/route-passed-on 9079/5/sent- 9079/5.2/sent- 9079/7/sent- 9079/7.1/sent-") {
  rig.out<Update>([](auto& body, Item& item) {
    if (!body.source_prefix) return;
    item.raw = item.raw.with(sub_tlv(128, {0})).with(sub_tlv(128, {64, 0x20}));
    item.packet->add(wildcard_request().with(source_prefix(*body.source_prefix)));
  });
}

}  // namespace babelspec::faults
