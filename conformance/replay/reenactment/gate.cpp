#include "conformance/replay/reenactment/gate.hpp"

#include <algorithm>

namespace babelspec::replay {
namespace {

using Outcome = diagnosis::Verification::Outcome;

constexpr std::size_t max_modes = 1024;
// A router that drops a neighbour's packets may go on reporting it for as long as its Hello history lasts.
constexpr auto longest_memory = std::chrono::seconds(90);

}  // namespace

Credentials Credentials::of(const Analysis& analysis, const monitor::Packet& packet) {
  using Counter = diagnosis::Succession::Counter;
  const diagnosis::Succession& succession = analysis.succession();
  const auto is_mac = [](const babel::Tlv& tlv) { return tlv.accepted<babel::Mac>() != nullptr; };
  return {.has_mac = packet.missing != 0 || std::ranges::any_of(packet.tlvs, is_mac),
          .counted = packet.missing != 0 || succession.counter != Counter::none,
          .replayed = succession.counter >= Counter::repeated && succession.reply_offset == 0,
          .verification = analysis.verification().outcome};
}

Gate::Gate(const Analysis& analysis, const std::set<monitor::Speaker>& interfaces)
    : max_neighbours_(analysis.settings().limits.speakers) {
  for (const monitor::Speaker& interface : interfaces) {
    const diagnosis::SignatureLog* log = analysis.signatures_of(interface);
    if (log != nullptr && log->counted != 0) links_[interface.link].own = interface.address;
  }
  if (links_.empty()) return;
  // Without the keys, a wrong one shows by its effect: a receiver challenges every sender whose MAC is right.
  for (const auto& [pair, from, to, forth, back] : analysis.neighbourhood().adjacencies()) {
    if (interfaces.contains(to.speaker) && forth.state() == diagnosis::State::down && forth.ihus == 0 &&
        forth.challenges.count == 0 && from.signs && !diagnosis::share_a_key(from, to))
      neighbours_[from.speaker].has_other_key = true;
  }
}

void Gate::study(const monitor::Packet& packet, const Credentials& credentials) {
  const auto link = links_.find(packet.link);
  if (link == links_.end()) return;
  if (packet.datagram.source == link->second.own) return study_own(link->second, packet, credentials);
  if (link->second.modes.empty() ||
      (neighbours_.size() >= max_neighbours_ && !neighbours_.contains(packet.speaker())))
    return;
  Neighbour& neighbour = neighbours_[packet.speaker()];
  if (was_open(packet) || is_authentic(packet, credentials)) {
    neighbour.ever_passed = true;
    neighbour.failing_since.reset();
  } else if (!neighbour.failing_since) {
    neighbour.failing_since = packet.time;
  }
}

void Gate::study_own(Link& link, const monitor::Packet& packet, const Credentials& credentials) {
  const Mode mode = !credentials.has_mac || !credentials.counted    ? Mode::open
                    : credentials.verification == Outcome::complete ? Mode::signs_with_given_keys
                                                                    : Mode::signs;
  if ((link.modes.empty() || link.modes.rbegin()->second != mode) && link.modes.size() < max_modes)
    link.modes[packet.frame] = mode;
  for (const babel::Tlv& tlv : packet.tlvs) {
    const auto* ihu = tlv.accepted<babel::Ihu>();
    if (ihu == nullptr || !ihu->rxcost.finite() || mode == Mode::open) continue;
    const auto heard = neighbours_.find({packet.link, ihu->address.value_or(packet.datagram.destination)});
    if (heard == neighbours_.end() || !heard->second.failing_since) continue;
    link.lenient |= !heard->second.ever_passed || packet.time - *heard->second.failing_since > longest_memory;
  }
}

// Before its first packet, the router is taken to have been as in that one.
Gate::Mode Gate::mode_at(const monitor::Sighting& sighting) const {
  const auto link = links_.find(sighting.link);
  if (link == links_.end() || link->second.modes.empty()) return Mode::open;
  const auto& modes = link->second.modes;
  const auto next = modes.upper_bound(sighting.frame);
  return (next == modes.begin() ? next : std::prev(next))->second;
}

bool Gate::is_authentic(const monitor::Sighting& sighting, const Credentials& credentials) const {
  if (!credentials.has_mac || !credentials.counted) return false;
  if (credentials.verification == Outcome::unknown && mode_at(sighting) == Mode::signs_with_given_keys)
    return false;
  const auto neighbour = neighbours_.find(sighting.speaker());
  return neighbour == neighbours_.end() || !neighbour->second.has_other_key;
}

bool Gate::admits(const monitor::Sighting& sighting, const Credentials& credentials) const {
  return was_open(sighting) || only_signs_on(sighting.link) ||
         (is_authentic(sighting, credentials) && !credentials.replayed);
}

}  // namespace babelspec::replay
