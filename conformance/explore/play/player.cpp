#include "conformance/explore/play/player.hpp"

#include "conformance/explore/conversation/grammar.hpp"
#include "conformance/explore/play/expectation.hpp"
#include "reference/wire/decoder.hpp"
#include "support/format.hpp"

namespace babelspec::explore {
namespace {

constexpr Duration between_lookups = 2900ms;
constexpr std::size_t most_looked_up = 16;  // Destinations. Each lookup is a system call.

script::BedOptions bed_options(const Conversation& conversation, ClockKind clock) {
  const auto seed = std::ranges::find(conversation, Verb::seed, &Step::verb);
  return {.clock = clock,
          .seed = seed == conversation.end() ? 1 : seed->clause().as<std::uint64_t>(Field::seed)};
}

}  // namespace

Player::Player(const Conversation& conversation, const Target& target, ClockKind clock)
    : conversation_(conversation), bed_(target, bed_options(conversation, clock)) {
  bed_.network().watch([this](const Network::FramePtr& frame) {
    if (!bed_.trace().entries().back().from_target) return;
    for (Decoder decoder(frame->payload, frame->datagram.source, all_extensions);
         const Tlv* tlv = decoder.next();) {
      if (const auto* update = tlv->accepted<Update>()) hearsay_.note(*update);
    }
  });
  bed_.network().watch_arrivals([this](const Port& port, const Frame& frame) {
    if (frame.from != &port.link->ports.front()) return;
    for (auto& [name, partner] : partners_) {
      if (&partner.neighbour().port() == &port) partner.receive(port, frame);
    }
  });
}

void Player::require_features(const Clause& clause) {
  constexpr std::optional<Feature> for_kind[] = {
      {}, Feature::point_to_point, Feature::unnumbered, Feature::tunnel};
  for (const auto feature : {phrase_of(clause.verb).needs, for_kind[clause.get(Field::kind)]}) {
    if (feature) bed_.require(*feature);
  }
  if (clause.verb == Verb::terminate) bed_.require(Feature::warm_restart);
  if (clause.verb == Verb::reload && clause.has(Field::every)) bed_.require(Feature::hello_interval);
  if (clause.verb == Verb::target_clock) bed_.require_virtual_clock();
  if (!clause.destination) return;
  if (clause.destination->prefix.family() == Family::ipv4) bed_.require(Feature::ipv4);
  if (clause.destination->source) bed_.require(Feature::source_specific);
  if (clause.has(Field::via_ipv6)) bed_.require(Feature::v4_via_v6);
  bed_.setup().source_specific |= clause.destination->source.has_value();
  bed_.setup().v4_via_v6 = v4_via_v6_ |= clause.has(Field::via_ipv6);
}

void Player::start() {
  std::set<Destination> destinations;
  for (const Step& step : conversation_) {
    for (const Clause& clause : step.clauses) {
      require_features(clause);
      if (clause.destination) destinations.insert(*clause.destination);
      if (clause.verb == Verb::originates || clause.verb == Verb::add) hearsay_.note_own(*clause.destination);
    }
    if (phrase_of(step.verb()).group == Group::setting) events_.set_up(step.clause());
  }
  probes_ = probes_for(destinations);
  events_.start();
  if (bed_.target().supports(Feature::forwarding_table)) look_up();
}

void Player::play() {
  start();
  for (const Step& step : conversation_) {
    times_.push_back(bed_.now());
    take(step);
  }
  fall_quiet();
}

void Player::take(const Step& step) {
  const Group group = phrase_of(step.verb()).group;
  if (group == Group::expectation) return expect(step);
  const script::Mark before = bed_.here();
  if (group == Group::message) partners_.at(step.neighbour).say(step.clauses);
  if (group == Group::conduct) partners_.at(step.neighbour).change(step.clause());
  if (group == Group::event) events_.strike(step.clause());
  if (step.verb() == Verb::neighbour) meet(step);
  // Each step has an instant of its own, so that their order is the order of their times.
  bed_.wait(step.verb() == Verb::wait ? step.clause().time() : 1ms);
  bed_.look_back_to(step.verb() == Verb::wait ? bed_.here() : before);
  for (const Clause& clause : step.clauses) {
    if (clause.verb == Verb::update && probes_.contains(*clause.destination) &&
        offered_.size() < most_looked_up)
      offered_.insert(*clause.destination);
  }
}

// A target that never hears the neighbour is for the model to judge.
void Player::meet(const Step& step) {
  Partner& partner = partners_.try_emplace(step.neighbour, bed_, step.clause(), hearsay_).first->second;
  bed_.look_back_to(bed_.here());
  partner.greet();
  partner.neighbour().is_heard();
}

void Player::expect(const Step& step) {
  const Clause& clause = step.clause();
  script::Neighbour* neighbour = step.neighbour.empty() ? nullptr : &partners_.at(step.neighbour).neighbour();
  const bool in_table = clause.verb == Verb::carries || clause.verb == Verb::nobody_carries;
  if (in_table && !probes_.contains(*clause.destination))
    throw Error("line {}: no packet would show the entry for {} alone", step.line, *clause.destination);
  const script::Observation observation =
      in_table ? expect_in_table(clause, bed_, neighbour, probes_.at(*clause.destination))
               : expect_on_wire(clause, bed_, *neighbour, hearsay_);
  if (!observation && !unmet_) unmet_ = {&step, observation};
}

void Player::look_up() {
  for (const Destination& destination : offered_) {
    const Probe& probe = probes_.at(destination);
    lookups_.push_back({bed_.now(), &probe.matches, bed_.forwarding(probe.destination, probe.source)});
  }
  bed_.network().at(bed_.now() + between_lookups, [this] { look_up(); });
}

void Player::fall_quiet() {
  const Instant noticed = events_.noticed_by();
  bed_.wait_until(std::max(bed_.now(), noticed == Instant() ? noticed : noticed + bed_.ihu_cycle()) +
                  bed_.cycle() + 2 * bed_.hello_interval());
  const auto is_up = [](const Link& link) { return link.ports.front().state == PortState::up; };
  if (std::ranges::any_of(bed_.network().links(), is_up)) bed_.check_still_alive();
}

Record Player::record() const {
  Record record{.lookups = lookups_,
                .end = bed_.now(),
                .relays = !bed_.is_stub(),
                .tolerance = bed_.real_time() ? 100ms : 0ms};
  if (bed_.target().supports(Feature::rtt)) record.curve = bed_.target().rtt;
  record.v4_via_v6 = v4_via_v6_;
  events_.fill_in(record);
  for (const auto& [name, partner] : partners_) {
    const script::Neighbour& each = partner.neighbour();
    record.neighbours.push_back({name, each.port().link->index, each.address(), each.address(Family::ipv4)});
  }
  for (const script::Trace::Entry& entry : bed_.trace().entries()) {
    const Datagram& datagram = entry.frame->datagram;
    for (Decoder decoder(datagram.payload, datagram.source, all_extensions);
         const Tlv* tlv = decoder.next();) {
      if (tlv->ignored != Ignored::no || std::holds_alternative<Opaque>(tlv->body)) continue;
      (entry.from_target ? record.said : record.given)
          .push_back({entry.number, entry.frame->time, entry.frame->from->link->index, datagram.source,
                      datagram.destination, *tlv});
    }
  }
  remove_replays(record);
  return record;
}

}  // namespace babelspec::explore
