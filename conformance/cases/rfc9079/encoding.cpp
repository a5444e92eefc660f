// Section 7: the Source Prefix sub-TLV, in each TLV that can carry it.

#include "conformance/cases/fixtures/carrier.hpp"
#include "conformance/cases/fixtures/sourced.hpp"

namespace babelspec::script {
namespace {

enum class Bearer : std::uint8_t { update, retraction, route_request, seqno_request };

struct Bearing : Sourced {
  using Sourced::Sourced;

  // Whether the TLV acts on the route from source_a, or else on no route at all. Each has its own
  // destination.
  Observation acts_on(Bearer bearer, const SubTlvs& sub_tlvs) {
    const RouteName name = send(bearer, sub_tlvs);
    switch (bearer) {
      case Bearer::update: return observer.learns(name);
      case Bearer::retraction: return observer.loses(name);
      case Bearer::route_request: return observer.hears(specific_answer(name.prefix), bed.cycle());
      case Bearer::seqno_request: break;
    }
    return peer.hears(a_seqno_request(name));
  }

  Observation ignores(Bearer bearer, const SubTlvs& sub_tlvs) {
    const Prefix destination = send(bearer, sub_tlvs).prefix;
    const Pattern any_update = from_any_source<Update>(TlvType::update, destination);
    switch (bearer) {
      case Bearer::update: return observer.never_hears(any_route_to(destination), bed.cycle());
      case Bearer::route_request: return observer.never_hears(any_update);
      case Bearer::seqno_request:
        return peer.never_hears(from_any_source<SeqnoRequest>(TlvType::seqno_request, destination));
      case Bearer::retraction: break;
    }
    const Observation kept = observer.keeps({destination, source_a}, bed.patience());
    return kept ? observer.keeps(destination) : kept;
  }

 private:
  // Whether it has the right source prefix is for the cases of section 7.3 to say.
  static Pattern specific_answer(const Prefix& destination) {
    return from_any_source<Update>(TlvType::update, destination)
        .where("but the empty one",
               [](const Heard& heard) { return heard.as<Update>().source_prefix.has_value(); });
  }

  RouteName send(Bearer bearer, const SubTlvs& sub_tlvs) {
    const Prefix destination = ipv6(0x100 + ++probes_);
    peer.habits.answers = false;
    if (bearer == Bearer::retraction || bearer == Bearer::seqno_request) {
      establish(peer, destination, {.interval = rarely});
      establish(peer, {destination, source_a}, {.interval = rarely});
    }
    switch (bearer) {
      case Bearer::update: peer.send(router_id(origin_a), update(destination).with(sub_tlvs)); break;
      case Bearer::retraction: peer.send(router_id(origin_a), retraction(destination).with(sub_tlvs)); break;
      case Bearer::route_request: observer.send(route_request(destination).with(sub_tlvs)); break;
      case Bearer::seqno_request: ask(seqno_request(destination, origin_a, usual_seqno + 1).with(sub_tlvs));
    }
    return {destination, source_a};
  }

