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

}  // namespace

CASE(Carrier, "rfc8966/4.4/optional-sub-tlv-keeps-ack-request",
     "An unknown optional sub-TLV leaves an Acknowledgment Request valid",
     "8966-4.4-optional 8966-4.6.3-sub-tlvs") {
  must(acts_on_with(TlvType::ack_request, optional_ones()));
}

CASE(Carrier, "rfc8966/4.4/mandatory-sub-tlv-voids-ack-request",
     "An unknown mandatory sub-TLV voids an Acknowledgment Request", "8966-4.4-mandatory") {
  must(ignores_with(TlvType::ack_request, mandatory_first()));
}

CASE(Carrier, "rfc8966/4.4/later-mandatory-sub-tlv-voids-ack-request",
     "A mandatory sub-TLV behind others voids an Acknowledgment Request too",
     "8966-4.4-mandatory 8966-4.4-sub-tlv-format") {
  must(ignores_with(TlvType::ack_request, mandatory_later()));
}

CASE(Carrier, "rfc8966/4.7/padding-keeps-ack-request",
     "Padding sub-TLVs leave an Acknowledgment Request valid", "8966-4.7.1-pad1 8966-4.7.2-padn") {
  must(acts_on_with(TlvType::ack_request, padded()));
}

CASE(Carrier, "rfc8966/4.4/optional-sub-tlv-keeps-hello", "An unknown optional sub-TLV leaves a Hello valid",
     "8966-4.4-optional 8966-4.6.5-sub-tlvs") {
  must(acts_on_with(TlvType::hello, optional_ones()));
}

CASE(Carrier, "rfc8966/4.4/mandatory-sub-tlv-voids-hello", "An unknown mandatory sub-TLV voids a Hello",
     "8966-4.4-mandatory") {
  must(ignores_with(TlvType::hello, mandatory_first()));
}

CASE(Carrier, "rfc8966/4.4/later-mandatory-sub-tlv-voids-hello",
     "A mandatory sub-TLV behind others voids a Hello too", "8966-4.4-mandatory 8966-4.4-sub-tlv-format") {
  must(ignores_with(TlvType::hello, mandatory_later()));
}

CASE(Carrier, "rfc8966/4.7/padding-keeps-hello", "Padding sub-TLVs leave a Hello valid",
     "8966-4.7.1-pad1 8966-4.7.2-padn") {
  must(acts_on_with(TlvType::hello, padded()));
}

CASE(Carrier, "rfc8966/4.4/optional-sub-tlv-keeps-ihu", "An unknown optional sub-TLV leaves an IHU valid",
     "8966-4.4-optional 8966-4.6.6-sub-tlvs") {
  must(acts_on_with(TlvType::ihu, optional_ones()));
}

CASE(Carrier, "rfc8966/4.4/mandatory-sub-tlv-voids-ihu", "An unknown mandatory sub-TLV voids an IHU",
     "8966-4.4-mandatory") {
  must(ignores_with(TlvType::ihu, mandatory_first()));
}

CASE(Carrier, "rfc8966/4.4/later-mandatory-sub-tlv-voids-ihu",
     "A mandatory sub-TLV behind others voids an IHU too", "8966-4.4-mandatory 8966-4.4-sub-tlv-format") {
  must(ignores_with(TlvType::ihu, mandatory_later()));
}

CASE(Carrier, "rfc8966/4.7/padding-keeps-ihu", "Padding sub-TLVs leave an IHU valid",
     "8966-4.7.1-pad1 8966-4.7.2-padn") {
  must(acts_on_with(TlvType::ihu, padded()));
}

CASE(Carrier, "rfc8966/4.4/optional-sub-tlv-keeps-update",
     "An unknown optional sub-TLV leaves an Update valid", "8966-4.4-optional 8966-4.6.9-sub-tlvs") {
  must(acts_on_with(TlvType::update, optional_ones()));
}

