#include "conformance/replay/analysis/analysis.hpp"

#include <algorithm>
#include <limits>

#include "conformance/capture/tlv_names.hpp"
#include "reference/router/rtt.hpp"
#include "support/format.hpp"

namespace babelspec::replay {
namespace {

monitor::Options monitor_options(const Settings& settings) {
  constexpr std::size_t unlimited = std::numeric_limits<std::size_t>::max();
  return {.port = settings.port,
          .max_speakers = settings.limits.speakers,
          .max_findings = unlimited,  // They are taken after each packet.
          .max_findings_each = settings.every_finding ? unlimited : 100 * Breaches::max_frames};
}

}  // namespace

std::vector<std::string_view> SpeakerSummary::extensions() const {
  std::vector<std::string_view> names;
  if (timestamps) names.emplace_back("timestamps");
  if (mac) names.emplace_back("mac");
  if (source_specific) names.emplace_back("source-specific");
  if (v4_via_v6) names.emplace_back("v4-via-v6");
  return names;
}

Analysis::Analysis(Sieve sieve, const Settings& settings)
    : settings_(settings),
      sieve_(std::move(sieve)),
      monitor_(monitor_options(settings)),
      tracker_(settings.limits.speakers, 2 * settings.limits.pairs),
      diagnoser_(
          {settings.rtt.rtt_max, settings.limits.speakers, settings.limits.pairs, settings.limits.routes}),
      book_(settings.limits.findings) {}

const monitor::Packet* Analysis::step() {
  const monitor::Packet* packet = sieve_.next();
  if (sieve_.files() != nullptr) settle_crossings(packet != nullptr ? packet->time : babel::never);
  if (packet == nullptr) return nullptr;
  duration_ = std::max(duration_, packet->time - sieve_.start());
  for (; links_described_ < sieve_.links().size(); ++links_described_) {
    const auto link = static_cast<monitor::LinkId>(links_described_);
    monitor_.describe_link(link, {.merged = sieve_.links()[link].facts.merged});
    diagnoser_.describe_link(link, sieve_.links()[link].facts);
  }
  monitor_.observe(*packet);
  new_findings_ = monitor_.take_findings();
  for (const monitor::Finding& finding : new_findings_) book_.add(finding, finding.time - sieve_.start());
  for (const babel::Tlv& tlv : packet->tlvs) {
    if (!tlv.in_trailer) ++tlvs_[static_cast<std::size_t>(tlv.type)];
  }

  if (!settings_.keys.empty()) verification_ = diagnosis::verify(*packet, packet->datagram, settings_.keys);
  readings_ = {};
  auto speaker = speakers_.find(packet->speaker());
  if (speaker == speakers_.end()) {
    if (speakers_.size() == settings_.limits.speakers) {  // The monitor counts these.
      succession_ = diagnoser_.observe(*packet, {}, verification_);
      return packet;
    }
    speaker = speakers_.emplace(packet->speaker(), SpeakerSummary{.first_frame = packet->frame}).first;
  }
  count(*packet, speaker->second);
  readings_ = read_timestamps(*packet);
  succession_ = diagnoser_.observe(*packet, readings_, verification_);
  for (const monitor::Reading& reading : readings_) measure(*packet, reading, speaker->second);
  return packet;
}

void Analysis::settle_crossings(babel::Instant now) {
  while (const auto crossing = sieve_.files()->crossings.take(now)) diagnoser_.observe(*crossing);
}

std::span<const monitor::Reading> Analysis::read_timestamps(const monitor::Packet& packet) {
  const auto readings = tracker_.observe(packet);
  if (sieve_.files() == nullptr || !sieve_.files()->crossings.has_several_vantages(packet.link))
    return readings;
  // There is no one capture point.
  amended_readings_.assign(readings.begin(), readings.end());
  for (monitor::Reading& reading : amended_readings_) reading.capture_rtt.reset();
  return amended_readings_;
}

void Analysis::count(const monitor::Packet& packet, SpeakerSummary& speaker) {
  ++speaker.packets;
  speaker.last_frame = packet.frame;
  for (const babel::Tlv& tlv : packet.tlvs) {
    if (const auto* update = tlv.accepted<babel::Update>()) {
      ++speaker.updates;
      speaker.source_specific |= update->source_prefix.has_value();
      speaker.v4_via_v6 |= update->ae == babel::Ae::v4_via_v6;
    } else if (const auto* hello = tlv.accepted<babel::Hello>()) {
      ++speaker.hellos;
      speaker.timestamps |= hello->timestamp.has_value();
      // The longest, since a router that stops shortens its interval on the way out.
      if (hello->scheduled()) speaker.hello_interval = std::max(speaker.hello_interval, {hello->interval});
    } else if (tlv.accepted<babel::Ihu>()) {
      ++speaker.ihus;
    } else if (tlv.accepted<babel::Mac>()) {
      speaker.mac = true;
    }
  }
}

void Analysis::measure(const monitor::Packet& packet, const monitor::Reading& reading,
                       SpeakerSummary& speaker) {
  if (reading.capture_rtt) speaker.capture_rtt.add(*reading.capture_rtt);
  if (reading.links_mixed) {
    pairs_.erase(Pair::of(packet, reading));
    mixed_pairs_.insert(Pair::of(packet, reading));
  }
  if (!reading.rtt) return;
  PairSummary& pair = pairs_[Pair::of(packet, reading)];  // The tracker's limit bounds these.
  const double past = pair.rtt.count() == 0 ? 0 : settings_.rtt.smoothing;
  if (reading.rxcost.finite())
    pair.rxcosts[std::is_lt(monitor::compare(*reading.to, packet.datagram.source)) ? 0 : 1] = reading.rxcost;
  pair.rtt.add(*reading.rtt);
  pair.average = *reading.rtt + past * (pair.average - *reading.rtt);
  pair.penalty = babel::rtt_penalty(pair.smoothed(), settings_.rtt);
}

const diagnosis::SignatureLog* Analysis::signatures_of(const monitor::Speaker& speaker) const {
  const diagnosis::Member* member = neighbourhood().find(speaker);
  return member != nullptr ? member->signatures.get() : nullptr;
}

const PairSummary* Analysis::rtt_of(const diagnosis::Adjacency& adjacency) const {
  const auto found =
      pairs_.find(Pair::of(adjacency.from.speaker.link, adjacency.from.address(), adjacency.to.address()));
  return found == pairs_.end() ? nullptr : &found->second;
}

// A link that works one way is of no use in either (RFC 8966 section 3.4.3).
std::optional<babel::Metric> Analysis::cost_of(const diagnosis::Adjacency& adjacency) const {
  using diagnosis::State;
  if (adjacency.forth.state() == State::down || adjacency.back.state() == State::down) return babel::infinity;
  if (!adjacency.forth.rxcost) return std::nullopt;
  const PairSummary* pair = rtt_of(adjacency);
  return *adjacency.forth.rxcost + (pair != nullptr ? pair->penalty : babel::Metric{});
}

std::vector<std::pair<babel::TlvType, std::uint64_t>> Analysis::tlv_counts() const {
  constexpr babel::TlvType some_unknown{255};
  std::vector<std::pair<babel::TlvType, std::uint64_t>> counts;
  std::uint64_t unknown = 0;
  for (std::size_t number = 0; number < tlvs_.size(); ++number) {
    const auto type = static_cast<babel::TlvType>(number);
    if (!is_known(type) && !capture::is_obsolete(type)) {
      unknown += tlvs_[number];
    } else {
      counts.emplace_back(type, tlvs_[number]);
    }
  }
  counts.emplace_back(some_unknown, unknown);
  return counts;
}

bool Analysis::found_failure() const {
  return std::ranges::any_of(monitor::rules(), [&](const monitor::RuleInfo& rule) {
    return rule.level == monitor::Level::must && monitor_.tally(rule.rule).broken != 0;
  });
}

std::vector<Note> Analysis::notes() const {
  std::vector<Note> notes = sieve_.notes();
  if (!mixed_pairs_.empty()) {
    notes.push_back(
        {fmt::format(
             "no RTT for {} of neighbours, such as {} and {}, who meet on several links that this "
             "capture mixes; disregard their first samples, and keep links apart with mergecap -I none",
             counted(mixed_pairs_.size(), "pair"), mixed_pairs_.begin()->a, mixed_pairs_.begin()->b),
         true});
  }
  const auto past_limit = [&](std::uint64_t count, std::string_view noun, std::size_t limit,
                              std::string_view of) {
    if (count == 0) return;
    notes.push_back(
        {fmt::format("{} left out, past the limit of {} {}", counted(count, noun), limit, of), true});
  };
  const Limits& limits = settings_.limits;
  past_limit(monitor_.dropped().packets, "packet", limits.speakers, "speakers");
  past_limit(tracker_.dropped(), "timestamp", limits.pairs, "pairs of neighbours");
  if (monitor_.dropped().packets + tracker_.dropped() == 0)
    past_limit(neighbourhood().dropped(), "IHU", limits.pairs, "pairs of neighbours");
  past_limit(routes().dropped(), "Update", limits.routes, "routes");
  past_limit(book_.dropped(), "finding", limits.findings, "findings");
  return notes;
}

}  // namespace babelspec::replay
