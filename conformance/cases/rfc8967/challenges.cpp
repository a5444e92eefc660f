// Sections 4.3.1, 6.3 and 6.4: challenges in both directions.

#include "conformance/cases/fixtures/guard.hpp"

namespace babelspec::script {
namespace {

// What section 4.3.1.2 calls a few.
constexpr Duration few_seconds = 5s;

struct Challenger : Guard {
  using Guard::Guard;

  static RawPacket challenge(const Bytes& nonce) {
    return {.body = {challenge_request(nonce)}, .unicast = true};
  }

  Observation answers(Neighbour& asker, const Bytes& nonce) {
    bed.wait(bed.patience());  // Past any limit on the rate of replies.
    asker.send(challenge(nonce));
    return asker.hears(a_challenge_reply(nonce).by_unicast());
  }

  // How many such TLVs come in 3 s with a provocation every 10 ms, and in the moment after.
  double count_under(const Pattern& pattern, const std::string& words,
                     const std::function<void(int)>& provoke) {
    peer.habits.answers_challenges = false;
    bed.wait(bed.patience());
    const auto step = bed.journal().summarise(words + ", 300 times in 3 s");
    const Mark start = bed.here();
    for (int count = 0; count < 300; ++count, bed.wait(10ms)) provoke(count);
    bed.wait(100ms);
    const auto during = static_cast<double>(bed.heard(pattern, start).size());
    // What is merely put off still counts against having any limit.
    bed.wait(few_seconds);
    control(at_least("a number of those", total = static_cast<double>(bed.heard(pattern, start).size()), 1));
    return during;
  }

  void judge_rate(const std::string& what, double during) const {
    must(at_most("a number of " + what, total, 150).given("for 300 packets in 3 s"));
    should(at_most("a number of " + what, during, 12).given("in 3 s"));
  }

  const Heard& last_challenge() const {
    const HeardList all = peer.heard(a_challenge_request(), {});
    control({!all.empty(), "a Challenge Request", "none"});
    return *all.back();
  }

  // The challenge that it has just drawn is still the last.
  void wait_unchallenged(Duration time) {
    bed.look_back_to(bed.here());
    skip_unless(peer.never_hears(a_challenge_request(), time), "the target repeats its challenge unprompted");
  }

