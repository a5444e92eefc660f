// Sections 3.1 and 4.2: what the target sends. The monitor checks each packet's PC and MACs; these cases draw
// out the packets that a steady router never sends.

#include "conformance/cases/fixtures/bulk.hpp"
#include "conformance/cases/fixtures/guard.hpp"
#include "conformance/cases/fixtures/stamper.hpp"

namespace babelspec::script {
namespace {

// That within each Index, the PCs on the peer's link have only ever risen.
Observation counts_upwards(const Neighbour& listener) {
  const std::string expected = "a PC above all earlier ones, or a new Index";
  std::map<Bytes, std::uint32_t> highest;
  for (const Heard* heard : listener.heard(a_pc(), {})) {
    const auto& [counter, index] = heard->as<PacketCounter>();
    const auto [entry, is_new] = highest.try_emplace({index.begin(), index.end()}, counter);
    if (!is_new && std::exchange(entry->second, counter) >= counter) return judged(*heard, false, expected);
  }
  return {!highest.empty(), expected, "no PC"};
}

struct Break {
  std::string_view name;
  std::string_view words;
  std::function<void(Bed&)> befall;
};

void flap(Bed& bed, PortState state) {
  bed.set_state(link0, state);
  bed.wait(Bed::time_to_notice);
  bed.set_state(link0, PortState::up);
}

const std::vector<Break> breaks{
    {"restart", "a restart", [](Bed& bed) { bed.restart(); }},
    {"kill", "SIGKILL", [](Bed& bed) { bed.kill(), bed.resume(); }},
    {"link-down", "its link was down", [](Bed& bed) { flap(bed, PortState::down); }},
    {"link-deleted", "its link was deleted", [](Bed& bed) { flap(bed, PortState::deleted); }},
    {"new-address", "a change of address", [](Bed& bed) { bed.renumber(link0, bed.transport()); }},
    {"reload", "a reload", [](Bed& bed) { bed.reload("with the same files"); }},
};

struct Load {
  std::string_view name;
  std::string_view words;
  Keys keys;
  std::vector<Feature> features;
  std::size_t mtu = 1500;

