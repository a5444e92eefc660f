#include "conformance/explore/play/expectation.hpp"

#include "conformance/capture/describe.hpp"
#include "support/format.hpp"

namespace babelspec::explore {
namespace {

using script::Heard;
using script::Pattern;

Pattern subject_pattern(const Clause& clause, const script::Neighbour& listener) {
  const auto is_ack = [](const Heard& heard) { return heard.tlv.type == TlvType::ack; };
  switch (clause.verb) {
    case Verb::hears_update: return script::a_route(*clause.destination);
    case Verb::hears_retraction: return script::a_retraction(*clause.destination);
    case Verb::hears_request: return script::a_route_request(*clause.destination);
    case Verb::hears_seqno_request: return script::a_seqno_request(*clause.destination);
    case Verb::hears_ack: return {"an Acknowledgment", is_ack, is_ack, {}, TlvType::ack};
    case Verb::hears_ihu: return script::an_ihu(listener.address());
    default: return script::any_hello();
  }
}

Pattern refined(const Pattern& pattern, Field field, int value) {
  switch (field) {
    case Field::metric:
      return pattern.where(fmt::format("with metric {}", value),
                           [=](const Heard& heard) { return heard.as<Update>().metric.value == value; });
    case Field::above: return pattern.metric_at_least(value + 1);
    case Field::below: return pattern.metric_below(value);
    case Field::seqno: return pattern.seqno({static_cast<std::uint16_t>(value)});
    case Field::hops:
      return pattern.where(fmt::format("with a Hop Count of {}", value),
                           [=](const Heard& heard) { return heard.as<SeqnoRequest>().hop_count == value; });
    case Field::cost:
      return pattern.where(fmt::format("with an Rxcost of {}", Metric::saturating(value)),
                           [=](const Heard& heard) { return heard.as<Ihu>().rxcost.value == value; });
    case Field::unicast: return pattern.by_unicast();
    default: return pattern;
  }
}

}  // namespace

script::Observation expect_on_wire(const Clause& clause, script::Bed& bed, script::Neighbour& listener,
                                   const Hearsay& hearsay) {
  Pattern pattern = subject_pattern(clause, listener);
  for (const auto& [field, value] : clause.fields) pattern = refined(pattern, field, static_cast<int>(value));
  if (clause.has(Field::origin) && clause.get(Field::origin) != target_origin) {
    pattern = pattern.from({clause.as<std::uint64_t>(Field::origin)});
  } else if (clause.has(Field::origin)) {
    // It may become known only with the very Update that is awaited.
    pattern = pattern.where("with the target's router-id", [&, known = pattern](const Heard& heard) {
      const auto own = hearsay.resolve(clause);
      return own && known.from(own->router_id).matches(heard);
    });
  }
  const Duration window = clause.time(Field::within, clause.time(Field::during, bed.cycle()));
  return clause.has(Field::no) ? listener.never_hears(pattern, window) : listener.hears(pattern, window);
}

script::Observation expect_in_table(const Clause& clause, script::Bed& bed, const script::Neighbour* carrier,
                                    const Probe& probe) {
  Forwarding entry;
  const auto holds = [&] {
    entry = bed.forwarding(probe.destination, probe.source);
    if (entry.action != Forwarding::Action::forwarded) return carrier == nullptr;
    return carrier != nullptr && entry.port->link == carrier->port().link &&
           entry.next_hop == carrier->address(entry.next_hop.family);
  };
  const bool lasting = clause.has(Field::during);
  const Duration window = clause.time(Field::within, clause.time(Field::during, bed.patience()));
  const Instant deadline = bed.stimulus().time + window;
  bed.wait(0s);
  while (holds() == lasting && bed.now() < deadline) bed.wait_until(std::min(deadline, bed.now() + 100ms));
  const bool held = holds();
  const bool forwarded = entry.action == Forwarding::Action::forwarded;
  return {held,
          fmt::format("packets for {} to go to {} {} {}", *clause.destination,
                      carrier != nullptr ? carrier->name() : "nobody", lasting ? "for" : "within",
                      capture::in_seconds(window)),
          fmt::format("{} in the forwarding table at {}",
                      forwarded ? fmt::format("a route via {} on {}", entry.next_hop, entry.port->link->name)
                                : "no next hop",
                      capture::in_seconds(bed.now().time_since_epoch()))};
}

}  // namespace babelspec::explore
