// Section 5: bringing keys in, and changing them.

#include "conformance/cases/fixtures/bulk.hpp"
#include "conformance/cases/fixtures/guard.hpp"

namespace babelspec::script {
namespace {

using Lenient = With<Script, Feature::mac, Feature::sign_only>;

struct Unchecked {
  std::string_view name;
  std::string_view words;
  Keys keys;
};

const std::vector<Unchecked> unchecked{{"unsigned", "does not sign", {}},
                                       {"wrongly-signed", "has another key", {key_b}}};

struct Keyless : Relay {
  Keyless(Bed& its_bed, Notebook& its_notebook)
      : Relay((its_bed.require_outside(Mode::mac), its_bed), its_notebook) {}
};

template <typename Fixture>
struct Rekeyed : With<Fixture, Feature::mac, Feature::key_changes> {
  using With<Fixture, Feature::mac, Feature::key_changes>::With;

  // Returns from when on the target has to use the new keys.
  Instant rekey(const Keys& keys, const std::string& change) {
    if (keys.size() > 1) this->bed.require(Feature::several_keys);
    this->bed.change_keys(keys, change);
    this->bed.wait(Bed::time_to_notice);
    return this->bed.now();
  }
};

using RekeyedRelay = Rekeyed<Relay>;
using RekeyedGuard = Rekeyed<Guard>;
using RekeyedBulk = Rekeyed<Bulk>;

}  // namespace

CASES(Lenient, unchecked, "rfc8967/5/sign-only-takes-{}",
      "When it only signs, the target takes a neighbour that {}", "8967-5-sign-only") {
  bed.rely_on(Basic::acquires);
  Neighbour& peer = bed.newcomer(link0);
  peer.signer.keys = row.keys;
  peer.greet();
  should(peer.is_heard());
}

CASE(Lenient, "rfc8967/5/sign-only-serves-strict-neighbour",
     "When it only signs, the target still gives a neighbour that checks all that it needs",
     "8967-5-sign-only 8967-4.2-mac-per-key") {
  Neighbour& peer = bed.neighbour(link0);
  must(signs_with(bed, {key_a}));
  peer.send({.body = {challenge_request(some_octets(8))}, .unicast = true});
  should(peer.hears(a_challenge_reply(some_octets(8))));
}

CASE(Keyless, "rfc8967/5/signed-neighbour-taken-without-keys",
     "With no keys, or without the extension, the target skips a neighbour's PCs, MACs and challenges",
     "8966-4.3-unknown-tlv 8966-4.2-trailer-ignored") {
  Neighbour& signer = bed.stranger(link0);
  signer.signer = {.keys = {key_a, blake2s_key}, .index = some_octets(32)};
  signer.greet();
  must(signer.is_heard());
  if (!bed.shows(prefix_a)) return;
  // An old PC means nothing to it.
  signer.signer.counter = 0;
  signer.send({.body = {challenge_request(some_octets(192)), challenge_reply({}), router_id(origin_a),
                        update(prefix_a)},
               .unicast = true});
  must(observer.learns(prefix_a));
}

CASE(RekeyedRelay, "rfc8967/5/rotation-loses-no-route",
     "A key is added and the old one removed, and no route is lost", "8967-5-keys-change") {
  const Mark start = bed.here();
  const Instant both = rekey({key_a, key_b}, "with a second key");
  peer.signer.keys = observer.signer.keys = {key_b};
  bed.wait(bed.cycle());
  should(signs_with(bed, {key_a, key_b}, both));
  rekey({key_b}, "without the first key");
  bed.look_back_to(start);
  should(observer.keeps(canary));
}

CASE(RekeyedGuard, "rfc8967/5/removed-key-refused",
     "A key that has been replaced no longer counts, and the new one does",
     "8967-4.3-wrong-mac-dropped 8967-5-keys-change") {
  const Instant changed = rekey({key_b}, "with another key");
  peer.signer.keys = {key_b};
  peer.greet();
  should(accepts(probe()));
  should(signs_with(bed, {key_b}, changed));
  peer.signer.keys = {key_a};
  must(drops(probe()));
}

CASE(RekeyedGuard, "rfc8967/5/replay-dropped-after-key-added",
     "Adding a key does not let an old packet in again", "8967-4.3-old-pc-dropped") {
  const RawPacket packet = peer.sign(probe());
  control(accepts(packet));
  peer.habits.answers_challenges = false;
  rekey({key_b, key_a}, "with a second key");
  must(drops(packet));
}

CASE(RekeyedBulk, "rfc8967/5/full-packets-after-keys-added",
     "Room is left for the MACs of keys that were added later", "8967-4.2-room-for-overhead") {
  rekey({key_a, key_b, KeySetup::numbered(4)}, "with two more keys");
  offer_routes();
  must(packets_fit());
  must(passes_all_on());
}

CASE(Keyless, "rfc8967/5/first-key-added", "Authentication can be turned on while the target runs",
     "8967-5-keys-change 8967-4.3-no-mac-dropped") {
  bed.require(Feature::reload);
  bed.rely_on(Basic::acknowledges);
  peer.signer.keys = observer.signer.keys = {key_a};
  bed.change_keys({key_a}, "with a key");
  bed.wait(Bed::time_to_notice);
  const Instant noticed = bed.now();
  should(observer.learns(canary));
  bed.wait(bed.patience());
  should(signs_with(bed, {key_a}, noticed));
  peer.send({.body = {ack_request(1)}, .unicast = true, .as_is = true});
  must(peer.never_hears(an_ack(1)));
}

}  // namespace babelspec::script
