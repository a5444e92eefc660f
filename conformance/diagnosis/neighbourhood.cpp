#include "conformance/diagnosis/neighbourhood.hpp"

#include <algorithm>

#include "conformance/capture/tlv_names.hpp"

namespace babelspec::diagnosis {
namespace {

using namespace std::chrono_literals;
using Step = HelloLog::Step;

Neighbours* known_pair(const Member& one, const babel::Address& other) {
  for (Neighbours* pair : one.pairs) {
    if (pair->other_than(one).address() == other) return pair;
  }
  return nullptr;
}

// How long a receiver may send Hellos and no finite IHU before it counts as deaf (RFC 8966 appendix B).
babel::Duration patience(const Direction& direction, const Member& sender, const Member& receiver) {
  const babel::Duration usual =
      direction.state() == State::up
          ? direction.ihu_interval * 7 / 2
          : std::max(6 * std::max(sender.hello_interval(), receiver.hello_interval()),
                     2 * receiver.ihu_interval);
  // The IHUs may be among what the capture lacks.
  return std::max<babel::Duration>(usual, 3s) * (receiver.hellos.lossy() ? 2 : 1);
}

// A Hello of `member` shows that time has passed for each of its pairs.
void let_time_pass(Member& member, Neighbours& pair, const HelloLog& log, const monitor::Packet& packet) {
  const Member& other = pair.other_than(member);
  const babel::Duration silence = packet.time - other.last_time;
  Direction& incoming = pair.to(member);
  const bool expected =
      incoming.state() == State::up || (other.packets != 0 && silence < 4 * other.hello_interval());
  const bool visible = !member.ihus_by_unicast || pair.unicast_seen;
  if (expected && visible) incoming.wait(log.witnessed, patience(incoming, other, member), packet);
  Direction& outgoing = pair.from(member);
  if (outgoing.state() == State::up && silence > outgoing.ihu_interval &&
      silence > patience(outgoing, member, other))
    outgoing.forget(packet);
}

SignatureLog& signatures_of(Member& member) {
  if (!member.signatures) member.signatures = std::make_unique<SignatureLog>();
  return *member.signatures;
}

// The place that saw most of a speaker's packets, and saw them first, is its own.
std::optional<std::uint32_t> home_of(const Member& member) {
  const auto best = std::ranges::min_element(member.arrivals, {}, [](const auto& entry) {
    return std::pair(entry.second.fates.lost().count, ~entry.second.seen_first);
  });
  return best == member.arrivals.end() ? std::nullopt : std::optional(best->first);
}

}  // namespace

const Arrivals* Adjacency::arrivals() const {
  if (from.arrivals.size() < 2) return nullptr;
  const auto near = home_of(from);
  if (from.pairs.size() == 1 && from.arrivals.size() == 2) {
    return &(from.arrivals.begin()->first == near ? from.arrivals.rbegin()->second
                                                  : from.arrivals.begin()->second);
  }
  const auto far = home_of(to);
  return far && far != near && from.arrivals.contains(*far) ? &from.arrivals.at(*far) : nullptr;
}

Link& Neighbourhood::link(monitor::LinkId id) {
  if (id >= links_.size()) links_.resize(id + 1);
  return links_[id];
}

Member* Neighbourhood::member(const monitor::Speaker& speaker) {
  if (const auto known = members_.find(speaker); known != members_.end()) return &known->second;
  if (members_.size() == max_members_) return nullptr;
  Member& member = members_[speaker];
  member.speaker = speaker;
  return &member;
}

const Member* Neighbourhood::find(const monitor::Speaker& speaker) const {
  const auto known = members_.find(speaker);
  return known == members_.end() ? nullptr : &known->second;
}

Neighbours* Neighbourhood::pair_of(Member& one, const babel::Address& other) {
  if (Neighbours* known = known_pair(one, other)) return known;
  if (other == one.address() || other.family != one.address().family) return nullptr;
  Member* second = pairs_.size() < max_pairs_ ? member({one.speaker.link, other}) : nullptr;
  if (second == nullptr || std::max(one.pairs.size(), second->pairs.size()) == max_neighbours) {
    ++dropped_;
    return nullptr;
  }
  Neighbours& pair = pairs_.emplace_back();
  pair.ends = one.speaker < second->speaker ? std::array{&one, second} : std::array{second, &one};
  for (Member* end : pair.ends) end->pairs.push_back(&pair);
  return &pair;
}

void Neighbourhood::introduce(Member& sender, const monitor::Packet& packet) {
  sender.first_frame = packet.frame;
  sender.first_time = packet.time;
  std::vector<Member*>& speakers = link(packet.link).speakers;
  if (speakers.size() < max_strangers && pairs_.size() + speakers.size() <= max_pairs_) {
    for (const Member* other : speakers) pair_of(sender, other->address());
  }
  speakers.push_back(&sender);
}

Succession Neighbourhood::observe(const monitor::Packet& packet, std::span<const monitor::Reading> readings,
                                  const Verification& verification) {
  Succession succession;
  Member* const sender = packet.defect == babel::HeaderDefect::none ? member(packet.speaker()) : nullptr;
  if (sender == nullptr) return succession;
  if (sender->packets++ == 0) introduce(*sender, packet);
  Neighbours* const addressed =
      packet.multicast() ? nullptr : known_pair(*sender, packet.datagram.destination);
  if (addressed != nullptr) addressed->unicast_seen = true;

  bool signs = false;
  bool has_hello = false;
  bool has_update = false;
  for (const babel::Tlv& tlv : packet.tlvs) {
    if (tlv.type == babel::TlvType::update) {
      has_update = true;
    } else if (const auto* hello = tlv.accepted<babel::Hello>()) {
      has_hello = true;
      follow_hello(*sender, *hello, packet);
    } else if (const auto* ihu = tlv.accepted<babel::Ihu>()) {
      follow_ihu(*sender, *ihu, packet);
    } else if (const auto* counter = tlv.accepted<babel::PacketCounter>()) {
      signs = true;
      if (succession.counter_offset != 0) continue;  // Only the first counts (RFC 8967 section 4.3).
      succession.counter_offset = static_cast<std::uint16_t>(tlv.offset);
      signatures_of(*sender).follow(*counter, packet, succession);
    } else if (const auto* mac = tlv.accepted<babel::Mac>()) {
      signs = true;
      sender->mac_size = mac->mac.size();
    } else if (tlv.type == capture::obsolete_hmac) {
      signs = true;
    } else if (tlv.type == babel::TlvType::challenge_request || tlv.type == babel::TlvType::challenge_reply) {
      follow_challenge(*sender, addressed, tlv, packet, succession);
    }
  }
  if (!verification.macs.empty()) signatures_of(*sender).follow(verification, packet);
  for (const monitor::Reading& reading : readings) follow_reading(*sender, reading, packet);
  if (signs || packet.missing == 0) sender->signs = signs;
  sender->updates_since_hello = !has_hello && (has_update || sender->updates_since_hello);
  if (has_update) sender->last_update_time = packet.time;
  sender->largest_packet = std::max(sender->largest_packet, size_of(packet));
  sender->last_frame = packet.frame;
  sender->last_time = links_[packet.link].last_time = packet.time;
  return succession;
}

void Neighbourhood::follow_challenge(Member& sender, Neighbours* addressed, const babel::Tlv& tlv,
                                     const monitor::Packet& packet, Succession& succession) {
  if (const auto* request = tlv.accepted<babel::ChallengeRequest>(); request && !packet.multicast()) {
    signatures_of(sender).follow(*request, packet);
    if (addressed == nullptr) return;
    // One challenge is often repeated before its reply can have come.
    Recurrence& challenges = addressed->to(sender).challenges;
    if (challenges.count == 0 || packet.time - challenges.last > 1s)
      challenges.add(packet.time, packet.frame);
  } else if (const auto* reply = tlv.accepted<babel::ChallengeReply>()) {
    if (addressed != nullptr) ++addressed->from(sender).replies;
    const Member* challenger = find({packet.link, packet.datagram.destination});
    if (challenger != nullptr && challenger->signatures &&
        challenger->signatures->take(*reply, packet, succession))
      succession.reply_offset = static_cast<std::uint16_t>(tlv.offset);
  }
}

void Neighbourhood::follow_hello(Member& sender, const babel::Hello& hello, const monitor::Packet& packet) {
  if (hello.unicast) {
    Neighbours* pair = packet.multicast() ? nullptr : pair_of(sender, packet.datagram.destination);
    if (pair == nullptr) return;
    auto& log = pair->from(sender).unicast_hellos;
    if (!log) log = std::make_unique<HelloLog>();
    log->add(hello, packet);
    if (sender.hellos.seen == 0) let_time_pass(sender, *pair, *log, packet);
    return;
  }
  const std::uint64_t copies = sender.hellos.copies;
  const Step step = sender.hellos.add(hello, packet);
  // A Multicast Hello may be sent to each neighbour in turn (RFC 8966 section 3.4.1).
  if (!packet.multicast() && sender.pairs.size() > 1) sender.hellos.copies = copies;
  if (step == Step::copy || step == Step::late) return;
  sender.counters.add(hello.seqno);
  if (step == Step::gap && sender.updates_since_hello) ++sender.gaps_with_updates;
  if (hello.timestamp) sender.last_stamp = {*hello.timestamp, packet.time, packet.frame, size_of(packet)};
  for (Neighbours* pair : sender.pairs) {
    if (step == Step::restart && !is_blurred(sender)) {
      for (Direction& direction : pair->directions) direction.forget(packet);
    }
    let_time_pass(sender, *pair, sender.hellos, packet);
  }
}

void Neighbourhood::follow_ihu(Member& sender, const babel::Ihu& ihu, const monitor::Packet& packet) {
  sender.ihus_by_unicast = !packet.multicast();
  sender.ihu_interval = ihu.interval.duration();
  if (!ihu.address && packet.multicast()) {  // For whoever hears it.
    for (Neighbours* pair : sender.pairs) pair->to(sender).take(ihu, packet);
  } else if (Neighbours* pair = pair_of(sender, ihu.address.value_or(packet.datagram.destination))) {
    pair->unicast_seen |= !packet.multicast();
    pair->to(sender).take(ihu, packet);
  }
}

void Neighbourhood::follow_reading(Member& sender, const monitor::Reading& reading,
                                   const monitor::Packet& packet) {
  Neighbours* pair = reading.to ? known_pair(sender, *reading.to) : nullptr;
  if (pair == nullptr) return;
  if (reading.nonsense != monitor::Nonsense::none) pair->nonsense = reading.nonsense;
  if (reading.links_mixed) pair->samples = pair->samples_above_max = 0;
  if (reading.rtt) {
    ++pair->samples;
    pair->rtt = *reading.rtt;
    pair->least_rtt = std::min(pair->least_rtt, pair->rtt);
    if (pair->rtt - pair->least_rtt > rtt_max_) ++pair->samples_far_above_least;
    if (pair->rtt <= rtt_max_) pair->frames_above_max = {};
    if (pair->rtt > rtt_max_) pair->frames_above_max.add(packet.frame);
    pair->samples_above_max = pair->rtt > rtt_max_ ? pair->samples_above_max + 1 : 0;
  }

  Echoes& echoes = pair->to(sender).echoes;
  const Member& echoed = pair->other_than(sender);
  ++echoes.count;
  if (reading.hold) ++echoes.with_hello;
  if (!echoed.last_stamp || reading.nonsense != monitor::Nonsense::none) return;
  const StampedHello& latest = *echoed.last_stamp;
  if (reading.hello_frame == 0 && reading.rtt) ++echoes.of_unseen;
  // An IHU may wait in a buffer for half a Hello interval, and a Hello be late by as much.
  const babel::Duration buffering = sender.hello_interval() / 2 + pair->rtt;
  if (reading.hold > echoed.hello_interval() * 3 / 2 + buffering) ++echoes.stale;
  const bool arrived = reading.hello_frame == latest.frame;
  const babel::Duration age = packet.time - latest.time;
  const bool passed_over =
      reading.hello_frame != 0 && reading.hello_frame < latest.frame && age > pair->rtt + 300ms;
  if (!(arrived || passed_over) || std::exchange(echoes.judged_frame, latest.frame) == latest.frame) return;
  echoes.fates.add(arrived, latest.size, latest.frame);
  if (passed_over && age > buffering + 500ms) echoes.lost.add(latest.time, latest.frame);
}

void Neighbourhood::observe(const Crossing& crossing) {
  const auto known = members_.find(crossing.sender);
  if (known == members_.end()) return;
  Member& sender = known->second;
  if (!crossing.multicast && sender.pairs.size() != 1) return;  // A switch shows it to its addressee alone.
  ++sender.arrivals[crossing.first_seen_at].seen_first;
  for (const std::uint32_t place : crossing.seen_at)
    sender.arrivals[place].fates.add(true, crossing.size, crossing.frame);
  for (const std::uint32_t place : crossing.missed_at) {
    sender.arrivals[place].fates.add(false, crossing.size, crossing.frame);
    if (crossing.has_hello) ++sender.arrivals[place].hellos_lost;
  }
}

// Not all on a link need hear one another: radios have a range, and spokes hear only their hub.
bool Neighbourhood::belong_together(const Neighbours& pair) const {
  if (pair.met()) return true;
  const auto [a, b] = pair.ends;
  const Link& link = links_[a->speaker.link];
  if (a->last_time < b->first_time || b->last_time < a->first_time) return false;
  if (link.facts.merged) return link.speakers.size() == 2;
  const auto is_isolated = [](const Member* member) {
    return std::ranges::none_of(member->pairs, &Neighbours::met);
  };
  if (is_isolated(a) || is_isolated(b)) return true;
  // Keys split a link into groups that have no member in common.
  const auto knows_both = [&pair](const Neighbours* with_first) {
    const Neighbours* with_second =
        known_pair(with_first->other_than(*pair.ends[0]), pair.ends[1]->address());
    return with_first->met() && with_second != nullptr && with_second->met();
  };
  return (a->signs || b->signs) && !link.facts.overheard && std::ranges::none_of(a->pairs, knows_both);
}

std::vector<Adjacency> Neighbourhood::adjacencies() const {
  std::vector<const Neighbours*> shown;
  for (const Neighbours& pair : pairs_) {
    if (belong_together(pair)) shown.push_back(&pair);
  }
  std::ranges::sort(shown, {}, [](const Neighbours* pair) {
    return std::pair(pair->ends[0]->speaker, pair->ends[1]->speaker);
  });
  std::vector<Adjacency> all;
  for (const Neighbours* pair : shown) {
    all.emplace_back(*pair, 0);
    all.emplace_back(*pair, 1);
  }
  return all;
}

}  // namespace babelspec::diagnosis
