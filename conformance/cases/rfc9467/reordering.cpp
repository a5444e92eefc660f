// Section 3: packets that arrive out of order. Both techniques are optional, so a case first finds out from
// the wire whether the target has the one that it is about.

#include "conformance/cases/fixtures/guard.hpp"

namespace babelspec::script {
namespace {

// Further than any window reaches.
constexpr std::uint32_t far = 1 << 20;

Cast opposite(Cast cast) { return cast == unicast ? multicast : unicast; }

struct Reordering : Guard {
  using Guard::Guard;

  // Moves both of the target's counters well ahead. Returns the higher, below which no PC has been used.
  std::uint32_t leap() {
    top_ += 4 * far;
    control(accepts_pc(top_ - far / 2, unicast));
    control(accepts_pc(top_, multicast));
    return top_;
  }

  void require_separate_counters() {
    skip_unless(accepts_pc(leap() - far / 4, unicast), "the target keeps one PC for multicast and unicast");
  }

  // Returns how far below the highest PC a packet is still taken, as far as the default size goes.
  std::uint32_t require_window() {
    const std::uint32_t top = leap();
    skip_unless(accepts_pc(top - 1), "the target keeps no window of PCs");
    std::uint32_t reach = 1;
    while (reach < 127 && accepts_pc(top - (2 * reach + 1))) reach = 2 * reach + 1;
    return reach;
  }