  double total = 0;
};

struct NonceSize {
  std::string_view name;
  std::string_view words;
  Bytes nonce;
};

const std::vector<NonceSize> nonces{{"empty", "no octets", {}},
                                    {"shortest", "one octet", some_octets(1)},
                                    {"zero", "zeros", Bytes(10)},
                                    {"longest", "192 octets", some_octets(192)}};

struct WrongNonce {
  std::string_view name;
  std::string_view words;
  std::function<void(Bytes&)> spoil;
};

const std::vector<WrongNonce> wrong_nonces{
    {"first-octet", "whose first octet is wrong", [](Bytes& nonce) { nonce.front() ^= 1; }},
    {"last-octet", "whose last octet is wrong", [](Bytes& nonce) { nonce.back() ^= 1; }},
    {"shorter", "that lacks its last octet", [](Bytes& nonce) { nonce.pop_back(); }},
    {"longer", "with one more octet", [](Bytes& nonce) { nonce.push_back(0); }},
    {"empty", "that is empty", [](Bytes& nonce) { nonce.clear(); }},
};

}  // namespace

CASE(Challenger, "rfc8967/4.3.1.1/challenge-is-prompt",
     "A challenge goes to the neighbour's own address, within seconds",
     "8967-4.3.1.1-challenge-timely 8967-4.3.1.1-challenge-sent") {
  peer.habits.answers_challenges = false;
  for (int trial = 0; trial < 8; ++trial) {
    bed.wait(bed.patience());
    peer.send(signed_as(some_octets(8, trial), 0, {.unicast = trial % 2 == 0}));
    must(peer.hears(a_challenge_request().by_unicast(), few_seconds));
  }
}

CASE(Challenger, "rfc8967/4.3.1.1/unanswered-challenge-renewed",
     "A neighbour that missed a challenge is challenged again", "8967-4.3-unknown-index-challenged") {
  provoke_challenge(other_index);
  bed.wait(2s);
  peer.send(signed_as(other_index, 1, {}));
  must(peer.hears(a_challenge_request()));
}

CASE(Challenger, "rfc8967/4.3.1.1/nonces-differ", "No nonce is used twice, even across a restart",
     "8967-4.3.1.1-fresh-nonce") {
  std::set<Bytes> used;
  const auto note = [&](const Heard& heard) {
    must(judged(heard, used.insert(nonce_of(heard)).second, "a nonce that it has not sent before"));
  };
  // Only those that were answered: it may repeat one until then.
  note(last_challenge());
  for (int round = 0; round < 8; ++round) {
    if (round == 4) bed.restart();
    control(starts_over(some_octets(8, round), 1));
    note(last_challenge());
  }
}

CASE(Challenger, "rfc8967/4.3.1.1/challenges-rate-limited",
     "A stream of packets with a new Index draws few challenges",
     "8967-4.3.1.1-rate-limited 8967-4.3.1.1-default-rate") {
  const RawPacket replayed = signed_as(other_index, 0, {});
  judge_rate("challenges", count_under(a_challenge_request(), "The peer sends a packet with another Index",
                                       [&](int /*count*/) { peer.send(replayed); }));
}

CASE(Challenger, "rfc8967/4.3.1.1/limit-holds-for-changing-index",
     "A new Index in each packet does not lift the limit",
     "8967-4.3.1.1-rate-limited 8967-4.3.1.1-default-rate") {
  judge_rate("challenges",
             count_under(a_challenge_request(), "The peer sends a packet with yet another Index",
                         [&](int count) { peer.send(signed_as(some_octets(8, count), 0, {})); }));
}

CASE(Challenger, "rfc8967/4.3.1.1/limit-starves-nobody",
     "Neighbours that appear at the same moment are all acquired", "8967-4.3-unknown-index-challenged") {
  std::vector<Neighbour*> crowd(4);
  std::ranges::generate(crowd, [&] { return &bed.newcomer(link0); });
  for (Neighbour* each : crowd) each->greet(1);
  for (Neighbour* each : crowd) must(each->is_heard(1min));
}

CASE(Challenger, "rfc8967/4.3.1.1/nonce-kept-for-30-seconds", "A reply that takes 25 s still succeeds",
     "8967-4.3.1.1-challenge-sent") {
  const Bytes nonce = provoke_challenge(other_index);
  wait_unchallenged(25s);
  must(accepts(signed_as(other_index, 1, reply_with(nonce))));
}

CASE(Challenger, "rfc8967/4.3.1.2/challenge-answered",
     "A challenge is answered to its sender, within seconds",
     "8967-4.3-challenge-answered 8967-4.3.1.2-reply-timely 8967-4.3.1.2-reply-unicast "
     "8967-4.3.1.2-nonce-copied") {
  for (int trial = 0; trial < 8; ++trial) {
    const Heard& reply = *must(answers(peer, some_octets(8, trial)));
    must(between("a delay", reply.time() - bed.stimulus().time, 0us, few_seconds)
             .under("8967-4.3.1.2-reply-timely"));
  }
}

CASES(Challenger, nonces, "rfc8967/6.3/{}-nonce-copied", "A nonce of {} is copied into the reply",
      "8967-6.3-any-nonce 8967-4.3.1.2-nonce-copied") {
  control(answers(peer, some_octets(8)));
  must(answers(peer, row.nonce));
}

CASE(Challenger, "rfc8967/6.3/oversized-nonce-harmless", "A nonce of more than 192 octets does no harm",
     "8967-6.3-any-nonce") {
  for (const std::size_t size : {193, 255}) {
    peer.send(challenge(some_octets(size)));
    peer.send(reply_with(some_octets(size)));
    bed.wait(1s);
  }
  must(answers(peer, some_octets(8)));
}

CASE(Challenger, "rfc8967/4.3.1.2/stranger-answered",
     "A challenge is answered though its sender's Index is unknown", "8967-4.3-challenge-answered") {
  Neighbour& newcomer = bed.newcomer(link0);
  newcomer.habits.answers_challenges = false;
  must(answers(newcomer, some_octets(8)));
  peer.habits.answers_challenges = false;
  peer.signer.index = other_index;
  must(answers(peer, some_octets(8, 1)));
}

CASE(Challenger, "rfc8967/4.3.1.2/challenge-found-anywhere",
     "A challenge is answered wherever it stands in the body",
     "8967-4.3-challenge-answered 8967-4.3-preparse") {
  RawPacket packet = probe(unicast);
  packet.body.insert(packet.body.end(),
                     {peer.pc(), pad1(), tlv(224, {18, 0}), challenge_request(some_octets(8))});
  peer.send(peer.sealed(packet));
  must(peer.hears(a_challenge_reply(some_octets(8))));
}

CASE(Challenger, "rfc8967/4.3.1.2/one-of-several-answered",
     "Of several challenges in a packet, one at least is answered", "8967-4.3-challenge-answered") {
  RawPacket packet{.unicast = true};
  for (int count = 0; count < 6; ++count) packet.body.push_back(challenge_request(some_octets(192, count)));
  peer.send(packet);
  must(peer.hears(a_challenge_reply()));
}

CASE(Challenger, "rfc8967/4.3.1.2/challenge-with-reply",
     "A packet that holds both a reply and a challenge counts as both",
     "8967-4.3-challenge-answered 8967-4.3-reply-accepted") {
  for (const bool reply_first : {true, false}) {
    const Bytes index = some_octets(8, reply_first ? 1 : 2);
    RawPacket packet = reply_with(provoke_challenge(index));
    packet.body.insert(reply_first ? packet.body.end() : packet.body.begin(), challenge_request(index));
    must(accepts(signed_as(index, 1, packet)).under("8967-4.3-reply-accepted"));
    must(peer.hears(a_challenge_reply(index)));
  }
}

CASE(Challenger, "rfc8967/4.3.1.2/multicast-challenge-ignored",
     "A challenge to the multicast group is not answered", "8967-4.3.1.2-multicast-ignored") {
  RawPacket packet = probe(multicast);
  packet.body.push_back(challenge_request(some_octets(8)));
  peer.send(packet);
  must(peer.never_hears(a_challenge_reply()));
  control(answers(peer, some_octets(8, 1)));
}

CASE(Challenger, "rfc8967/4.3.1.2/reply-goes-first",
     "Nothing leaves the interface between a challenge and its reply", "8967-4.3.1.2-reply-first") {
  for (int trial = 0; trial < 20; ++trial) {
    bed.wait(bed.hello_interval() * 7 / 10);
    // The first request gives the target something else to send.
    peer.send({.body = {route_request(ipv6(0x100 + trial))}, .unicast = true});
    const Mark asked = bed.here();
    peer.send(challenge(some_octets(8, trial)));
    const Heard& reply = *control(peer.hears(a_challenge_reply(some_octets(8, trial))));
    const Heard& first = *peer.heard(anything(), asked).front();
    should(judged(first, first.frame == reply.frame || first.time() <= asked.time + bed.tolerance(),
                  "the Challenge Reply to be its next packet on that link"));
  }
}

CASE(Challenger, "rfc8967/4.3.1.2/replies-rate-limited", "A stream of challenges draws few replies",
     "8967-4.3.1.2-rate-limited 8967-4.3.1.2-default-rate") {
  judge_rate("replies", count_under(a_challenge_reply(), "The peer sends a challenge",
                                    [&](int count) { peer.send(challenge(some_octets(8, count))); }));
}

CASE(Challenger, "rfc8967/4.3.1.2/replies-to-replays-rate-limited",
     "A challenge that is replayed from an unknown speaker draws few replies",
     "8967-4.3.1.2-rate-limited 8967-4.3.1.2-default-rate") {
  Neighbour& ghost = bed.newcomer(link0);
  ghost.habits.answers_challenges = false;
  const RawPacket replayed = ghost.sign(challenge(some_octets(8)));
  judge_rate("replies",
             count_under(a_challenge_reply(), "An unknown speaker sends one and the same challenge",
                         [&](int /*count*/) { ghost.send(replayed); }));
}

CASE(Challenger, "rfc8967/4.3.1.2/limit-is-per-peer", "Two peers that challenge at once are both answered",
     "8967-4.3.1.2-default-rate") {
  Neighbour& other = bed.neighbour(link0);
  peer.send(challenge(some_octets(8, 1)));
  other.send(challenge(some_octets(8, 2)));
  control(peer.hears(a_challenge_reply()));
  should(other.hears(a_challenge_reply()));
}

CASE(Challenger, "rfc8967/4.3.1.3/reply-accepts-its-packet",
     "A right reply is accepted with all that its packet holds, wherever the PC stands",
     "8967-4.3-reply-accepted 8967-4.3-preparse") {
  for (int place = 0; place < 3; ++place) {
    peer.signer.index = some_octets(8, place);
    peer.signer.counter = 5 - place;
    RawPacket packet = reply_with(provoke_challenge(peer.signer.index));
    packet.body.insert(packet.body.begin() + place, peer.pc());
    must(accepts(peer.sealed(packet)));
    must(accepts(probe()));
  }
}

CASE(Challenger, "rfc8967/4.3.1.3/reply-brings-its-own-index",
     "The Index that is stored is that of the reply, not the one that drew the challenge",
     "8967-4.3-reply-accepted") {
  const Bytes nonce = provoke_challenge(other_index);
  peer.signer.index = some_octets(8);
  must(accepts(reply_with(nonce)));
  must(accepts(probe()));
  must(drops(signed_as(other_index, 1'000'000, probe())));
}

CASE(Challenger, "rfc8967/4.3.1.3/reply-needs-pc", "A right reply in a packet with no PC is dropped",
     "8967-4.3-no-pc-dropped") {
  must(drops(peer.sealed(reply_with(provoke_challenge(other_index)))));
}

CASES(Challenger, wrong_nonces, "rfc8967/4.3.1.3/wrong-nonce-{}", "A reply with a nonce {} fails",
      "8967-4.3.1.3-nonce-compared") {
  Bytes nonce = provoke_challenge(other_index);
  if (nonce.empty()) skip("the target's nonce is empty");
  row.spoil(nonce);
  must(drops(signed_as(other_index, 1, reply_with(nonce))));
  control(starts_over(other_index, 2));
}

CASE(Challenger, "rfc8967/4.3.1.3/wrong-reply-spares-nonce", "A wrong reply does not spoil the right one",
     "8967-4.3.1.3-nonce-compared") {
  const Bytes nonce = provoke_challenge(other_index);
  // Under the old Index, so that it draws no new challenge.
  control(accepts(reply_with(some_octets(std::max<std::size_t>(nonce.size(), 1)))));
  must(accepts(signed_as(other_index, 1, reply_with(nonce))));
}

CASE(Challenger, "rfc8967/4.3.1.3/unasked-reply-ignored",
     "A reply from a speaker that was never challenged proves nothing",
     "8967-4.3.1.3-unasked-reply-ignored") {
  // What an entry that was merely zeroed would match.
  const std::size_t usual = nonce_of(last_challenge()).size();
  for (const Bytes& nonce : {Bytes{}, Bytes(usual)}) {
    Neighbour& newcomer = bed.newcomer(link0);
    newcomer.habits.answers_challenges = false;
    RawPacket packet = reply_with(nonce);
    packet.body.push_back(newcomer.unicast_hello());
    must(drops(newcomer, packet));
  }
}

CASE(Challenger, "rfc8967/4.3.1.3/spent-nonce-leaves-no-blank",
     "Just after a challenge has succeeded, a nonce that is empty or zero proves nothing",
     "8967-4.3.1.3-unasked-reply-ignored") {
  for (const bool empty : {true, false}) {
    control(starts_over(some_octets(8, empty ? 1 : 2), 1));
    const Bytes spent = nonce_of(last_challenge());
    const Bytes blank(empty ? 0 : spent.size());
    if (blank != spent) must(drops(signed_as(other_index, 1, reply_with(blank))));
  }
}

CASE(Challenger, "rfc8967/4.3.1.3/nonce-belongs-to-neighbour",
     "One neighbour cannot answer another's challenge",
     "8967-4.3.1.3-unasked-reply-ignored 8967-3.2-state-per-neighbour") {
  Neighbour& other = bed.neighbour(link0);
  other.pause_hellos(10min, other.hello());
  other.pause_ihus();
  const Bytes nonce = provoke_challenge(other_index);
  other.habits.answers_challenges = false;
  other.signer.index = other_index;
  must(drops(other, reply_with(nonce)));
}

CASE(Challenger, "rfc8967/4.3.1.3/late-reply-ignored", "A reply that takes 35 s fails",
     "8967-4.3.1.3-unasked-reply-ignored") {
  const Bytes nonce = provoke_challenge(other_index);
  wait_unchallenged(35s);
  must(drops(signed_as(other_index, 1, reply_with(nonce))));
}

CASE(Challenger, "rfc8967/4.3.1.3/reply-counts-once", "A replayed reply does not turn the PC back",
     "8967-4.3.1.3-nonce-discarded") {
  const RawPacket reply = signed_as(other_index, 1, reply_with(provoke_challenge(other_index)));
  control(accepts(reply));
  control(accepts(signed_as(other_index, 2, probe(unicast))));
  should(drops(reply));
}

}  // namespace babelspec::script
