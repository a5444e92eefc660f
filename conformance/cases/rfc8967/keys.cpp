// Sections 3 and 4.1: keys, and what a MAC covers.

#include <numeric>

#include "conformance/cases/fixtures/guard.hpp"

namespace babelspec::script {
namespace {

struct Algorithm {
  std::string_view name;
  std::string_view words;
  KeySetup key;
  std::string_view requirement;

  void prepare(Bed& bed) const { use_keys(bed, {key}); }
};

const std::vector<Algorithm> algorithms{{"hmac-sha256", "HMAC-SHA256", key_a, "8967-4.1-hmac-sha256"},
                                        {"blake2s", "BLAKE2s", blake2s_key, "8967-4.1-blake2s"}};

struct OddKey {
  std::string_view name;
  std::string_view words;
  KeySetup key;

  // The RFC names no size of key that has to be possible.
  void prepare(Bed& bed) const {
    use_keys(bed, {key});
    try {
      bed.start();
    } catch (const TargetFailure&) {
      skip("the target does not start with such a key");
    }
  }
};

Bytes with_zeros(Bytes octets) {
  octets[0] = octets[9] = octets.back() = 0;
  return octets;
}

const std::vector<OddKey> odd_keys{
    {"with-zeros", "A key with zero octets in it", {.secret = with_zeros(some_octets(32))}},
    {"short", "An HMAC key of 17 octets", {.secret = some_octets(17)}},
    {"of-one-block", "An HMAC key of 64 octets", {.secret = some_octets(64)}},
    {"longer-than-a-block",
     "An HMAC key of 65 octets, which has to be hashed first,",
     {.secret = some_octets(65)}},
    {"short-for-blake2s", "A BLAKE2s key of 17 octets", {KeySetup::Algorithm::blake2s, some_octets(17)}},
};

// How the packet that is sent differs from the one that was signed.
struct Alteration {
  std::string_view name;
  std::string_view words;
  Cast cast;
  std::function<void(Guard&, RawPacket&)> alter;
};

const std::vector<Alteration> alterations{
    {"source-address", "from another address", multicast,
     [](Guard& it, RawPacket& packet) { packet.source = it.bed.newcomer(link0).address(); }},
    {"source-port", "from another port", multicast,
     [](Guard&, RawPacket& packet) { packet.source_port = 6697; }},
    {"multicast-destination", "to the multicast group", unicast,
     [](Guard&, RawPacket& packet) { packet.unicast = false; }},
    {"unicast-destination", "to the target's own address", multicast,
     [](Guard&, RawPacket& packet) { packet.unicast = true; }},
    {"header", "with another Version", multicast, [](Guard&, RawPacket& packet) { packet.version = 3; }},
    {"first-tlv", "with another first TLV", multicast,
     [](Guard&, RawPacket& packet) { packet.body.front() = ack_request(0); }},
    {"last-octet", "with another last octet", multicast,
     [](Guard&, RawPacket& packet) { packet.body.back().body.back() ^= 1; }},
};

// link0 has key_a, link1 has key_b and link2 has none.
struct MixedKeys : Guard {
  MixedKeys(Bed& its_bed, Notebook& its_notebook) : Guard(prepared(its_bed), its_notebook) {}

  static Bed& prepared(Bed& its_bed) {
    use_keys(its_bed, {key_a});
    its_bed.setup().interfaces.at(link1).keys = {key_b};
    its_bed.setup().interfaces.at(link2).keys = {};
    its_bed.journal().tell("Its link1 has another key instead, and its link2 has none");
    return its_bed;
  }
};

struct TwoKeys {
  std::string_view name;
  std::string_view words;
  Keys keys;