CASE(Carrier, "rfc8966/4.4/mandatory-sub-tlv-voids-update", "An unknown mandatory sub-TLV voids an Update",
     "8966-4.4-mandatory-on-update 8966-4.4-mandatory") {
  must(ignores_with(TlvType::update, mandatory_first()));
}

CASE(Carrier, "rfc8966/4.4/later-mandatory-sub-tlv-voids-update",
     "A mandatory sub-TLV behind others voids an Update too",
     "8966-4.4-mandatory-on-update 8966-4.4-mandatory 8966-4.4-sub-tlv-format") {
  must(ignores_with(TlvType::update, mandatory_later()));
}

CASE(Carrier, "rfc8966/4.7/padding-keeps-update", "Padding sub-TLVs leave an Update valid",
     "8966-4.7.1-pad1 8966-4.7.2-padn") {
  must(acts_on_with(TlvType::update, padded()));
}

CASE(Carrier, "rfc8966/4.4/optional-sub-tlv-keeps-route-request",
     "An unknown optional sub-TLV leaves a Route Request valid", "8966-4.4-optional 8966-4.6.10-sub-tlvs") {
  must(acts_on_with(TlvType::route_request, optional_ones()));
}

CASE(Carrier, "rfc8966/4.4/mandatory-sub-tlv-voids-route-request",
     "An unknown mandatory sub-TLV voids a Route Request", "8966-4.4-mandatory") {
  must(ignores_with(TlvType::route_request, mandatory_first()));
}

CASE(Carrier, "rfc8966/4.4/later-mandatory-sub-tlv-voids-route-request",
     "A mandatory sub-TLV behind others voids a Route Request too",
     "8966-4.4-mandatory 8966-4.4-sub-tlv-format") {
  must(ignores_with(TlvType::route_request, mandatory_later()));
}

CASE(Carrier, "rfc8966/4.7/padding-keeps-route-request", "Padding sub-TLVs leave a Route Request valid",
     "8966-4.7.1-pad1 8966-4.7.2-padn") {
  must(acts_on_with(TlvType::route_request, padded()));
}

CASE(Carrier, "rfc8966/4.4/optional-sub-tlv-keeps-seqno-request",
     "An unknown optional sub-TLV leaves a Seqno Request valid", "8966-4.4-optional 8966-4.6.11-sub-tlvs") {
  must(acts_on_with(TlvType::seqno_request, optional_ones()));
}

CASE(Carrier, "rfc8966/4.4/mandatory-sub-tlv-voids-seqno-request",
     "An unknown mandatory sub-TLV voids a Seqno Request", "8966-4.4-mandatory") {
  must(ignores_with(TlvType::seqno_request, mandatory_first()));
}

CASE(Carrier, "rfc8966/4.4/later-mandatory-sub-tlv-voids-seqno-request",
     "A mandatory sub-TLV behind others voids a Seqno Request too",
     "8966-4.4-mandatory 8966-4.4-sub-tlv-format") {
  must(ignores_with(TlvType::seqno_request, mandatory_later()));
}

CASE(Carrier, "rfc8966/4.7/padding-keeps-seqno-request", "Padding sub-TLVs leave a Seqno Request valid",
     "8966-4.7.1-pad1 8966-4.7.2-padn") {
  must(acts_on_with(TlvType::seqno_request, padded()));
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

CASE(Relay, "rfc8966/4.4/mandatory-sub-tlv-spares-packet",
     "A mandatory sub-TLV voids its own TLV only, not those around it",
     "8966-4.4-mandatory 8966-3.1-several-tlvs") {
  peer.send(router_id(origin_a), update(prefix_a), update(prefix_b).with(unknown_mandatory()),
            update(prefix_c));
  must(observer.learns(prefix_a).under("8966-3.1-several-tlvs"));
  must(observer.learns(prefix_c).under("8966-3.1-several-tlvs"));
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
