// Section 6: a target that lacks the extension, or has not had it turned on. One that has it all the same
// passes too, since these ask only that nothing is taken for a plain route.

#include "conformance/cases/fixtures/sourced.hpp"

namespace babelspec::script {
namespace {

struct Unspecific : Relay {
  using Relay::Relay;

  const Prefix source = ipv6(0x5a00, 56);
};

using UnspecificKernel = With<Unspecific, Feature::forwarding_table>;

}  // namespace

CASE(UnspecificKernel, "rfc9079/6/route-serves-no-other-source",
     "A source-specific route is never installed for every source", "9079-6-unextended-ignores") {
  peer.announce({prefix_a, source});
  peer.announce(prefix_b);
  control(bed.forwards(prefix_b, peer));
  must(bed.does_not_forward(prefix_a));
}

CASE(Unspecific, "rfc9079/6/retraction-spares-plain-route",
     "A source-specific retraction leaves the plain route alone", "9079-6-unextended-ignores") {
  peer.habits.answers = false;
  peer.send(router_id(canary_origin), retraction({canary, source}));
  must(observer.keeps(canary, bed.patience()));
  peer.retract(canary);
  control(observer.loses(canary));
}

CASE(Unspecific, "rfc9079/6/wildcard-spares-plain-route",
     "A wildcard retraction with a source prefix leaves plain routes alone", "9079-6-unextended-ignores") {
  peer.habits.answers = false;
  peer.send(wildcard_retraction().with(source_prefix(source)));
  must(observer.keeps(canary, bed.patience()));
  peer.send(wildcard_retraction());
  control(observer.loses(canary));
}

CASE(Unspecific, "rfc9079/6/route-request-not-made-plain",
     "A source-specific Route Request is not answered as a plain one", "9079-6-unextended-ignores") {
  observer.send(route_request({prefix_a, source}), route_request(prefix_b));
  control_answer(observer.hears(a_retraction(prefix_b), bed.cycle()));
  must(observer.never_hears(a_retraction(prefix_a)));
}

CASE(Unspecific, "rfc9079/6/seqno-request-not-made-plain",
     "A source-specific Seqno Request is not forwarded as a plain one", "9079-6-unextended-ignores") {
  observer.send({.body = {seqno_request({canary, source}, canary_origin, usual_seqno + 1)}, .unicast = true});
  must(peer.never_hears(a_seqno_request(canary)));
  observer.send({.body = {seqno_request(canary, canary_origin, usual_seqno + 1)}, .unicast = true});
  control(peer.hears(a_seqno_request(canary)));
}

CASE(Unspecific, "rfc9079/6/ignored-update-sets-state",
     "A source-specific Update sets the default prefix for plain ones", "9079-6-unextended-ignores") {
  peer.send(router_id(origin_a), update({ipv6(0x0c01), source}).flags(Update::prefix_flag),
            update(ipv6(0x0c02)).omitting(7));
  must(observer.learns(ipv6(0x0c02)));
}

}  // namespace babelspec::script
