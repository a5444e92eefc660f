// Sections 3, 7.3 and 7.4: every table and request tells apart two routes that differ in their source prefix.

#include "conformance/cases/fixtures/sourced.hpp"

namespace babelspec::script {
namespace {

// The source prefixes of two routes to one destination, as a subnet and a length. A length of 0 is none.
struct Twins {
  struct Source {
    int subnet = 0;
    unsigned plen = 0;

    RouteName route(const Script& it) const {
      return {it.prefix_a, plen == 0 ? std::nullopt : std::optional(it.ipv6(subnet, plen))};
    }
  };

  std::string_view name;
  std::string_view words;
  Source first;
  Source second;
};

const std::vector<Twins> twins{
    {"beside-plain", "a source-specific route beside a plain one", {}, {0x5a00, 56}},
    {"plain-beside", "a plain route beside a source-specific one", {0x5a00, 56}, {}},
    {"other-source",
     "a route whose source prefix differs from another's in one bit",
     {0x5a00, 56},
     {0x5b00, 56}},
    {"longer-source",
     "a route whose source prefix differs from another's in length",
     {0x5a00, 56},
     {0x5a00, 57}},
};

}  // namespace

CASES(Sourced, twins, "rfc9079/3.2/route-{}", "One neighbour can have {}",
      "9079-3.2-routes-by-pair 9079-5-absent-source-is-empty") {
  const RouteName first = row.first.route(*this);
  const RouteName second = row.second.route(*this);
  establish(peer, first);
  peer.announce(second, {.metric = 5000, .origin = origin_b});
  must(
      observer.learns(a_route(second).from(origin_b).metric_at_least(5000)).under("9079-3.2-routes-by-pair"));
  must(observer.keeps(a_route(first).from(origin_a).metric_below(5000), bed.cycle())
           .under("9079-3.2-routes-by-pair"));
}

CASES(Sourced, twins, "rfc9079/3.2/selection-{}", "A better route does not displace {}",
      "9079-3.2-routes-by-pair") {
  const RouteName second = row.second.route(*this);
  establish(peer, second, {.metric = 5000});
  rival.announce(row.first.route(*this), {.origin = origin_b});
  must(observer.learns(row.first.route(*this)));
  must(observer.keeps(a_route(second).from(origin_a), bed.cycle()));
}

CASES(Sourced, twins, "rfc9079/3.1/feasibility-{}", "The other's feasibility distance does not bind {}",
      "9079-3.1-sources-by-pair") {
  establish(peer, row.first.route(*this));
  const RouteName second = row.second.route(*this);
  rival.announce(second, {.metric = 5000, .seqno = Seqno{900}});
  must(observer.learns(second));
}

CASES(Sourced, twins, "rfc9079/7.2/retraction-{}", "A retraction takes away only {}",
      "9079-5.1-updates 9079-3.2-routes-by-pair") {
  const RouteName first = row.first.route(*this);
  const RouteName second = row.second.route(*this);
  establish(peer, first);
  establish(peer, second);
  peer.retract(second);
  must(observer.loses(second));
  must(observer.keeps(first, bed.patience()));
}

CASES(Sourced, twins, "rfc9079/7.3/request-{}", "Asked for {}, which it lacks, the target retracts just that",
      "9079-7.3-route-request") {
  bed.rely_on(Basic::answers);
  const RouteName second = row.second.route(*this);
  establish(peer, row.first.route(*this));
  observer.send(route_request(second));
  must(observer.hears(a_retraction(second), bed.cycle()));
  must(observer.keeps(row.first.route(*this)));
}

CASES(Sourced, twins, "rfc9079/7.4/forwarding-{}", "A Seqno Request follows {}",
      "9079-7.4-seqno-request 9079-5.1-requests") {
  const RouteName second = row.second.route(*this);
  // The other's seqno would satisfy the request.
  establish(rival, row.first.route(*this), {.seqno = usual_seqno + 5});
  establish(peer, second);
  ask(seqno_request(second, origin_a, usual_seqno + 1));
  must(peer.hears(a_seqno_request(second).seqno(usual_seqno + 1)));
  must(rival.never_hears(from_any_source<SeqnoRequest>(TlvType::seqno_request, prefix_a)));
}

CASES(Sourced, twins, "rfc9079/3.3/pending-{}",
      "A request that is pending for the other does not hold back one for {}", "9079-3.3-requests-by-pair") {
  const RouteName first = row.first.route(*this);
  const RouteName second = row.second.route(*this);
  establish(peer, first);
  establish(peer, second);
  ask(seqno_request(first, origin_a, usual_seqno + 1));
  control(peer.hears(a_seqno_request(first)));
  ask(seqno_request(second, origin_a, usual_seqno + 1));
  must(peer.hears(a_seqno_request(second)));
}

CASE(Sourced, "rfc9079/3.1/unfeasible-route-refused", "A source-specific route has a feasibility distance",
     "9079-3.1-sources-by-pair") {
  establish(peer, route);
  rival.announce(route, {.metric = 5000});
  peer.retract(route);
  must(observer.never_learns(a_route(route).metric_at_least(5000), bed.patience()));
  rival.announce(route, {.metric = 5000, .seqno = usual_seqno + 1});
  control(observer.learns(a_route(route).metric_at_least(5000)));
}

CASE(Sourced, "rfc9079/7.3/request-answered",
     "A request for a source-specific route is answered with that route", "9079-7.3-route-request") {
  establish(peer, route);
  bed.wait(bed.patience());
  must(at_least_once(3, [&](int /*trial*/) {
    bed.wait(bed.update_interval() / 20);
    observer.send(route_request(route));
    return observer.hears(a_route(route), quiet_window());
  }));
}

CASE(Sourced, "rfc9079/7.4/satisfied-request-answered",
     "A Seqno Request that a source-specific route satisfies is answered", "9079-7.4-seqno-request") {
  establish(peer, route);
  bed.wait(bed.patience());
  must(at_least_once(3, [&](int /*trial*/) {
    ask(seqno_request(route, origin_a, usual_seqno));
    return observer.hears(a_route(route), quiet_window());
  }));
}

CASE(Sourced, "rfc9079/7.4/reply-passed-on", "The reply to a forwarded request is passed on at once",
     "9079-7.4-seqno-request") {
  establish(peer, route);
  must(at_least_once(3, [&](int trial) {
    ask(seqno_request(route, origin_a, usual_seqno + trial));
    control(peer.hears(a_seqno_request(route).seqno(usual_seqno + trial)));
    peer.announce(route, {.seqno = usual_seqno + trial});
    return observer.hears(a_route(route).seqno(usual_seqno + trial), bed.hello_interval());
  }));
}

}  // namespace babelspec::script