 private:
  std::uint32_t top_ = 0;
};

struct Overtaken {
  std::string_view name;
  std::string_view words;
  Cast cast;
};

const std::vector<Overtaken> overtaken{{"multicast", "multicast", multicast},
                                       {"unicast", "unicast", unicast}};

}  // namespace

CASES(Reordering, overtaken, "rfc9467/3.1/overtaken-{}-accepted",
      "A {} packet is accepted after later ones of the other kind", "9467-3.1-separate-counters") {
  std::uint32_t counter = peer.signer.counter;
  for (const std::uint32_t lead : {1U, 1000U, far}) {
    control(accepts_pc(counter + lead, opposite(row.cast)));
    should(accepts_pc(counter, row.cast));
    counter += lead + 1;
  }
}

CASES(Reordering, overtaken, "rfc9467/3.1/overtaken-{}-counts-once",
      "An overtaken {} packet cannot be replayed", "9467-3.1-compared-by-destination") {
  const std::uint32_t top = leap();
  control(accepts_pc(top + far, opposite(row.cast)));
  skip_unless(accepts_pc(top + 1, row.cast), "the target keeps one PC for multicast and unicast");
  must(drops_pc(top + 1, row.cast));
  must(drops_pc(top + far, opposite(row.cast)));
}

CASES(Reordering, overtaken, "rfc9467/3.1/reply-raises-{}-counter",
      "After a challenge, a {} packet from before it is dropped", "9467-3.1-reply-sets-both") {
  control(starts_over(other_index, 2 * far));
  must(drops_pc(far, row.cast));
  must(drops_pc(2 * far, row.cast));
  control(accepts_pc(2 * far + 1, row.cast));
}

CASES(Reordering, overtaken, "rfc9467/3.1/reply-lowers-{}-counter",
      "With a new Index, {} packets start from the reply's PC", "9467-3.1-reply-sets-both") {
  leap();
  control(starts_over(other_index, 5));
  must(accepts_pc(6, row.cast));
}

CASE(Reordering, "rfc9467/3.1.1/hop-limit-makes-no-difference",
     "A replay is dropped though its IP header has been changed", "9467-3.1.1-protected-fields-only") {
  RawPacket packet = peer.sign(probe());
  control(accepts(packet));
  packet.hop_limit = 255;
  must(drops(packet));
}

CASE(Reordering, "rfc9467/3.2/window-spans-128", "A window takes a packet that is 127 behind",
     "9467-3.2-default-size") {
  should(at_least("a number of PCs in the window", require_window() + 1, 128));
}

CASES(Reordering, overtaken, "rfc9467/3.2/late-{}-counts-once",
      "Each late {} packet within the window is accepted once",
      "9467-3.2-seen-dropped 9467-3.2-unseen-accepted") {
  const std::uint32_t reach = require_window();
  const std::uint32_t top = leap() + 1000;
  control(accepts_pc(top, row.cast));
  for (const std::uint32_t lag : {1, 2, 31, 32, 33, 63, 64, 65, 96, 127}) {
    if (lag > reach) break;
    must(accepts_pc(top - lag, row.cast).under("9467-3.2-unseen-accepted"));
    must(drops_pc(top - lag, row.cast));
  }
  must(drops_pc(top, row.cast).given("(a late packet does not lower the highest PC)"));
}

CASE(Reordering, "rfc9467/3.2/marks-move-with-window",
     "What has been seen stays seen, however far the window moves",
     "9467-3.2-window-shifted 9467-3.2-too-old-dropped") {
  require_window();
  for (const std::uint32_t shift : {1, 8, 31, 32, 33, 63, 64, 65, 126, 127, 128, 129, 256}) {
    const std::uint32_t top = leap();
    control(accepts_pc(top - 1));
    control(accepts_pc(top + shift));
    for (const std::uint32_t seen : {top - 1, top, top + shift}) must(drops_pc(seen));
  }
}

CASE(Reordering, "rfc9467/3.2/window-moves-in-clean",
     "What the window moves over is unseen, however far it moves",
     "9467-3.2-window-shifted 9467-3.2-unseen-accepted") {
  require_window();
  for (const std::uint32_t shift : {2, 32, 33, 64, 65, 128, 129, 256, 257}) {
    const std::uint32_t top = leap();
    control(accepts_pc(top - 1));
    control(accepts_pc(top + shift));
    must(accepts_pc(top + shift - 1));
  }
}

CASE(Reordering, "rfc9467/3.2/below-window-dropped",
     "A packet that is far behind is dropped, though it was never seen", "9467-3.2-too-old-dropped") {
  require_window();
  const std::uint32_t top = leap();
  for (const std::uint32_t lag : {far, far + 1, far + 64}) must(drops_pc(top - lag));
}

CASE(Reordering, "rfc9467/3.2/window-near-zero", "A window that reaches below PC 0 works like any other",
     "9467-3.2-unseen-accepted 9467-3.2-seen-dropped") {
  require_window();
  control(starts_over(other_index, 0));
  control(accepts_pc(2));
  must(accepts_pc(1).under("9467-3.2-unseen-accepted"));
  for (const std::uint32_t seen : {0, 1, 2}) must(drops_pc(seen));
}

CASES(Reordering, overtaken, "rfc9467/3.2/reply-clears-{}-window",
      "A challenge clears the marks of {} packets",
      "9467-3.2-reply-resets-window 9467-3.3-reply-resets-both") {
  require_window();
  const std::uint32_t top = leap() + 1000;
  for (const std::uint32_t counter : {top - 1, top}) control(accepts_pc(counter, row.cast));
  control(starts_over(other_index, top));
  must(drops_pc(top, row.cast));
  control(accepts_pc(top + 2, row.cast));
  must(accepts_pc(top + 1, row.cast));
  const std::uint32_t again = top + 2;
  control(starts_over(some_octets(8), again));
  should(accepts_pc(again - 1, row.cast), "to refuse what was sent before the challenge is only the safer");
}

CASE(Reordering, "rfc9467/3.3/each-kind-has-its-window",
     "Multicast and unicast packets are each reordered within their own window", "9467-3.3-two-windows") {
  require_separate_counters();
  require_window();
  const std::uint32_t low = leap() + 1000;
  const std::uint32_t high = low + far;
  control(accepts_pc(low, multicast));
  control(accepts_pc(high, unicast));
  must(accepts_pc(low - 1, multicast));
  must(accepts_pc(high - 1, unicast));
  must(drops_pc(low - 1, multicast));
  must(drops_pc(high - 1, unicast));
}

CASE(Reordering, "rfc9467/3/shuffled-packets-count-once",
     "In a shuffled stream with copies, no packet counts twice",
     "9467-3.2-seen-dropped 8967-4.3-old-pc-dropped 8967-4.3-greater-pc-accepted") {
  bed.journal().tell("The peer sends 400 probes of both kinds, some of them late and some again");
  Random& random = bed.network().random();
  const Mark start = bed.here();
  std::vector<RawPacket> made;
  std::vector<int> leaders;  // The Opaque values of those that were ahead of all others when they were sent.
  for (int count = 0; count < 400; ++count, bed.wait_until(bed.now() + 20ms)) {
    if (made.empty() || random.next() % 2 == 0) {
      for (auto held_back = random.next() % 4 + 1; held_back > 0; --held_back)
        made.push_back(peer.sign(probe(Cast{random.next() % 2 == 0})));
      leaders.push_back(load<std::uint16_t>(made.back().body.front().body, 2));
      peer.transmit(made.back());
    } else {
      peer.transmit(made[made.size() - 1 - random.next() % std::min<std::size_t>(made.size(), 200)]);
    }
  }
  bed.wait(bed.patience());
  std::set<int> answered;
  for (const Heard* heard : peer.heard(anything(), start)) {
    if (const auto* answer = heard->tlv.accepted<Ack>())
      must(judged(*heard, answered.insert(answer->opaque).second, "no probe to be acknowledged twice")
               .under("8967-4.3-old-pc-dropped"));
  }
  const auto lost = std::ranges::count_if(leaders, [&](int opaque) { return !answered.contains(opaque); });
  must(at_most("a number of unanswered probes with the highest PC so far", static_cast<double>(lost), 0)
           .under("8967-4.3-greater-pc-accepted"));
}

}  // namespace babelspec::script
