// Hello seqnos and addressing (RFC 8966 sections 3.4.1, 4.6.5 and 4.6.6). Complete vantage only.

#include "conformance/monitor/history.hpp"
#include "support/format.hpp"

namespace babelspec::monitor {
namespace {

// Multicast reaches a single neighbour if the link has no other.
void check_single_recipient(Scene& scene, Rule rule, std::string_view what) {
  const Packet& packet = scene.packet;
  const std::size_t recipients = packet.multicast()
                                     ? scene.network.steady_neighbours(
                                           packet.speaker(), packet.time - 2 * scene.buffering(), packet.time)
                                     : 1;
  scene.judge.check(rule, recipients <= 1,
                    [&] { return fmt::format("{} sent by multicast to {} neighbours", what, recipients); });
}

// A router under load may drop a Hello that it has already numbered, which is a loss like any other.
// Only a counter that skips every time is at fault.
void check_successor(Scene& scene, const SentHello& last, const babel::Hello& hello, SentHello& sent,
                     bool copy = false) {
  constexpr int max_gaps = 7;
  const int step = hello.seqno - last.seqno;
  sent.gaps = step > 1 ? last.gaps + 1 : 0;
  const bool held = copy || (step >= 1 && sent.gaps <= max_gaps);
  const auto seen = [&] {
    return fmt::format("{} Hello seqno {} after {}", hello.unicast ? "Unicast" : "Multicast", hello.seqno,
                       last.seqno);
  };
  scene.judge.check(Rule::hello_seqno, held, seen, last.frame);
}

bool was_steady_since(Scene& scene, const babel::Address& address, const SentHello& last) {
  const History* neighbour = scene.network.find(scene.packet.link, address);
  return neighbour != nullptr &&
         neighbour->steady_for(scene.sender, last.time - scene.buffering(), scene.packet.time);
}

void follow_unicast_hello(Scene& scene, const babel::Hello& hello, SentHello sent) {
  check_single_recipient(scene, Rule::unicast_hello_to_one, "a Unicast Hello");
  const auto addressee = scene.network.addressee(scene.packet);
  Relation* relation = addressee ? scene.network.relation(scene.sender, *addressee) : nullptr;
  if (relation == nullptr) {
    for (auto& [address, each] : scene.sender.life.relations) each.last_unicast_hello.reset();
    return;
  }
  // The counter lives in the neighbour's entry, and starts anew with it.
  if (const auto& last = relation->last_unicast_hello; last && was_steady_since(scene, *addressee, *last)) {
    check_successor(scene, *last, hello, sent);
  }
  relation->last_unicast_hello = sent;
}

// A neighbour was passed over if it misses a seqno that the sender did use.
void deliver_multicast_hello(Scene& scene, const babel::Address& address, Relation& relation,
                             const SentHello& sent) {
  auto& last = relation.last_multicast_hello;
  if (last && relation.ihu && was_steady_since(scene, address, *last)) {
    const auto seen = [&] {
      return fmt::format("{} got Multicast Hello {} and then {}", address, last->seqno, sent.seqno);
    };
    scene.judge.check(Rule::multicast_hello_to_all, sent.seqno - last->seqno <= 1, seen, last->frame);
  }
  last = sent;
}

void follow_multicast_hello(Scene& scene, const babel::Hello& hello, SentHello sent) {
  Life& life = scene.sender.life;
  const babel::Address& destination = scene.packet.datagram.destination;
  Relation* recipient =
      scene.packet.multicast() ? nullptr : scene.network.relation(scene.sender, destination);
  const int step = life.last_hello ? hello.seqno - life.last_hello->seqno : 1;
  // Sent by unicast, one Hello is many packets, and those of the one before may still be going out.
  const bool copy = !scene.packet.multicast() && (step == 0 || step == -1) &&
                    (!recipient || !recipient->last_multicast_hello ||
                     hello.seqno > recipient->last_multicast_hello->seqno);
  if (life.last_hello) check_successor(scene, *life.last_hello, hello, sent, copy);
  if (step != 1 && !copy) {
    scene.upset_sender();
    for (auto& [address, relation] : life.relations) relation.last_multicast_hello.reset();
  }
  if (!copy) life.last_hello = sent;

  if (recipient != nullptr) deliver_multicast_hello(scene, destination, *recipient, sent);
  if (!scene.packet.multicast()) return;
  scene.judge.pass(Rule::multicast_hello_to_all);
  for (auto& [address, relation] : life.relations) deliver_multicast_hello(scene, address, relation, sent);
}

}  // namespace

void follow_hello(Scene& scene, const babel::Hello& hello) {
  const SentHello sent{scene.packet.frame, scene.packet.time, hello.seqno};
  (hello.unicast ? follow_unicast_hello : follow_multicast_hello)(scene, hello, sent);
}

void follow_wildcard_ihu(Scene& scene) {
  check_single_recipient(scene, Rule::ihu_wildcard, "an IHU with AE 0");
}

}  // namespace babelspec::monitor
