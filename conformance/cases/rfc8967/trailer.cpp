// Sections 4.3 and 6.1: the MAC test, on every arrangement of the trailer.

#include "conformance/cases/fixtures/guard.hpp"
#include "conformance/cases/fixtures/relay.hpp"

namespace babelspec::script {
namespace {

using Tlvs = std::vector<RawTlv>;

RawTlv flipped(RawTlv tlv, std::size_t octet) {
  tlv.body.at(octet) ^= 0x10;
  return tlv;
}

struct Arrangement {
  std::string_view name;
  std::string_view words;
  std::function<std::vector<Tlvs>(const RawTlv& right)> trailers;
  std::string_view requirement = "8967-4.3-wrong-mac-dropped";
};

using Trailers = std::vector<Tlvs>;

const std::vector<Arrangement> passing{
    {"after-pad1", "behind Pad1",
     [](auto& right) { return Trailers{{pad1(), right}, {pad1(), pad1(), pad1(), right}}; }},
    {"after-padn", "behind PadN",
     [](auto& right) { return Trailers{{padn(0), right}, {padn(32), right}, {padn(255), right}}; }},
    {"after-unknown-tlv", "behind an unknown TLV",
     [](auto& right) { return Trailers{{tlv(224, {16, 32}), right}, {tlv(224, right.body), right}}; }},
    {"before-others", "ahead of padding or an unknown TLV",
     [](auto& right) { return Trailers{{right, pad1()}, {right, padn(3)}, {right, tlv(224, {1})}}; }},
    {"after-wrong-mac", "behind a wrong one",
     [](auto& right) { return Trailers{{flipped(right, 5), right}}; }},
    {"before-wrong-mac", "ahead of a wrong one",
     [](auto& right) { return Trailers{{right, flipped(right, 5)}}; }},
    {"after-shorter-mac", "behind a shorter or empty one",
     [](auto& right) {
       return Trailers{{mac(some_octets(16)), right}, {right.cut_to(1), right}, {mac({}), right}};
     }},
    {"after-longer-mac", "behind a longer one",
     [](auto& right) { return Trailers{{mac(some_octets(64)), right}, {mac(some_octets(255)), right}}; }},
    {"repeated", "twice over", [](auto& right) { return Trailers{{right, right}}; }},
    {"after-many", "behind 30 wrong ones",
     [](auto& right) {
       Tlvs trailer;
       for (std::size_t octet = 0; octet < 30; ++octet) trailer.push_back(flipped(right, octet));
       trailer.push_back(right);
       return Trailers{trailer};
     }},
};

constexpr std::string_view no_mac = "8967-4.3-no-mac-dropped";

const std::vector<Arrangement> failing{
    {"no-trailer", "no trailer", [](auto&) { return Trailers(1); }, no_mac},
    {"padding-only", "only padding in its trailer", [](auto&) { return Trailers{{pad1()}, {padn(32)}}; },
     no_mac},
    {"mac-under-other-type", "its MAC in a TLV of another type",
     [](auto& right) {
       return Trailers{{tlv(224, right.body)}, {tlv(1, right.body)}, {tlv(17, right.body)}};
     },
     no_mac},
    {"mac-inside-other-tlv", "its MAC TLV inside another TLV",
     [](auto& right) { return Trailers{{tlv(1, right.bytes())}, {tlv(224, right.bytes())}}; }, no_mac},
    {"one-wrong-bit", "one wrong bit in its MAC",
     [](auto& right) {
       return Trailers{{flipped(right, 0)}, {flipped(right, 15)}, {flipped(right, 16)}, {flipped(right, 31)}};
     }},
    {"zero-mac", "a MAC of zeros", [](auto&) { return Trailers{{mac(Bytes(32))}}; }},
    {"empty-mac", "an empty MAC", [](auto&) { return Trailers{{mac({})}}; }},
    {"shortened-mac", "only the start of its MAC",
     [](auto& right) { return Trailers{{right.cut_to(1)}, {right.cut_to(16)}, {right.cut_to(31)}}; }},
    {"lengthened-mac", "more octets after its MAC, in the same TLV",
     [](auto& right) { return Trailers{{right.with(sub_pad1())}, {right.with(sub_padn(30))}}; }},
    {"understated-mac", "a MAC that is longer than its TLV says",
     [](auto& right) { return Trailers{{right.claiming_length(0)}, {right.claiming_length(16)}}; }},
    {"overstated-mac", "a MAC TLV that runs past the datagram",
     [](auto& right) { return Trailers{{right.claiming_length(33)}, {right.claiming_length(255)}}; }},
    {"two-half-right-macs", "two MACs that are each wrong in one half",
     [](auto& right) { return Trailers{{flipped(right, 0), flipped(right, 31)}}; }},
};

struct Arranger : Guard {
  using Guard::Guard;

