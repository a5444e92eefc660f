// A working conversation in each mode that the target has, and in each pair of them.

#include "conformance/cases/fixtures/crossing.hpp"

namespace babelspec::script {
namespace {

struct Combination {
  std::string name;
  std::string words;
  std::vector<Mode> members;

  void prepare(Bed& bed) const {
    for (const ModeInfo& mode : modes) bed.require_outside(mode.mode);
    for (const Mode mode : members) bed.enter(mode);
  }
};

std::vector<Combination> singles_and_pairs() {
  std::vector<Combination> all;
  for (const ModeInfo& one : modes) {
    all.push_back({std::string(one.name), std::string(one.words), {one.mode}});
    for (const ModeInfo& other : modes) {
      // The two that need the same feature exclude each other.
      if (other.mode <= one.mode || other.feature == one.feature) continue;
      all.push_back({fmt::format("{}-and-{}", one.name, other.name),
                     fmt::format("{}, {}", one.words, other.words),
                     {one.mode, other.mode}});
    }
  }
  return all;
}

const std::vector<Combination> combinations = singles_and_pairs();

struct Conversation : TrialCrossing {
  using TrialCrossing::TrialCrossing;

  void must_answer_requests(Neighbour& asker) {
    bed.rely_on(Basic::acknowledges);
    asker.send({.body = {ack_request(7)}, .unicast = true});
    must(asker.hears(an_ack(7)).under("8966-3.3-ack-reply"));
    if (!bed.is_stub()) {
      bed.rely_on(Basic::answers);
      asker.send(route_request(prefix_b));
      must(asker.hears(a_retraction(prefix_b), bed.cycle()).under("8966-3.8.1.1-route-request-retraction"));
    }
    if (bed.is_stub() || !bed.originates(own_route())) return;
    bed.rely_on(Basic::raises_seqno);
    const Update own = asker.route(own_route()).as<Update>();
    asker.send(seqno_request(own_route(), *own.router_id, own.seqno + 1));
    must(asker.learns(a_route(own_route()).seqno(own.seqno + 1)).under("8966-3.8.1.2-own-seqno-increased"));
  }

  // A neighbour that looks for a route asks for it, which would hide that none comes by itself.
  void must_update_unasked(Neighbour& listener) {
    if (bed.is_stub() && !bed.originates(own_route())) return;
    bed.wait(bed.patience());
    bed.look_back_to(bed.here());
    must(listener.hears(a_route(bed.is_stub() ? own_route() : canary), bed.cycle())
             .under("8966-3.7.1-periodic-updates"));
  }

  // A request goes upstream, and its reply comes back. Then the route's neighbour falls silent.
  void must_relay_request(Neighbour& upstream, Neighbour& asker) {
    upstream.announce(prefix_a);
    must(asker.learns(prefix_a).under("8966-3.7-selected-routes-advertised"));
    asker.send(seqno_request(prefix_a, origin_a, usual_seqno + 1));
    must(upstream.hears(a_seqno_request(prefix_a)).under("8966-3.8.1.2-forward-feasible"));
    upstream.announce(prefix_a, {.seqno = usual_seqno + 1});
    must(asker.learns(a_route(prefix_a).seqno(usual_seqno + 1)).under("8966-3.7-selected-routes-advertised"));
    upstream.pause_hellos(1s, upstream.hello());
    must(asker.loses(prefix_a, 1min).under("8966-3.4.3-cost-infinite-without-hellos"));
  }
};

const std::string conversation_requirements =
    std::string(Crossing::requirements) +
    " 8966-3.3-ack-reply 8966-3.8.1.1-route-request-retraction 8966-3.8.1.2-own-seqno-increased"
    " 8966-3.7.1-periodic-updates 8966-3.8.1.2-forward-feasible 8966-3.4.3-cost-infinite-without-hellos";

}  // namespace

CASES(Conversation, combinations, "rfc8966/3.1/mode-{}", "The target holds a conversation {}",
      conversation_requirements) {
  Neighbour& link_mate = bed.neighbour(link1);
  must_recover();
  must_update_unasked(link_mate);
  must_converse();
  must_answer_requests(link_mate);
  if (!bed.is_stub()) must_relay_request(bed.neighbour(link0), link_mate);
}

}  // namespace babelspec::script
