// Sections 4.4 and 4.7: sub-TLVs, in each position on each TLV. Router-Id and Next Hop are in
// parser_state.cpp.

#include "conformance/cases/fixtures/carrier.hpp"
#include "conformance/cases/fixtures/relay.hpp"

namespace babelspec::script {
namespace {

std::vector<SubTlvs> optional_ones() {
  return {{unknown_optional()}, {unknown_optional(), sub_tlv(126, {})}};
}

std::vector<SubTlvs> padded() {
  return {{sub_pad1()}, {sub_padn(0)}, {sub_pad1(), sub_padn(5), unknown_optional(), sub_pad1()}};
}

std::vector<SubTlvs> mandatory_first() {
  return {{unknown_mandatory()}, {unknown_mandatory(), unknown_optional()}};
}

std::vector<SubTlvs> mandatory_later() {
  return {{unknown_optional(), unknown_mandatory()},
          {sub_pad1(), unknown_mandatory()},
          {sub_padn(2), unknown_mandatory(), sub_pad1()}};
}

struct Host {
  std::string_view name;
  std::string_view words;
  TlvType type;
  std::string_view optional;  // The requirements that each kind of sub-TLV puts at stake there.
  std::string_view mandatory = "8966-4.4-mandatory";
};

struct OtherForm {
  std::string_view name;
  std::string_view words;
  TlvType type;
  Carrier::Form form;
};

constexpr Host hosts[] = {
    {"ack-request", "an Acknowledgment Request", TlvType::ack_request,
     "8966-4.4-optional 8966-4.6.3-sub-tlvs"},
    {"hello", "a Hello", TlvType::hello, "8966-4.4-optional 8966-4.6.5-sub-tlvs"},
    {"ihu", "an IHU", TlvType::ihu, "8966-4.4-optional 8966-4.6.6-sub-tlvs"},
    {"update", "an Update", TlvType::update, "8966-4.4-optional 8966-4.6.9-sub-tlvs",
     "8966-4.4-mandatory-on-update 8966-4.4-mandatory"},
    {"route-request", "a Route Request", TlvType::route_request, "8966-4.4-optional 8966-4.6.10-sub-tlvs"},
    {"seqno-request", "a Seqno Request", TlvType::seqno_request, "8966-4.4-optional 8966-4.6.11-sub-tlvs"},
};

// Where its sub-TLVs start depends on a TLV's address encoding, its Plen and what it omits.
constexpr OtherForm other_forms[] = {
    {"wildcard-ihu", "an IHU with no address", TlvType::ihu, {.wildcard = true}},
    {"ipv4-update", "an IPv4 Update", TlvType::update, {Family::ipv4, 29}},
    {"host-update", "an Update of 127 bits", TlvType::update, {Family::ipv6, 127}},
    {"compressed-update", "a compressed Update", TlvType::update, {.plen = 65, .omitted = 6}},
    {"ipv4-route-request", "an IPv4 Route Request", TlvType::route_request, {Family::ipv4, 29}},
    {"host-route-request", "a Route Request of 127 bits", TlvType::route_request, {Family::ipv6, 127}},
    {"ipv4-seqno-request", "an IPv4 Seqno Request", TlvType::seqno_request, {Family::ipv4, 29}},
    {"host-seqno-request", "a Seqno Request of 127 bits", TlvType::seqno_request, {Family::ipv6, 127}},
};

}  // namespace

CASES(Carrier, hosts, "rfc8966/4.4/optional-sub-tlv-keeps-{}", "An unknown optional sub-TLV leaves {} valid",
      row.optional) {
  must(acts_on_with(row.type, optional_ones()));
}

CASES(Carrier, hosts, "rfc8966/4.4/mandatory-sub-tlv-voids-{}", "An unknown mandatory sub-TLV voids {}",
      row.mandatory) {
  must(ignores_with(row.type, mandatory_first()));
}

CASES(Carrier, hosts, "rfc8966/4.4/later-mandatory-sub-tlv-voids-{}",
      "A mandatory sub-TLV behind others voids {} too",
      std::string(row.mandatory) + " 8966-4.4-sub-tlv-format") {
  must(ignores_with(row.type, mandatory_later()));
}

CASES(Carrier, hosts, "rfc8966/4.4/empty-mandatory-sub-tlv-voids-{}",
      "A mandatory sub-TLV with no body, of type 129 or 255, voids {} too", row.mandatory) {
  must(ignores_with(row.type, {{sub_tlv(129, {})}, {sub_tlv(255, {})}}));
}

CASES(Carrier, hosts, "rfc8966/4.7/padding-keeps-{}", "Padding sub-TLVs leave {} valid",
      "8966-4.7.1-pad1 8966-4.7.2-padn") {
  must(acts_on_with(row.type, padded()));
}

CASES(Carrier, other_forms, "rfc8966/4.4/sub-tlvs-found-in-{}",
      "The sub-TLVs of {} are found where they start", "8966-4.4-mandatory 8966-4.4-optional") {
  use(row.form);
  // Read from any other octet, each of these would look like its opposite.
  must(acts_on_with(row.type, {{sub_tlv(112, Bytes(20, 0xf0))}}).under("8966-4.4-optional"));
  must(ignores_with(row.type, {{sub_tlv(240, {0})}}));
}

CASE(Carrier, "rfc8966/4.4/type-127-is-optional", "Sub-TLV type 127 is the last optional one",
     "8966-4.4-optional") {
  must(acts_on_with(TlvType::update, {{sub_tlv(127, {0})}}));
}

CASE(Carrier, "rfc8966/4.4/types-129-and-255-are-mandatory",
     "Types 129 and 255 are mandatory, even with no body",
     "8966-4.4-mandatory-on-update 8966-4.4-mandatory") {
  must(ignores_with(TlvType::update, {{sub_tlv(129, {})}, {sub_tlv(255, {})}}));
}

CASE(Carrier, "rfc8966/4.4/sub-tlv-not-looked-into", "What an unknown sub-TLV holds is not read as sub-TLVs",
     "8966-4.4-sub-tlv-format 8966-4.4-optional") {
  must(acts_on_with(TlvType::update, {{sub_tlv(112, unknown_mandatory().bytes)}}));
}

CASE(Carrier, "rfc8966/4.4/longest-sub-tlv", "A sub-TLV may take a TLV to its greatest Length",
     "8966-4.4-sub-tlv-format") {
  must(acts_on_with(TlvType::update, {{unknown_optional().resized(255 - 18 - 2)}}));
}

CASE(Relay, "rfc8966/4.4/mandatory-sub-tlv-voids-retraction",
     "An unknown mandatory sub-TLV voids a retraction", "8966-4.4-mandatory-on-update 8966-4.4-mandatory") {
  peer.send(router_id(origin_a), retraction(canary).with(unknown_mandatory()));
  must(observer.keeps(canary));
  peer.send(router_id(origin_a), retraction(canary));
  control(observer.loses(canary));
}

CASE(Relay, "rfc8966/4.4/mandatory-sub-tlv-voids-wildcard-retraction",
     "An unknown mandatory sub-TLV voids a wildcard retraction",
     "8966-4.4-mandatory-on-update 8966-4.4-mandatory 8966-4.1.4-ae-wildcard") {
  peer.send(wildcard_retraction().with(unknown_mandatory()));
  must(observer.keeps(canary));
  peer.send(wildcard_retraction());
  control(observer.loses(canary));
}

CASE(Relay, "rfc8966/4.4/optional-sub-tlv-keeps-retractions",
     "An unknown optional sub-TLV leaves a retraction valid, wildcard or not", "8966-4.4-optional") {
  peer.announce(prefix_a);
  control(observer.learns(prefix_a));
  peer.send(router_id(origin_a), retraction(prefix_a).with(unknown_optional()));
  must(observer.loses(prefix_a));
  peer.send(wildcard_retraction().with(unknown_optional()));
  must(observer.loses(canary));
}

CASE(Relay, "rfc8966/4.4/mandatory-sub-tlv-spares-packet",
     "A mandatory sub-TLV voids its own TLV only, not those around it",
     "8966-4.4-mandatory 8966-3.1-several-tlvs") {
  peer.send(router_id(origin_a), update(prefix_a), update(prefix_b).with(unknown_mandatory()),
            update(prefix_c));
  must(observer.learns(prefix_a).under("8966-3.1-several-tlvs"));
  must(observer.learns(prefix_c).under("8966-3.1-several-tlvs"));
}

CASE(Relay, "rfc8966/4.4/source-prefix-not-overlooked",
     "An Update with RFC 9079's Source Prefix, understood or not, gives no ordinary route",
     "8966-4.4-mandatory") {
  bed.require_relaying();
  peer.send(router_id(origin_a), update(prefix_a).with(source_prefix(prefix("2001:db8::/32"))),
            update(prefix_b));
  control(observer.learns(prefix_b));
  must(observer.never_learns(prefix_a));
}

CASE(Relay, "rfc8966/4.4/overrunning-sub-tlv-harmless", "A sub-TLV that runs past its TLV does no harm",
     "8966-4.4-sub-tlv-format") {
  Neighbour& vandal = bed.neighbour(link0);
  for (const RawSubTlv& broken : {RawSubTlv{{112}}, RawSubTlv{{112, 255, 0}}, RawSubTlv{{3, 8, 0}}}) {
    for (const RawTlv& whole :
         {ack_request(1), vandal.hello(), vandal.ihu(), router_id(origin_b), next_hop(vandal.address()),
          update(prefix_b), route_request(prefix_b), seqno_request(prefix_b, origin_b, usual_seqno)}) {
      vandal.send(router_id(origin_b), whole.with(broken));
    }
  }
  must(is_unharmed());
}

}  // namespace babelspec::script
