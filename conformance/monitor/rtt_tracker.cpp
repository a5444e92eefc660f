#include "conformance/monitor/rtt_tracker.hpp"

namespace babelspec::monitor {
namespace {

using babel::Duration;

// Drift can take a short RTT a little below zero. Far below, it is nonsense.
std::optional<Duration> clamp_drift(Duration rtt, Duration measured_over) {
  if (rtt < -(std::chrono::milliseconds(1) + measured_over / 1000)) return std::nullopt;
  return std::max(rtt, Duration::zero());
}

Nonsense judge_hold(Duration hold) {
  if (hold < Duration::zero()) return Nonsense::received_after_sent;
  return hold > max_timestamp_age ? Nonsense::held_too_long : Nonsense::none;
}

Nonsense judge_origin(babel::Instant left, const ObservedClock& clock, babel::Instant now) {
  if (left > now + clock.resolution()) return Nonsense::origin_in_future;
  return now - left > max_timestamp_age ? Nonsense::origin_too_old : Nonsense::none;
}

// Whether a timestamp of an echo could have been taken before the clock's latest step.
bool may_span_step(const ObservedClock& clock, const std::optional<Stamp>& hello, babel::Instant seen) {
  const auto& step = clock.step();
  if (!step) return false;
  return hello ? hello->frame < step->frame : seen - step->time <= max_timestamp_age;
}

}  // namespace

std::string_view to_string(Nonsense nonsense) {
  switch (nonsense) {
    case Nonsense::none: break;
    case Nonsense::received_after_sent: return "the Receive Timestamp is later than the Hello in its packet";
    case Nonsense::held_too_long: return "the Receive Timestamp is more than 3 minutes old";
    case Nonsense::origin_in_future: return "the Origin Timestamp is in the future";
    case Nonsense::origin_too_old: return "the Origin Timestamp is more than 3 minutes old";
    case Nonsense::negative_rtt: return "the timestamps give a negative round trip";
  }
  return "the timestamps make sense";
}

std::span<const Reading> RttTracker::observe(const Packet& packet) {
  readings_.clear();
  const babel::Hello* stamped = nullptr;
  bool echoes = false;
  for (const babel::Tlv& tlv : packet.tlvs) {
    if (const auto* hello = tlv.accepted<babel::Hello>(); hello && hello->timestamp) stamped = hello;
    if (const auto* ihu = tlv.accepted<babel::Ihu>(); ihu && ihu->echo) echoes = true;
  }
  Party* sender = stamped || echoes ? party(packet.speaker()) : nullptr;
  if (sender == nullptr) return {};

  bool fresh = false;
  if (stamped != nullptr) {
    const Stamp stamp{packet.frame, packet.time, *stamped->timestamp};
    fresh = !sender->clock || sender->clock->add(stamp, *stamped);
    if (!sender->clock) sender->clock.emplace(stamp, *stamped);
  }
  for (const babel::Tlv& tlv : packet.tlvs) {
    const auto* ihu = tlv.accepted<babel::Ihu>();
    if (ihu == nullptr || !ihu->echo) continue;
    Reading& reading = readings_.emplace_back(Reading{tlv.offset, addressee(packet, *ihu), ihu->rxcost});
    if (stamped != nullptr) {
      const Duration hold = *stamped->timestamp - ihu->echo->receive;
      reading.nonsense = judge_hold(hold);
      if (hold >= Duration::zero()) reading.hold = hold;
    }
    if (reading.to && reading.to != packet.datagram.source)
      read_echo(packet, *sender, fresh, *ihu->echo, reading);
  }
  return readings_;
}

RttTracker::Party* RttTracker::party(const Speaker& speaker) {
  if (const auto known = parties_.find(speaker); known != parties_.end()) return &known->second;
  if (parties_.size() < max_speakers_) return &parties_[speaker];
  ++dropped_;
  return nullptr;
}

std::optional<babel::Address> RttTracker::addressee(const Packet& packet, const babel::Ihu& ihu) const {
  if (ihu.address) return ihu.address;
  if (!packet.multicast()) return packet.datagram.destination;
  // A multicast wildcard is for whoever sent the timestamp that it echoes. It belongs on a link of two.
  auto other = parties_.lower_bound({packet.link, {}});
  for (int tried = 0; tried < 16 && other != parties_.end() && other->first.link == packet.link;
       ++tried, ++other) {
    const auto& clock = other->second.clock;
    if (other->first != packet.speaker() && clock && clock->find(ihu.echo->origin))
      return other->first.address;
  }
  return std::nullopt;
}

void RttTracker::read_echo(const Packet& packet, Party& sender, bool fresh, babel::Echo echo,
                           Reading& reading) {
  const auto found = parties_.find({packet.link, *reading.to});
  const Party* other = found == parties_.end() ? nullptr : &found->second;
  SeenEcho seen{echo, packet.frame, packet.time};
  if (other != nullptr && other->clock) {
    if (const Stamp* hello = other->clock->find(echo.origin)) seen.hello = *hello;
    if (seen.hello) reading.hello_frame = seen.hello->frame;
    const babel::Instant left = seen.hello ? seen.hello->time : other->clock->when(echo.origin);
    if (reading.nonsense == Nonsense::none) reading.nonsense = judge_origin(left, *other->clock, packet.time);
  }

  auto slot = sender.echoes.find(*reading.to);
  if (slot != sender.echoes.end()) {
    const SeenEcho& before = slot->second;
    const Duration advance = echo.receive - before.echo.receive;
    // A copy of this packet, or of an earlier one, has been counted already.
    if (!fresh && advance <= Duration::zero() && advance > -max_timestamp_age) return;
    seen.went_back = echo.origin - before.echo.origin < Duration::zero();
    seen.latest_rtt = before.latest_rtt;
  }
  if (reading.nonsense != Nonsense::none) return;

  if (seen.hello && reading.hold && !may_span_step(*sender.clock, seen.hello, packet.time)) {
    const Duration round_trip = packet.time - seen.hello->time - *reading.hold;
    reading.capture_rtt = clamp_drift(round_trip, *reading.hold);
    // A third party may get the Hello later than the neighbour that echoes it, but not by this much.
    if (round_trip < -std::chrono::seconds(2)) {
      reading.nonsense = Nonsense::negative_rtt;
      return;
    }
  }
  if (slot == sender.echoes.end()) {
    if (pairs_ == max_pairs_) {
      ++dropped_;
      return;
    }
    ++pairs_;
    slot = sender.echoes.try_emplace(*reading.to).first;
  }
  slot->second = seen;

  if (other == nullptr) return;
  // The opposite echo may then be another link's.
  reading.links_mixed = sender.clock && sender.clock->shared() && other->clock && other->clock->shared();
  if (reading.links_mixed) return;
  const auto opposite = other->echoes.find(packet.datagram.source);
  if (opposite == other->echoes.end()) return;
  const Trust both = std::min(trust(seen, sender, *other, packet.time),
                              trust(opposite->second, *other, sender, packet.time));
  pair_up(slot->second, opposite->second, both, reading);
}

// Whether both timestamps of an echo are by the clocks as they now run. This is asked again each time that
// the echo is used, since a step shows only with the next Hello.
RttTracker::Trust RttTracker::trust(const SeenEcho& seen, const Party& sender, const Party& addressee,
                                    babel::Instant now) {
  if (!sender.clock || !addressee.clock) return Trust::none;
  for (const ObservedClock* clock : {&*sender.clock, &*addressee.clock}) {
    if (clock->step() && seen.frame < clock->step()->frame) return Trust::none;
    if (may_span_step(*clock, seen.hello, seen.time)) return Trust::none;
  }
  const babel::Instant left = seen.hello ? seen.hello->time : addressee.clock->when(seen.echo.origin);
  const babel::Instant arrived = sender.clock->when(seen.echo.receive);
  const Duration slack = sender.clock->resolution() + addressee.clock->resolution();
  if (now - left > max_timestamp_age || arrived < left - slack || arrived > seen.time + slack)
    return Trust::none;
  if (seen.hello) return Trust::confirmed;

  // The capture lacks the Hello, so its timestamp may be from a clock that was never seen.
  constexpr Duration longest_believable_trip = std::chrono::seconds(5);
  if (seen.went_back || arrived - left > longest_believable_trip) return Trust::none;
  return left <= addressee.clock->last().time ? Trust::confirmed : Trust::unconfirmed;
}

// Receive minus Origin is a one-way delay plus the offset between the clocks, which the opposite echo has
// with the other sign.
void RttTracker::pair_up(SeenEcho& seen, const SeenEcho& opposite, Trust trust, Reading& reading) {
  if (trust == Trust::none) return;
  const Duration round_trip = seen.echo.receive - opposite.echo.origin;
  const Duration held = seen.echo.origin - opposite.echo.receive;
  const auto rtt = clamp_drift(round_trip - held, std::chrono::abs(held));
  if (!rtt) {
    reading.nonsense = Nonsense::negative_rtt;
    return;
  }
  // A sample that agrees with the last one shows that no step of any size worth the name came between.
  const auto& latest = opposite.latest_rtt ? opposite.latest_rtt : seen.latest_rtt;
  const bool agrees = latest && std::chrono::abs(*rtt - *latest) < std::chrono::milliseconds(100);
  if (trust == Trust::unconfirmed && !agrees) return;
  reading.rtt = seen.latest_rtt = rtt;
  reading.paired_frame = opposite.frame;
}

}  // namespace babelspec::monitor