  int probes_ = 0;
};

using Lists = std::vector<SubTlvs>;

struct Dressing {
  std::string name;
  std::string words;
  std::string_view requirement;
  std::function<Lists(const RawSubTlv& source, const RawSubTlv& other)> lists;
  Bearer bearer{};
};

std::vector<Dressing> in_each_bearer(const std::vector<Dressing>& dressings) {
  const std::tuple<Bearer, std::string_view, std::string_view> bearers[] = {
      {Bearer::update, "update", "An Update"},
      {Bearer::retraction, "retraction", "A retraction"},
      {Bearer::route_request, "route-request", "A Route Request"},
      {Bearer::seqno_request, "seqno-request", "A Seqno Request"}};
  std::vector<Dressing> rows;
  for (const Dressing& each : dressings) {
    for (const auto& [bearer, name, words] : bearers) {
      rows.push_back({fmt::format("{}-in-{}", each.name, name), fmt::format("{} with {}", words, each.words),
                      each.requirement, each.lists, bearer});
    }
  }
  return rows;
}

RawSubTlv with_source_plen(RawSubTlv source, std::uint8_t plen) {
  source.bytes.at(2) = plen;
  return source.resized(1 + (plen + 7) / 8, 0);
}

const std::vector<Dressing> sound_dressings = in_each_bearer({
    {"extra-octets", "octets to spare behind its source prefix", "9079-7.1-extra-octets-ignored",
     [](auto& source, auto&) { return Lists{{source.resized(9)}, {source.resized(60)}}; }},
    {"among-others", "other sub-TLVs around its source prefix", "9079-7.1-format",
     [](auto& source, auto&) {
       return Lists{{sub_pad1(), source},
                    {sub_padn(3), source},
                    {unknown_optional(), source},
                    {source, unknown_optional(), sub_pad1()}};
     }},
});

const std::vector<Dressing> voiding_dressings = in_each_bearer({
    {"two-sources", "two source prefixes", "9079-7-several-sources-ignored",
     [](auto& source, auto& other) {
       return Lists{{source, source}, {source, other}, {other, source}, {source, sub_padn(1), source}};
     }},
    {"short-source", "a source prefix that lacks octets", "9079-7.1-malformed-ignored",
     [](auto& source, auto&) {
       // The last octet of the source prefix passes for the type of a further sub-TLV.
       return Lists{{source.resized(7), sub_tlv(source.bytes.back(), {})},
                    {source.resized(7)},
                    {source.resized(1)},
                    {source.resized(0)}};
     }},
    {"overlong-source", "a Source Plen beyond 128", "9079-7.1-malformed-ignored",
     [](auto& source, auto&) {
       return Lists{{with_source_plen(source, 129)}, {with_source_plen(source, 255)}};
     }},
    {"unknown-mandatory", "a source prefix and an unknown mandatory sub-TLV", "8966-4.4-mandatory",
     [](auto& source, auto&) { return Lists{{unknown_mandatory(), source}, {source, unknown_mandatory()}}; }},
});

const std::vector<Dressing> empty_dressings = in_each_bearer({
    {"empty-source", "a Source Plen of 0", "9079-7.1-malformed-ignored",
     [](auto& source, auto&) { return Lists{{with_source_plen(source, 0)}}; }},
});

struct Misplaced {
  std::string_view name;
  std::string_view words;
  TlvType type;
};

const std::vector<Misplaced> misplaced{{"hello", "A Hello", TlvType::hello}, {"ihu", "An IHU", TlvType::ihu}};

using SourcedCarrier = With<Carrier, Feature::source_specific>;

}  // namespace

CASES(Bearing, sound_dressings, "rfc9079/7.1/{}", "{} counts", row.requirement) {
  control(acts_on(row.bearer, {source_prefix(source_a)}));
  for (const SubTlvs& list : row.lists(source_prefix(source_a), source_prefix(source_b)))
    must(acts_on(row.bearer, list));
}

CASES(Bearing, voiding_dressings, "rfc9079/7.1/{}", "{} is ignored", row.requirement) {
  control(acts_on(row.bearer, {source_prefix(source_a)}));
  for (const SubTlvs& list : row.lists(source_prefix(source_a), source_prefix(source_b)))
    must(ignores(row.bearer, list));
}

CASES(Bearing, empty_dressings, "rfc9079/7.1/{}", "{} is ignored", row.requirement) {
  control(acts_on(row.bearer, {source_prefix(source_a)}));
  should(ignores(row.bearer, row.lists(source_prefix(source_a), {}).front()),
         "the RFC forbids sending one, but does not say that it is malformed");
}

CASES(SourcedCarrier, misplaced, "rfc9079/7.1/source-in-{}",
      "{} with a source prefix, which means nothing there, is ignored", "9079-7.1-malformed-ignored") {
  should(ignores_with(row.type, {{source_prefix(prefix_b)}}),
         "the RFC says only where the sub-TLV can be used");
}

CASE(Sourced, "rfc9079/7.1/every-source-length", "A source prefix may have any length from 1 to 128",
     "9079-7.1-format") {
  std::vector<RouteName> names;
  for (const unsigned plen : {3, 7, 8, 9, 32, 63, 64, 65, 95, 96, 97, 120, 127, 128, 1}) {
    names.emplace_back(ipv6(0x100 + static_cast<int>(plen)), ipv6(0x5fff, plen, ~std::uint64_t{0}));
    peer.announce(names.back());
  }
  for (const RouteName& name : names) must(observer.learns(name));
}

CASE(Sourced, "rfc9079/7.1/odd-source-prefixes-harmless",
     "No Source Plen, Length or address encoding does any harm", "9079-7.1-malformed-ignored") {
  {
    const auto step = bed.journal().summarise(
        "The rival sends each TLV with source prefixes of every odd size, one a packet");
    for (const RawTlv& bearer :
         {update(prefix_b), retraction(prefix_b), update(ipv4_a), update(Ae::v4_via_v6, ipv4_a),
          update(Ae::link_local, prefix("fe80::1/128")), route_request(prefix_b), route_request(ipv4_a),
          wildcard_request(), seqno_request(canary, canary_origin, usual_seqno + 1),
          seqno_request(ipv4_a, origin_b, usual_seqno)}) {
      for (const std::uint8_t plen : Bytes{1, 33, 64, 128, 160, 255}) {
        Bytes body(40, 0xff);
        body.front() = plen;
        const RawSubTlv source = sub_tlv(128, body);
        for (const RawSubTlv& odd : {source, source.resized(2), RawSubTlv{{128, 200, plen}}}) {
          rival.send(router_id(origin_b), next_hop(rival.address(Family::ipv4)), bearer.with(odd));
          bed.wait(2ms);
        }
      }
    }
  }
  must(is_unharmed());
}

CASE(Sourced, "rfc9079/7.2/destination-compressed",
     "A source-specific Update can omit octets of its destination, and only of that",
     "9079-7.2-destination-compressed") {
  peer.send(router_id(origin_a), update(prefix_c).flags(Update::prefix_flag), update(route).omitting(7));
  must(observer.learns(route));
}

CASE(Sourced, "rfc9079/7.2/destination-becomes-default",
     "A source-specific Update sets the default prefix from its destination",
     "9079-7.2-destination-compressed") {
  peer.send(router_id(origin_a), update({ipv6(0x0c01), prefix("3fff:1::/32")}).flags(Update::prefix_flag),
            update(ipv6(0x0c02)).omitting(7));
  must(observer.learns(ipv6(0x0c02)));
}

CASE(Sourced, "rfc9079/7.2/router-id-from-destination",
     "The Router-Id flag takes the router-id from the destination", "9079-7.2-destination-compressed") {
  const RouteName host{ipv6(0xa, 128, origin_b.value), ipv6(0x5a00, 128, 7)};
  peer.send(router_id(origin_a), update(host).flags(Update::router_id_flag));
  must(observer.learns(a_route(host).from(origin_b)));
}

CASE(Sourced, "rfc9079/7.2/source-does-not-linger",
     "A source prefix does not carry over to the TLVs that follow",
     "9079-5-absent-source-is-empty 9079-7.2-destination-compressed") {
  peer.send(router_id(origin_a), update(route).flags(Update::prefix_flag), update(prefix_b).omitting(7));
  must(observer.learns(prefix_b));
  must(observer.never_learns({prefix_b, source_a}));
  observer.send(route_request({prefix_c, source_a}), route_request(ipv6(0xd)));
  must(observer.hears(a_retraction(ipv6(0xd)), bed.cycle()));
}

CASE(Sourced, "rfc9079/7.2/voided-update-sets-state",
     "An Update that is ignored for its source prefix still sets the default prefix",
     "9079-7.2-destination-compressed") {
  const RawTlv voided =
      update(ipv6(0x0c01)).flags(Update::prefix_flag).with(source_prefix(source_a).resized(3));
  peer.send(router_id(origin_a), update(prefix_a).flags(Update::prefix_flag), voided,
            update(ipv6(0x0c02)).omitting(7));
  must(observer.never_learns(ipv6(0x0002)));
  should(observer.learns(ipv6(0x0c02)),
         "after a TLV that no lawful sender emits, it may give up on the packet");
}

}  // namespace babelspec::script
