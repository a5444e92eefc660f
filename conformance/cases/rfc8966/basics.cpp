// The cases of script/basics.hpp that stand in no other file.

#include "conformance/cases/fixtures/with.hpp"

namespace babelspec::script {

CASE(Script, "rfc8966/3.4.1/starts-sending", "The target starts, and sends on each of its links",
     "8966-3.4.1-hellos-sent") {
  // The runner fails this case if that throws. In any other case it is an error.
  bed.start();
  must({bed.started(), "a packet on each link"});
}

CASE(Script, "rfc8966/4/speaks-on-babel-port", "The target speaks Babel, from and to port 6696",
     "8966-4-ports 8966-4.2-header") {
  bed.start();
  const auto readable = [](const Heard& heard) { return heard.tlv.type > TlvType::padn; };
  const auto on_port = [](const Heard& heard) {
    return heard.frame->datagram.source_port == babel_port &&
           heard.frame->datagram.destination_port == babel_port;
  };
  const Pattern tlv = anything().where("that can be read as Babel", readable);
  Observation spoke = bed.hears(tlv, bed.now() - bed.stimulus().time + 1min);
  if (!spoke)
    spoke.seen = "only such packets as frame 1: " +
                 capture::describe_exactly(bed.trace().entries().front().frame->datagram);
  must(spoke.under("8966-4.2-header"));
  must(bed.hears(tlv.where("and goes from and to port 6696", on_port),
                 bed.now() - bed.stimulus().time + bed.patience()));
}

CASE(Script, "rfc8966/3.4/neighbour-acquired", "A speaker that sends Hellos and IHUs becomes a neighbour",
     "8966-3.4-neighbour-entry") {
  Neighbour& newcomer = bed.stranger(link0);
  newcomer.greet();
  must(newcomer.is_heard());
}

CASE(Script, "rfc8966/3.5.3/route-installed",
     "A feasible Update for a new prefix leads to a route in the forwarding table",
     "8966-3.5.3-route-created") {
  const Prefix subject = learnable(prefix_a);
  bed.require(Feature::forwarding_table);
  Neighbour& peer = bed.neighbour(link0);
  peer.announce(subject);
  Observation installed = bed.forwards(subject, peer);
  if (!installed && subject.plen != 0) {
    peer.transmit({{router_id(origin_a), update(prefix("::/0"))}});
    if (bed.forwards(prefix("::/0"), peer)) {
      installed.hint =
          "It does learn a default route. If it is such a stub (appendix E), set stub = true and "
          "learns = \"default-route\" in its target file";
    }
  }
  must(installed);
}

}  // namespace babelspec::script