  void prepare(Bed& bed) const {
    use_keys(bed, keys);
    bed.set_mtu(mtu);
    for (const Feature feature : features) {
      use_feature(bed, feature);
      if (feature == Feature::v4_via_v6) use_no_ipv4(bed, link1);
      if (feature == Feature::rtt) bed.enter(Mode::timestamps);
    }
  }
};

const std::vector<Load> loads{
    {"one-key", "one key", {key_a}},
    {"small-mtu", "an MTU of 1280", {key_a}, {}, 1280},
    {"blake2s", "BLAKE2s", {blake2s_key}},
    {"four-keys", "four keys", {key_a, blake2s_key, key_b, KeySetup::numbered(4)}},
    {"unicast", "unicast", {key_a}, {Feature::unicast}},
    {"timestamps", "timestamps", {key_a}, {Feature::rtt}},
    {"source-prefixes", "source prefixes", {key_a}, {Feature::source_specific}},
    {"v4-via-v6", "v4-via-v6", {key_a}, {Feature::ipv4, Feature::v4_via_v6}},
    {"every-extension",
     "every extension",
     {key_a},
     {Feature::rtt, Feature::source_specific, Feature::ipv4, Feature::v4_via_v6}},
};

using Signing = With<Relay, Feature::mac>;
using SigningStamper = With<Stamper, Feature::mac>;

}  // namespace

CASE(Signing, "rfc8967/4.2/every-kind-of-packet-signed",
     "Answers and requests are signed like periodic packets",
     "8967-4.2-mac-per-key 8967-4.2-pc-in-every-packet") {
  bed.rely_on(Basic::acknowledges);
  observer.send({.body = {ack_request(1), challenge_request(some_octets(8)), route_request(prefix_a),
                          seqno_request(canary, canary_origin, usual_seqno + 1)},
                 .unicast = true});
  control(observer.hears(an_ack(1)));
  peer.retract(canary);
  bed.wait(bed.cycle());
  must(signs_with(bed, {key_a}));
  std::set<const Frame*> counted;
  for (const Heard* heard : bed.heard(a_pc(), {})) counted.insert(heard->frame);
  const auto bare = std::ranges::find_if(bed.trace().heard(),
                                         [&](const Heard& heard) { return !counted.contains(heard.frame); });
  if (bare != bed.trace().heard().end())
    must(judged(*bare, false, "a PC in the same packet").under("8967-4.2-pc-in-every-packet"));
}

CASE(Signing, "rfc8967/4.2/farewell-signed", "What the target sends as it stops is signed",
     "8967-4.2-mac-per-key") {
  control(bed.terminate());
  bed.wait(1s);
  skip_unless(bed.hears(anything(), bed.now() - bed.stimulus().time), "the target sends nothing as it stops");
  must(signs_with(bed, {key_a}));
}

CASE(Guard, "rfc8967/4.2/one-counter-for-all-packets",
     "The PC rises through hundreds of unicast and multicast packets", "8967-4.2-pc-increases") {
  bed.journal().tell("The peer has the target acknowledge 300 probes, one by one");
  for (int count = 0; count < 300; ++count) {
    const auto silence = bed.journal().silence();
    RawPacket packet = probe(unicast);
    packet.body.front() = packet.body.front().interval(100ms);
    control(accepts(packet));
  }
  bed.wait(bed.patience());
  must(counts_upwards(peer));
}

CASES(Signing, breaks, "rfc8967/3.1/no-pc-reused-after-{}",
      "After {}, the target signs again, with a new Index or a higher PC",
      "8967-3.1-fresh-index 8967-4.2-mac-per-key 8967-4.3-no-mac-dropped 8967-4.3-reply-accepted") {
  row.befall(bed);
  bed.wait(Bed::time_to_notice);
  must(counts_upwards(peer).under("8967-3.1-fresh-index"));
  const Mark noticed = bed.here();
  peer.send({.body = {ack_request(1)}, .unicast = true, .as_is = true});
  must(peer.never_hears(an_ack(1)).under("8967-4.3-no-mac-dropped"));
  must(signs_with(bed, {key_a}, noticed.time));
  bed.rely_on(Basic::acknowledges);
  peer.send({.body = {ack_request(2)}, .unicast = true});
  must(peer.hears(an_ack(2)).under("8967-4.3-reply-accepted"));
}

CASES(Bulk, loads, "rfc8967/4.2/full-packets-with-{}",
      "With {}, a large dump is signed, whole and within the MTU",
      "8967-4.2-room-for-overhead 8967-4.2-mac-per-key") {
  offer_routes();
  must(packets_fit());
  must(signs_with(bed, row.keys).under("8967-4.2-mac-per-key"));
  must(passes_all_on());
}

CASE(SigningStamper, "rfc8967/4.2/timestamps-signed", "A MAC covers the timestamps as they are sent",
     "8967-4.2-mac-per-key 8967-4.1-coverage") {
  control(peer.hears(a_timestamped_ihu(peer.address()), bed.ihu_cycle()));
  must(signs_with(bed, {key_a}));
}

CASE(SigningStamper, "rfc8967/4.3/dropped-timestamp-not-echoed",
     "The timestamp of a packet that is dropped is not echoed", "8967-4.3-preparse") {
  const RawPacket old = peer.sign({{peer.hello()}});
  peer.send(old);
  bed.wait(1s);
  const Timestamp last = peer.timestamp_now();
  say_last(peer.hello());
  control(echoes(last));
  peer.send(old);
  peer.signer.keys = {key_b};
  peer.send(hello(peer.hello_seqno, 1min).with(timestamp(peer.timestamp_now())));
  peer.signer.keys = {key_a};
  must(echoes(last));
}

}  // namespace babelspec::script