  // A probe for each of the row's trailers, each made just before it is handed to `use`.
  void arrange(const Arrangement& row, const std::function<void(const RawPacket&)>& use) {
    for (std::size_t i = 0; i < row.trailers(mac(Bytes(32))).size(); ++i) {
      RawPacket packet = peer.sign(probe());
      packet.trailer = row.trailers(packet.trailer.front())[i];
      use(packet);
    }
  }

  RawPacket forged(RawPacket packet) const {
    packet.trailer = {flipped(packet.trailer.front(), 7)};
    return packet;
  }
};

struct Outsider {
  std::string_view name;
  std::string_view words;
  Keys keys;
};

const std::vector<Outsider> outsiders{{"no-key", "does not sign", {}},
                                      {"wrong-key", "has another key", {key_b}}};

using SignedRelay = With<Relay, Feature::mac>;

struct Blake2sGuard : Guard {
  Blake2sGuard(Bed& its_bed, Notebook& its_notebook)
      : Guard((use_keys(its_bed, {blake2s_key}), its_bed), its_notebook) {}
};

}  // namespace

CASES(Arranger, passing, "rfc8967/4.3/mac-{}-accepted", "A right MAC counts {}",
      "8967-4.3-any-match-passes 8967-4.1-coverage") {
  arrange(row, [&](const RawPacket& packet) { must(accepts(packet)); });
}

CASES(Arranger, failing, "rfc8967/4.3/dropped-with-{}", "A packet with {} is dropped", row.requirement) {
  arrange(row, [&](const RawPacket& packet) {
    must(drops(packet));
    must(peer.never_hears(a_challenge_request()));
  });
  control(accepts(probe()));
}

CASE(Blake2sGuard, "rfc8967/4.3/dropped-with-wrong-blake2s-mac",
     "With BLAKE2s, a MAC that is wrong in one bit, in size or in its algorithm does not count",
     "8967-4.3-wrong-mac-dropped") {
  RawPacket packet = peer.sign(probe());
  const RawTlv right = packet.trailer.front();
  for (const RawTlv& wrong :
       {flipped(right, 0), flipped(right, 15), right.cut_to(15), right.with(sub_padn(14)),
        peer.mac_for(packet, {.secret = blake2s_key.secret})}) {
    packet.trailer = {wrong};
    must(drops(packet));
  }
  packet.trailer = {right};
  control(accepts(packet));
}

CASE(Arranger, "rfc8967/4.3/mac-ends-with-datagram",
     "A MAC that is cut short is not completed from an earlier packet's octets",
     "8967-4.3-wrong-mac-dropped") {
  for (const std::size_t lacking : {1, 2, 32}) {
    RawPacket packet = peer.sign(probe());
    // This leaves the whole MAC in the target's buffer, and is dropped for its Magic.
    RawPacket bait = packet;
    bait.magic = 0;
    peer.send(bait);
    packet.cut_to = packet.bytes().size() - lacking;
    must(drops(packet));
  }
  control(accepts(probe()));
}

CASE(Arranger, "rfc8967/4.3/mac-before-broken-tlv-accepted",
     "A right MAC counts ahead of a TLV that is cut short", "8967-4.3-any-match-passes") {
  RawPacket packet = peer.sign(probe());
  packet.trailer.push_back(mac({1}).claiming_length(32));
  should(accepts(packet), "the RFC does not say what becomes of a packet whose trailer is malformed");
}

CASE(Arranger, "rfc8967/4.3/trailer-adds-nothing",
     "TLVs that are added to a signed packet's trailer have no effect",
     "8967-4.1-coverage 8966-4.2-trailer-ignored 8967-4.3-preparse") {
  RawPacket packet = peer.sign(probe(unicast));
  packet.trailer.insert(packet.trailer.begin(),
                        {pc(1'000'000, peer.signer.index), challenge_request(some_octets(8))});
  packet.trailer.push_back(ack_request(999));
  must(accepts(packet));
  must(peer.never_hears(an_ack(999)));
  must(peer.never_hears(a_challenge_reply()));
  must(accepts(probe(unicast)));
}

CASE(Arranger, "rfc8967/6.1/mac-in-body-does-not-count", "A MAC TLV in the body does not authenticate it",
     "8967-6.1-mac-in-body-ignored") {
  // The MAC of the packet up to that TLV, with its Body length as it was then, and as it is with the TLV.
  RawPacket packet = peer.sign(probe());
  packet.body.push_back(packet.trailer.front());
  packet.trailer = {};
  must(drops(packet));
  RawPacket start = packet;
  start.body.pop_back();
  start.body_length = packet.bytes().size() - packet_header_size;
  packet.body.back() = peer.mac_for(start, key_a);
  must(drops(packet));
}

CASE(Arranger, "rfc8967/6.1/mac-in-body-harmless", "A MAC TLV in the body does not spoil a signed packet",
     "8967-6.1-mac-in-body-ignored") {
  RawPacket packet = probe();
  packet.body.insert(packet.body.begin(), mac(some_octets(32)));
  must(accepts(packet));
}

CASES(Guard, outsiders, "rfc8967/4.3/speaker-with-{}-unknown", "A speaker that {} is never spoken to or of",
      "8967-4.3-no-state-before-mac 8967-4.3-wrong-mac-dropped") {
  Neighbour& outsider = bed.newcomer(link0);
  outsider.signer.keys = row.keys;
  const Mark start = bed.here();
  outsider.greet();
  bed.look_back_to(start);
  const Pattern sign_of_state = anything().where("for that speaker", [&](const Heard& heard) {
    const auto* body = heard.tlv.accepted<Ihu>();
    return heard.frame->datagram.destination == outsider.address() ||
           (body && body->address == outsider.address());
  });
  must(outsider.never_hears(sign_of_state, bed.ihu_cycle()));
}

CASE(Arranger, "rfc8967/4.3/forged-pc-not-stored", "A high PC in a packet with a wrong MAC locks nobody out",
     "8967-4.3-wrong-mac-dropped") {
  for (const Cast cast : {multicast, unicast}) {
    control(drops(forged(signed_as(peer.signer.index, 0xffffffff, probe(cast)))));
    must(accepts(probe(cast)));
  }
}

CASE(Arranger, "rfc8967/4.3/forged-index-not-challenged",
     "A new Index in a packet with a wrong MAC draws no challenge", "8967-4.3-wrong-mac-dropped") {
  bed.wait(bed.patience());
  peer.send(forged(signed_as(other_index, 0, {})));
  must(peer.never_hears(a_challenge_request()));
  provoke_challenge(other_index);
}

CASE(Arranger, "rfc8967/4.3/forged-challenge-unanswered",
     "A challenge in a packet with a wrong MAC or none is not answered", "8967-4.3-wrong-mac-dropped") {
  RawPacket packet = peer.sign({.body = {challenge_request(some_octets(8))}, .unicast = true});
  peer.send(forged(packet));
  peer.send({.body = packet.body, .unicast = true, .as_is = true});
  must(peer.never_hears(a_challenge_reply()));
  peer.send(packet);
  control(peer.hears(a_challenge_reply()));
}

CASE(Arranger, "rfc8967/4.3/forged-reply-fails",
     "A Challenge Reply in a packet with a wrong MAC proves nothing", "8967-4.3-wrong-mac-dropped") {
  const Bytes nonce = provoke_challenge(other_index);
  peer.send(forged(signed_as(other_index, 1, reply_with(nonce))));
  must(drops(signed_as(other_index, 2, probe(unicast))));
}

CASE(SignedRelay, "rfc8967/4.3/forged-tlvs-change-no-route",
     "Updates, Hellos and IHUs in a neighbour's name, but with another key, change no route",
     "8967-4.3-wrong-mac-dropped 8967-4.3-preparse") {
  const RawPacket forgery{{hello(peer.hello_seqno + 100, 100ms), peer.ihu().rxcost(unreachable),
                           wildcard_retraction(), router_id(origin_a), update(prefix_a)}};
  peer.signer.keys = {key_b};
  peer.send(forgery);
  peer.signer.keys = {key_a};
  must(observer.keeps(canary, bed.patience()));
  must(observer.never_learns(prefix_a));
  peer.send(forgery);
  control(observer.loses(canary));
}

}  // namespace babelspec::script
