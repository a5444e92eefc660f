// Section 5: a source-specific route's life, and wildcards.

#include "conformance/cases/fixtures/bulk.hpp"
#include "conformance/cases/fixtures/sourced.hpp"

namespace babelspec::script {
namespace {

struct SourcedOwner : With<Script, Feature::source_specific, Feature::origination> {
  using With::With;

  Bed& prepared() {
    bed.setup().originated_specific = {{own.prefix, *own.source}};
    bed.journal().tell("The target is configured to announce " + own.text());
    bed.require_relaying();
    return bed;
  }

  const RouteName own{prefix_a, ipv6(0x5a00, 56)};
  Neighbour& asker = prepared().neighbour(link0);
};

struct Dumping : Sourced {
  using Sourced::Sourced;

  // How many Updates for the route come in four update intervals, with this request eight times in each.
  double count_with(const RouteName& name, const std::optional<RawTlv>& request) {
    const Mark start = bed.here();
    for (int count = 0; count < 32; ++count, bed.wait(bed.update_interval() / 8)) {
      if (request) observer.send(*request);
    }
    return static_cast<double>(observer.heard(a_route(name), start).size());
  }
};

using SourcedBulk = With<Bulk, Feature::source_specific>;

}  // namespace

CASE(Sourced, "rfc9079/5.1/route-passed-on",
     "A source-specific route is passed on with its source prefix, and only with it",
     "9079-5.1-updates 9079-7.1-format") {
  peer.announce(route, {.seqno = {77}, .origin = origin_b});
  must(observer.learns(a_route(route).from(origin_b).seqno({77}).metric_at_least(usual_metric)));
  must(observer.never_learns(prefix_a));
}

CASE(Sourced, "rfc9079/5.1/route-advertised-periodically",
     "A source-specific route is in every periodic update", "9079-5.1-updates") {
  establish(peer, route);
  for (int round = 0; round < 3; ++round) {
    bed.wait(bed.patience());
    bed.look_back_to(bed.here());
    must(observer.hears(a_route(route), bed.cycle()));
  }
}

CASE(Sourced, "rfc9079/5.1/loss-announced",
     "The loss of a source-specific route is announced unasked, with its source prefix",
     "9079-5.1-updates 8966-3.7.2-retraction-triggered") {
  establish(peer, prefix_a);
  establish(peer, route);
  bed.wait(bed.patience());
  peer.retract(route);
  must(observer.never_hears(a_retraction(prefix_a)));
  should(observer.hears(a_retraction(route)));
}

CASE(Sourced, "rfc9079/5.1/route-expires", "A source-specific route that is not refreshed expires",
     "9079-5.1-updates") {
  establish(peer, route, {.interval = Interval::of(4s)});
  peer.forget(route);
  must(observer.loses(route, 1min));
}

CASE(Sourced, "rfc9079/5.1/route-lost-with-neighbour",
     "When a neighbour falls silent, its source-specific route gives way to another", "9079-5.1-updates") {
  establish(peer, route);
  rival.announce(route, {.metric = 5000, .origin = origin_b, .interval = rarely});
  peer.pause_hellos(1s, peer.hello());
  must(observer.learns(a_route(route).from(origin_b), 1min));
}

CASE(Sourced, "rfc9079/5.1/own-requests-name-source",
     "When it starves, the target asks for the route with its source prefix", "9079-5.1-requests") {
  establish(peer, route);
  rival.announce(route, {.metric = usual_metric + 1});
  bed.wait(1s);
  rival.announce(route, {.metric = 5000});
  bed.wait(bed.patience());
  peer.retract(route);
  // Whether it asks without this reminder is judged for plain routes.
  bed.wait(1s);
  rival.transmit({{router_id(origin_a), update(route).metric(5000)}});
  must(rival.hears(a_seqno_request(route).from(origin_a)));
  must(bed.never_hears(a_seqno_request(prefix_a), bed.patience()));
}

CASE(Sourced, "rfc9079/5.1/refresh-names-source",
     "A request to refresh a source-specific route has its source prefix", "9079-5.1-requests") {
  peer.habits.answers = false;
  establish(peer, route, {.interval = Interval::of(20s)});
  peer.forget(route);
  skip_unless(peer.hears(from_any_source<RouteRequest>(TlvType::route_request, prefix_a), 2min),
              "the target does not ask for a route that is about to expire");
  must(peer.hears(a_route_request(route), 2min));
}

CASE(SourcedOwner, "rfc9079/5.1/own-route-announced",
     "A source-specific route of the target's own is announced as such", "9079-5.1-updates") {
  must(asker.learns(own));
  must(asker.never_learns(prefix_a));
}

CASE(SourcedOwner, "rfc9079/7.4/own-seqno-increased",
     "A Seqno Request for the target's own source-specific route raises its seqno",
     "9079-7.4-seqno-request") {
  bed.rely_on(Basic::raises_seqno);
  const Update first = control(asker.learns(own))->as<Update>();
  asker.send(seqno_request(own, *first.router_id, first.seqno + 1));
  must(asker.learns(a_route(own).seqno(first.seqno + 1)));
}

CASE(Sourced, "rfc9079/5.2/wildcard-retracts-all",
     "A wildcard retraction takes away source-specific routes too", "9079-5.2-wildcard-retracts-all") {
  const RouteName other{prefix_a, source_b};
  const RouteName spared{prefix_b, source_a};
  for (const RouteName& name : {route, other}) establish(peer, name, {.interval = rarely});
  establish(rival, spared);
  peer.habits.answers = false;
  peer.send(wildcard_retraction());
  control(observer.loses(canary));
  must(observer.loses(route));
  must(observer.loses(other));
  must(observer.keeps(spared));
}

CASE(Sourced, "rfc9079/5.2/specific-wildcard-retraction-ignored",
     "A wildcard retraction with a source prefix is ignored",
     "9079-5.2-specific-wildcard-retraction-ignored") {
  establish(peer, route);
  peer.habits.answers = false;
  for (const RawSubTlv& source : {source_prefix(source_a), source_prefix(ipv4_a), sub_tlv(128, {0})}) {
    peer.send(wildcard_retraction().with(source));
    must(observer.keeps(route, bed.patience()));
    must(observer.keeps(canary));
  }
  peer.send(wildcard_retraction());
  control(observer.loses(canary));
}

CASE(Dumping, "rfc9079/5.2/dump-has-specific-routes",
     "A wildcard request draws source-specific routes as it does others", "9079-5.2-dump-has-all") {
  establish(peer, route);
  const double unprompted = count_with(canary, std::nullopt);
  const double prompted = count_with(canary, wildcard_request());
  if (prompted < unprompted + 3) skip("the target shows no reaction to a wildcard request");
  should(at_least("a number of Updates for that route", count_with(route, wildcard_request()),
                  (unprompted + prompted) / 2));
}

CASE(Dumping, "rfc9079/5.2/specific-wildcard-request-ignored",
     "A wildcard request with a source prefix is ignored", "9079-5.2-specific-wildcard-request-ignored") {
  establish(peer, route);
  const double unprompted = std::max(4.0, count_with(route, std::nullopt));
  const double prompted = count_with(route, wildcard_request());
  if (prompted < unprompted + 5) skip("the target shows no reaction to a proper wildcard request");
  bed.wait(bed.patience());
  must(at_most("a number of Updates for a route",
               count_with(route, wildcard_request().with(source_prefix(source_a))),
               (unprompted + prompted) / 2)
           .given(fmt::format("({} are usual, and proper requests drew {})", unprompted, prompted)));
}

CASE(SourcedBulk, "rfc9079/7.2/full-packets",
     "A large dump of source-specific routes is whole and within the MTU",
     "9079-5.1-updates 8966-4-size-limit") {
  offer_routes();
  must(packets_fit());
  must(passes_all_on().under("9079-5.1-updates"));
}

}  // namespace babelspec::script
