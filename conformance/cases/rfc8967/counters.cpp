// Sections 4.3 and 6.2: the PC and the Index of a packet that has passed the MAC test.

#include "conformance/cases/fixtures/guard.hpp"
#include "conformance/cases/fixtures/relay.hpp"

namespace babelspec::script {
namespace {

struct Destination {
  std::string_view name;
  std::string_view words;
  Cast cast;
};

const std::vector<Destination> destinations{{"multicast", "multicast", multicast},
                                            {"unicast", "unicast", unicast}};

// Each PC is greater than the one before.
struct Ascent {
  std::string_view name;
  std::string_view words;
  std::vector<std::uint32_t> counters;
};

const std::vector<Ascent> ascents{
    {"from-zero", "from 0", {0, 1, 2}},
    {"across-octets", "from one octet into the next", {0xff, 0x100, 0xffff, 0x10000, 0xffffff, 0x1000000}},
    {"across-the-sign", "past 2^31", {0x7ffffffe, 0x7fffffff, 0x80000000, 0x80000001}},
    {"by-leaps", "by any amount", {1, 3, 131, 1000, 66'536, 0xc0000000}},
    {"to-the-end", "up to 2^32 - 1", {0xfffffffd, 0xfffffffe, 0xffffffff}},
};

struct IndexChange {
  std::string_view name;
  std::string_view words;
  Bytes before;
  Bytes after;
};

Bytes but_for(Bytes octets, std::size_t position) {
  octets.at(position) ^= 1;
  return octets;
}

const std::vector<IndexChange> index_changes{
    {"first-octet", "differs in its first octet", some_octets(8), but_for(some_octets(8), 0)},
    {"last-octet", "differs in the last of 32 octets", some_octets(32), but_for(some_octets(32), 31)},
    {"after-zero", "differs only behind a zero octet", {0, 1}, {0, 2}},
    {"shorter", "is the start of the old one", some_octets(8), some_octets(7)},
    {"longer", "is the old one and a zero", {1, 2, 3, 4}, {1, 2, 3, 4, 0}},
    {"emptied", "is empty", some_octets(8), {}},
    {"filled", "follows an empty one", {}, some_octets(8)},
};

struct IndexSize {
  std::string_view name;
  std::string_view words;
  std::size_t size;
};

const std::vector<IndexSize> index_sizes{{"empty", "An empty Index", 0},
                                         {"shortest", "An Index of one octet", 1},
                                         {"longest", "An Index of 32 octets", 32}};

using RelayWithKeys = With<Relay, Feature::mac>;

}  // namespace

CASE(Guard, "rfc8967/4.3/packet-without-pc-dropped", "A packet with a right MAC but no PC is dropped",
     "8967-4.3-no-pc-dropped") {
  must(drops(peer.sealed(probe(multicast))));
  must(drops(peer.sealed(probe(unicast))));
}

CASE(Guard, "rfc8967/4.3/pc-in-trailer-does-not-count",
     "A PC in the trailer, which no MAC covers, does not count", "8967-4.3-no-pc-dropped") {
  RawPacket packet = probe();
  packet.trailer = {peer.pc()};
  must(drops(peer.sealed(packet)));
}

CASE(Guard, "rfc8967/4.3/hidden-pc-does-not-count", "A PC inside another TLV does not count",
     "8967-4.3-no-pc-dropped") {
  for (const std::uint8_t type : Bytes{1, 224}) {
    RawPacket packet = probe();
    packet.body.push_back(tlv(type, peer.pc().bytes()));
    must(drops(peer.sealed(packet)));
  }
}

CASE(Guard, "rfc8967/4.3/short-pc-does-not-count", "A PC TLV of less than four octets does not count",
     "8967-4.3-no-pc-dropped") {
  // With an empty Index, the octets that follow would make it a good one.
  control(starts_over({}, 1));
  for (const std::size_t length : {0, 3}) {
    RawPacket packet = probe();
    packet.body.push_back(pc(0x01000000, {}).cut_to(length));
    packet.body.push_back(padn(4));
    must(drops(peer.sealed(packet)));
  }
}

CASE(Guard, "rfc8967/4.3/pc-found-anywhere", "The PC may stand anywhere in the body", "8967-4.3-preparse") {
  for (const RawTlv& other : {pad1(), padn(0), padn(255), tlv(224, {17, 4})}) {
    for (std::size_t place = 0; place < 3; ++place) {
      RawPacket packet = probe();
      packet.body.insert(packet.body.begin(), other);
      packet.body.insert(packet.body.begin() + static_cast<int>(place), peer.pc());
      must(accepts(peer.sealed(packet)));
    }
  }
}

CASE(Guard, "rfc8967/4.3/second-pc-spoils-nothing", "A good PC stands, whatever PC follows it",
     "8967-4.3-first-pc-only") {
  const Bytes index = peer.signer.index;
  for (const RawTlv& second :
       {pc(peer.signer.counter - 1, index), pc(0, other_index), pc(0xffffffff, index)}) {
    RawPacket packet = probe();
    packet.body.insert(packet.body.end(), {peer.pc(), second});
    must(accepts(peer.sealed(packet)));
  }
  must(accepts(probe()).given("(the second PC is not the one to store)"));
}

CASE(Guard, "rfc8967/4.3/second-pc-saves-nothing", "An old PC stands, whatever PC follows it",
     "8967-4.3-first-pc-only") {
  RawPacket packet = probe();
  packet.body.push_back(pc(peer.signer.counter - 1, peer.signer.index));
  must(drops(packet));
}

CASES(Guard, destinations, "rfc8967/4.3/{}-replay-dropped",
      "A copy of the last {} packet is dropped, with no challenge",
      "8967-4.3-old-pc-dropped 8967-4.3-old-pc-not-challenged 9467-3.1-compared-by-destination") {
  const RawPacket packet = peer.sign(probe(row.cast));
  control(accepts(packet));
  bed.wait(bed.patience());
  must(drops(packet));
  must(peer.never_hears(a_challenge_request()).under("8967-4.3-old-pc-not-challenged"));
}

CASES(Guard, destinations, "rfc8967/4.3/older-{}-replay-dropped",
      "A copy of any earlier {} packet is dropped", "8967-4.3-old-pc-dropped 9467-3.2-too-old-dropped") {
  const std::uint32_t old = peer.signer.counter;
  control(accepts_pc(old, row.cast));
  for (const std::uint32_t lead : {1U, 127U, 128U, 256U, 0x10000U, 0x80000000U, 0xf0000000U}) {
    control(accepts_pc(old + lead, row.cast));
    must(drops_pc(old, row.cast));
  }
}

CASE(Guard, "rfc8967/4.3/replay-does-not-turn-pc-back", "A dropped packet does not lower the stored PC",
     "8967-4.3-old-pc-dropped") {
  for (const std::uint32_t counter : {10'000, 20'000, 30'000}) control(accepts_pc(counter));
  control(drops_pc(10'000));
  must(drops_pc(20'000));
}

CASES(Guard, ascents, "rfc8967/4.3/pc-rises-{}", "A PC may rise {}",
      "8967-4.3-greater-pc-accepted 8967-4.3-reply-accepted") {
  must(starts_over(other_index, row.counters.front()));
  for (const std::uint32_t counter : std::span(row.counters).subspan(1))
    must(accepts_pc(counter, unicast).under("8967-4.3-greater-pc-accepted"));
}

CASE(Guard, "rfc8967/4.3/pc-does-not-wrap", "After 2^32 - 1, a PC of 0 takes a new Index",
     "8967-4.3-old-pc-dropped 8967-4.2-fresh-index-on-overflow 8967-4.3-reply-accepted") {
  control(starts_over(some_octets(8), 0xfffffffe));
  control(accepts_pc(0xffffffff));
  must(drops_pc(0));
  must(drops_pc(1));
  must(drops_pc(0xffffffff));
  must(starts_over(other_index, 1).under("8967-4.3-reply-accepted"));
}

CASES(Guard, index_sizes, "rfc8967/4.3/first-packet-with-{}-index-challenged",
      "{} from an unknown speaker is challenged, and its packet dropped",
      "8967-4.3-unknown-index-dropped 8967-4.3-unknown-index-challenged 8967-3.2-state-per-neighbour") {
  Neighbour& newcomer = bed.newcomer(link1);
  newcomer.habits.answers_challenges = false;
  newcomer.signer.index = Bytes(row.size);  // As an entry that was merely zeroed would have it.
  must(drops(newcomer, probe()));
  must(newcomer.hears(a_challenge_request()).under("8967-4.3-unknown-index-challenged"));
  must(drops(newcomer, probe()).given("(the challenge has not been answered)"));
}

CASES(Guard, index_changes, "rfc8967/4.3/new-index-{}", "An Index that {} is a new one",
      "8967-4.3-unknown-index-dropped 8967-4.3-unknown-index-challenged") {
  control(starts_over(row.before, 1));
  bed.wait(bed.patience());
  must(drops(signed_as(row.after, 2, probe())));
  must(peer.hears(a_challenge_request()).under("8967-4.3-unknown-index-challenged"));
  must(drops(signed_as(row.after, 3, probe())).given("(the challenge has not been answered)"));
}

CASE(Guard, "rfc8967/4.3/index-holds-during-challenge",
     "A replayed packet with another Index does not cut a neighbour off", "8967-4.3-greater-pc-accepted") {
  provoke_challenge(other_index);
  peer.send(signed_as(other_index, 0xffffffff, {}));
  must(accepts(probe()));
}

CASE(Guard, "rfc8967/4.3/former-index-dropped", "Once a new Index is proved, the former one is unknown",
     "8967-4.3-unknown-index-dropped 8967-4.3-reply-accepted") {
  const RawPacket delayed = peer.sign(probe());
  control(starts_over(other_index, 1));
  must(drops(delayed));
}

CASES(Guard, index_sizes, "rfc8967/6.2/{}-index-accepted", "{} is valid", "8967-6.2-any-index") {
  must(starts_over(some_octets(row.size), 1));
  must(accepts(probe()));
}

CASE(Guard, "rfc8967/6.2/oversized-index-harmless", "An Index of more than 32 octets does no harm",
     "8967-6.2-any-index") {
  for (const std::size_t size : {33, 64, 251}) {
    Neighbour& vandal = bed.newcomer(link0);
    vandal.signer.index = some_octets(size);
    vandal.greet();
    bed.wait(bed.patience());
    vandal.leave();
    // Within a successful reply it would be stored.
    const Bytes nonce = provoke_challenge(other_index);
    peer.send(signed_as(some_octets(size), 1, reply_with(nonce)));
  }
  must(starts_over(some_octets(8), 1));
}

CASE(RelayWithKeys, "rfc8967/4.3/replayed-update-revives-nothing",
     "A replayed Update does not bring a route back", "8967-4.3-old-pc-dropped 8967-4.3-preparse") {
  const RawPacket packet = peer.sign({{router_id(origin_a), update(prefix_a)}});
  peer.send(packet);
  control(observer.learns(prefix_a));
  peer.send(router_id(origin_a), retraction(prefix_a));
  control(observer.loses(prefix_a));
  peer.send(packet);
  must(observer.never_learns(prefix_a));
}

}  // namespace babelspec::script