  void prepare(Bed& bed) const { use_keys(bed, keys); }
};

const std::vector<TwoKeys> key_sets{
    {"two-keys", "two keys", {key_a, key_b}},
    {"two-algorithms", "keys for two algorithms", {blake2s_key, key_a}},
    {"four-keys", "four keys", {key_a, key_b, KeySetup::numbered(4), KeySetup::numbered(5)}}};

void must_agree_on_macs(Script& it, const KeySetup& key) {
  it.bed.rely_on(Basic::acquires);
  Neighbour& peer = it.bed.stranger(link0);
  it.must(signs_with(it.bed, {key}));
  peer.greet();
  it.must(peer.is_heard());
}

using MacOverIpv4 = With<Script, Feature::ipv4_transport, Feature::mac>;

}  // namespace

CASES(Script, algorithms, "rfc8967/4.1/{}", "The target signs with {}, and takes a neighbour that does",
      fmt::format("{} 8967-4.1-pseudo-header 8967-4.1-coverage", row.requirement)) {
  must_agree_on_macs(*this, row.key);
}

CASE(MacOverIpv4, "rfc8967/4.1/ipv4-pseudo-header", "Over IPv4, a MAC covers addresses of four octets",
     "8967-4.1-pseudo-header") {
  must_agree_on_macs(*this, key_a);
}

CASES(Script, odd_keys, "rfc8967/4.1/key-{}", "{} gives the right MACs", "8967-4.1-hmac-sha256") {
  must_agree_on_macs(*this, row.key);
}

CASES(Guard, algorithms, "rfc8967/4.1/every-length-with-{}",
      "With {}, a packet is accepted wherever it ends in a block of the hash", "8967-4.1-coverage") {
  const auto step = bed.journal().summarise(
      "Expect the target to accept probes with 0 to 129 octets of padding, and a full one. Fail otherwise");
  std::vector<std::size_t> sizes(130);
  std::iota(sizes.begin(), sizes.end(), 0);
  sizes.push_back(max_packet_size(bed.transport(), bed.mtu(link0)) - peer.overhead() -
                  probe().bytes().size());
  for (const std::size_t size : sizes) {
    RawPacket packet = probe();
    std::ranges::copy(padding(size), std::back_inserter(packet.body));
    must(accepts(packet));
  }
}

CASES(Guard, alterations, "rfc8967/4.1/mac-covers-{}", "A MAC that was made for a packet {} is wrong",
      "8967-4.1-pseudo-header 8967-4.1-coverage 8967-4.3-wrong-mac-dropped") {
  RawPacket packet = probe(row.cast);
  packet.body.push_back(peer.pc());
  packet.body.push_back(padn(1));
  RawPacket other = packet;
  row.alter(*this, other);
  packet.trailer = {peer.mac_for(other, key_a)};
  packet.as_is = true;
  must(drops(packet));
  packet.trailer = {};
  control(accepts(peer.sealed(packet)));
}

CASE(MixedKeys, "rfc8967/3.1/keys-belong-to-interface", "A key counts on its own interface only",
     "8967-3.1-keys-per-interface") {
  Neighbour& other = bed.stranger(link1);
  must(accepts(other, probe()));
  std::swap(peer.signer.keys, other.signer.keys);
  must(drops(other, probe()));
  must(drops(peer, probe()));
}

CASE(MixedKeys, "rfc8967/3.1/interface-without-keys-open",
     "Routes pass between an interface with keys and one without", "8967-3.1-keys-per-interface") {
  Neighbour& open = bed.stranger(link2);
  open.greet();
  must(open.is_heard());
  bed.require_relaying();
  open.announce(prefix_a);
  peer.announce(prefix_b);
  must(peer.learns(prefix_a));
  must(open.learns(prefix_b));
}

CASES(Guard, key_sets, "rfc8967/3.1/{}", "With {}, the target signs with all and accepts any one",
      "8967-3.1-keys-per-interface 8967-4.2-mac-per-key 8967-4.3-any-match-passes") {
  must(signs_with(bed, row.keys).under("8967-4.2-mac-per-key"));
  const KeySetup unknown = KeySetup::numbered(9);
  for (const KeySetup& key : row.keys) {
    for (const Keys& keys : {Keys{key}, Keys{unknown, key}}) {
      peer.signer.keys = keys;
      must(accepts(probe()).under("8967-4.3-any-match-passes"));
    }
  }
  peer.signer.keys = {unknown};
  must(drops(probe()));
}

CASE(Guard, "rfc8967/3.2/counters-kept-per-neighbour", "One neighbour's PC does not hold back another's",
     "8967-3.2-state-per-neighbour") {
  Neighbour& twin = bed.newcomer(link0);
  twin.signer.index = peer.signer.index;
  twin.greet();
  control(twin.is_heard());
  control(accepts_pc(1'000'000));
  must(accepts(twin, probe()));
}

CASE(Guard, "rfc8967/3.2/trust-not-shared-on-link",
     "One neighbour's Index does not vouch for another address",
     "8967-3.2-state-per-neighbour 8967-4.3-unknown-index-dropped") {
  Neighbour& twin = bed.newcomer(link0);
  twin.habits.answers_challenges = false;
  twin.signer = peer.signer;
  must(drops(twin, probe()));
}

CASE(Guard, "rfc8967/3.2/trust-not-shared-between-links",
     "A packet that is copied to another link is not accepted there",
     "8967-3.2-state-per-neighbour 8967-4.3-unknown-index-dropped") {
  bed.require_outside(Mode::ipv4_transport);
  Neighbour& copier = bed.newcomer(link1);
  copier.habits.answers_challenges = false;
  copier.port().link_local = peer.address();
  RawPacket packet = probe();
  packet.body.push_back(peer.hello());
  packet = peer.sign(packet);
  must(drops(copier, packet));
  must(peer.never_hears(an_ack(load<std::uint16_t>(packet.body.front().body, 2))));
  control(accepts(packet));
}

}  // namespace babelspec::script
