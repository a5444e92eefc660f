// Sections 3.8.1.1 and 4.6.10: Route Requests.

#include "conformance/cases/fixtures/fork.hpp"

namespace babelspec::script {
namespace {

struct Asker : Relay {
  using Relay::Relay;

  // An answer is told from a periodic update by its timing.
  Observation answers(const RawTlv& request, const Pattern& answer) {
    return at_least_once(3, [&](int /*trial*/) {
      bed.wait(bed.update_interval() / 20);
      observer.send(request);
      return observer.hears(answer, quiet_window());
    });
  }

  void learn(const Prefix& prefix) {
    peer.announce(prefix);
    control(observer.learns(prefix));
    bed.wait(bed.patience());
  }

  // How many such TLVs the observer gets in a minute in which it sends this request every so often.
  double count_with(const Pattern& pattern, const std::optional<RawTlv>& request, Duration spacing) {
    const Mark start = bed.here();
    while (bed.now() < start.time + 4 * bed.update_interval()) {
      if (request) observer.send(*request);
      bed.wait(spacing);
    }
    return static_cast<double>(observer.heard(pattern, start).size());
  }

  double dumps_with(const std::optional<RawTlv>& request, Duration spacing) {
    return count_with(a_route(advertised()), request, spacing);
  }

  // Four are promised. Jitter can leave one minute with three and the next with five.
  double unprompted_dumps() { return std::max(4.0, dumps_with(std::nullopt, 1s)); }
};
using Ipv4Asker = With<Asker, Feature::ipv4>;

}  // namespace

CASE(Asker, "rfc8966/3.8.1.1/request-answered", "A request for a selected route is answered with that route",
     "8966-3.8.1.1-route-request-update 8966-4.6.10-prefix") {
  must_answer(answers(route_request(advertised()), a_route(advertised())));
}

CASE(Ipv4Asker, "rfc8966/3.8.1.1/ipv4-request-answered",
     "A request for a selected IPv4 route is answered with that route",
     "8966-3.8.1.1-route-request-update 8966-4.6.10-prefix") {
  learn(ipv4_a);
  must(answers(route_request(ipv4_a), a_route(ipv4_a)));
}

CASE(Pair, "rfc8966/3.8.1.1/unknown-prefix-retracted",
     "A request for an unknown prefix is answered with a retraction",
     "8966-3.8.1.1-route-request-retraction") {
  observer.send(route_request(prefix_a));
  must_answer(observer.hears(a_retraction(prefix_a), bed.cycle()));
}

CASE(Ipv4Pair, "rfc8966/3.8.1.1/unknown-ipv4-prefix-retracted",
     "A request for an unknown IPv4 prefix is answered with a retraction",
     "8966-3.8.1.1-route-request-retraction") {
  observer.send(route_request(ipv4_a));
  must_answer(observer.hears(a_retraction(ipv4_a), bed.cycle()));
}

CASE(Asker, "rfc8966/3.8.1.1/covered-prefix-retracted",
     "A route to a shorter prefix does not satisfy a request", "8966-3.8.1.1-route-request-retraction") {
  const Prefix longer = Prefix::of(advertised().address, 65);
  observer.send(route_request(longer));
  must_answer(observer.hears(a_retraction(longer), bed.cycle()));
}

CASE(Fork, "rfc8966/3.8.1.1/lost-prefix-retracted",
     "A request for a prefix with only a retracted and an unfeasible route is answered with a retraction",
     "8966-3.8.1.1-route-request-retraction") {
  offer_unfeasible(rival, prefix_a);
  peer.retract(prefix_a);
  control(observer.loses(prefix_a));
  bed.wait(bed.patience());
  control_answer(at_least_once(3, [&](int /*trial*/) {
    observer.send(route_request(prefix_b), route_request(prefix_a));
    return observer.hears(a_retraction(prefix_b), quiet_window());
  }));
  must(observer.hears(a_retraction(prefix_a), quiet_window()));
}

CASE(Pair, "rfc8966/3.8.1.1/default-route-is-no-wildcard", "A request for ::/0 is about the default route",
     "8966-3.8.1.1-route-request-retraction 8966-4.6.10-prefix") {
  observer.send(route_request(prefix("::/0")));
  must_answer(observer.hears(an_update(prefix("::/0")), bed.cycle()));
}

CASE(Asker, "rfc8966/3.8.1.1/request-answered-across-horizon",
     "A request is answered even on the link that the route came from",
     "8966-3.8.1.1-request-across-horizon 8966-3.8.1.1-route-request-update") {
  Neighbour& link_mate = bed.neighbour(link0);
  link_mate.send(route_request(canary));
  should(link_mate.hears(an_update(canary), bed.cycle()),
         "split horizon (section 3.7.4) can be read as overriding it");
}

CASE(Pair, "rfc8966/3.8.1/reply-reaches-requester",
     "Of two neighbours on a link, the one that asked gets the reply", "8966-3.8.1-reply-destination") {
  Neighbour& other = bed.neighbour(link1);
  observer.send(route_request(prefix_a));
  other.send(route_request(prefix_b));
  control_answer(bed.hears(a_retraction(prefix_a), bed.cycle()));
  must(observer.hears(a_retraction(prefix_a), bed.cycle()));
  must(other.hears(a_retraction(prefix_b), bed.cycle()));
}

CASE(Pair, "rfc8966/3.8.1.1/request-not-forwarded", "A Route Request is not passed on",
     "8966-3.8.1.1-never-forwarded") {
  observer.send(route_request(prefix_a));
  control_answer(observer.hears(a_retraction(prefix_a), bed.cycle()));
  must(bed.never_hears(a_route_request(prefix_a), bed.patience()));
}

CASE(Asker, "rfc8966/3.8.1.1/wildcard-request-answered", "A wildcard request is answered with every route",
     "8966-3.8.1.1-wildcard-dump 8966-4.1.4-ae-wildcard") {
  if (!bed.is_stub()) learn(prefix_a);
  const Mark start = bed.here();
  const double unprompted = unprompted_dumps();
  should(at_least("a number of full dumps", dumps_with(wildcard_request(), bed.update_interval() / 8),
                  unprompted + 2)
             .given(fmt::format("({} come unasked)", unprompted)));
  if (bed.is_stub()) return;
  const auto count = [&](const Prefix& prefix) {
    return static_cast<double>(observer.heard(a_route(prefix), start).size());
  };
  should(at_least("a number of Updates for another route", count(prefix_a), count(canary) - 1));
}

CASE(Asker, "rfc8966/3.8.1.1/dumps-rate-limited", "A stream of wildcard requests does not get a dump each",
     "8966-3.8.1.1-dump-rate-limited") {
  const Duration spacing = bed.update_interval() / 100;
  should(at_most("a number of full dumps", dumps_with(wildcard_request(), spacing), 200)
             .given("for 400 requests"));
  // A router's own jitter merges requests that are as close as those.
  should(at_most("a number of full dumps", dumps_with(wildcard_request(), bed.update_interval() / 16), 60)
             .given("for 64 requests"));
}

CASE(Asker, "rfc8966/4.6.10/wildcard-with-plen-ignored", "A wildcard request with a nonzero Plen is ignored",
     "8966-4.6.10-wildcard-plen") {
  // With the octet that such a Plen calls for, so that the TLV is not merely too short.
  const RawTlv malformed = wildcard_request().plen(8).with(sub_pad1());
  // A target whose rate limit allows no dump may still greet whoever asks for one.
  for (const Pattern& reaction : {a_route(advertised()), an_ihu(observer.address())}) {
    const Duration spacing = bed.update_interval() / 8;
    const double unprompted = std::max(4.0, count_with(reaction, std::nullopt, spacing));
    const double prompted = count_with(reaction, wildcard_request(), spacing);
    if (prompted < unprompted + 5) continue;
    bed.wait(bed.patience());
    must(at_most("a number of TLVs", count_with(reaction, malformed, spacing), (unprompted + prompted) / 2)
             .given(fmt::format("that are {} ({} are usual, and proper requests drew {})", reaction.text,
                                unprompted, prompted)));
    return;
  }
  skip("the target shows no reaction to a proper wildcard request");
}

}  // namespace babelspec::script
