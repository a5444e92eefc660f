#include "conformance/capture/link_map.hpp"

#include <string_view>

namespace babelspec::capture {

using namespace std::chrono_literals;

std::uint64_t fingerprint(const babel::Datagram& datagram) {
  const std::hash<babel::Address> hash;
  const std::string_view payload(reinterpret_cast<const char*>(datagram.payload.data()),
                                 datagram.payload.size());
  return std::hash<std::string_view>{}(payload) + hash(datagram.source) + 31 * hash(datagram.destination);
}

Tap LinkMap::first_of(Tap tap) const {
  while (joined_.contains(tap)) tap = joined_.at(tap);
  return tap;
}

void LinkMap::join(const Tap& one, const Tap& other) {
  const Tap first = first_of(one);
  const Tap second = first_of(other);
  if (second == first) return;
  joined_[second] = first;
  for (const Tap& tap : {one, other}) {
    if (const Known* known = find(tap)) joined_links_.try_emplace(first, known->link);
  }
}

// A bridge passes a frame on at once and unchanged, and a VLAN's interface takes its tag off.
bool LinkMap::is_twin(const Recent& recent, const Recent& now, const Tap& tap) {
  if (recent.known == nullptr || recent.fingerprint != now.fingerprint) return false;
  const Tap& other = recent.known->tap;
  const auto& vlans = tap.segment.vlans;
  return other.vantage == tap.vantage &&
         (other.interface != tap.interface || other.segment.ifindex != tap.segment.ifindex) &&
         (other.segment.vlans == vlans || other.segment.vlans[0] == 0 || vlans[0] == 0) &&
         now.sender != MacAddress{} && recent.sender == now.sender &&
         std::chrono::abs(now.time - recent.time) < 10ms;
}

LinkMap::Known* LinkMap::find(const Tap& tap) {
  if (last_ != nullptr && last_->tap == tap) return last_;
  const auto found = taps_.find(tap);
  return found == taps_.end() ? nullptr : &found->second;
}

bool LinkMap::renumber(Known& known) {
  if (links_ == max_links_) return false;
  known = {.tap = known.tap, .link = links_++, .section = known.section};
  return true;
}

LinkMap::Known* LinkMap::add(const Tap& tap, const Section& section, const Known* twin) {
  if (taps_.size() >= 4 * max_links_) return nullptr;
  Known known{.tap = tap, .section = section};
  const Tap first = first_of(tap);
  if (const auto joined = joined_links_.find(first); joined != joined_links_.end()) {
    known.link = joined->second;
  } else if (twin != nullptr) {
    known.link = twin->link;
    known.guessed = true;
  } else if (!renumber(known)) {
    return nullptr;
  }
  if (!joined_.empty()) joined_links_.try_emplace(first, known.link);
  return &taps_.emplace(tap, known).first->second;
}

std::optional<LinkMap::Placement> LinkMap::place(const Tap& tap, const Section& section,
                                                 const ParsedFrame& frame, babel::Instant time) {
  // Most captures have one tap. A bridge's ports show themselves early, and lookalikes() tells of a late one.
  constexpr std::uint64_t early = 256;
  if (taps_.size() == 1 && last_ != nullptr && last_->multicast > early && last_->tap == tap &&
      last_->section.number == section.number) {
    last_->last_time = time;
    return Placement{last_->link};
  }
  Recent now{fingerprint(frame.datagram), frame.source_mac, time};
  Recent& recent = recent_[now.fingerprint % recent_.size()];
  Known* const twin = is_twin(recent, now, tap) ? recent.known : nullptr;
  Known* known = find(tap);
  if (known == nullptr) {
    known = add(tap, section, twin);
    if (known == nullptr) return std::nullopt;
  } else if (known->section.number != section.number) {
    const bool continues = known->section.signature == section.signature && time > known->last_time - 1s;
    if (!continues && !renumber(*known)) return std::nullopt;
    known->section = section;
  } else if (known->guessed && twin == nullptr && known->multicast > 2 * known->shared + 2) {
    // Two VLANs of one router can begin with the same packets.
    if (!renumber(*known)) return std::nullopt;
  }
  last_ = now.known = known;
  known->last_time = time;
  const bool multicast = frame.datagram.destination.is_multicast();
  if (multicast) ++known->multicast;
  if (twin == nullptr) {
    recent = now;
    return Placement{known->link};
  }
  if (multicast) {
    ++known->shared;
    ++twin->shared;
  }
  if (twin->link != known->link) known->lookalike = twin->link;
  return Placement{known->link, twin->link == known->link};
}

std::optional<std::pair<std::uint32_t, std::uint32_t>> LinkMap::lookalikes() const {
  for (const auto& [tap, known] : taps_) {
    if (known.lookalike && known.shared >= 8 && 2 * known.shared > known.multicast)
      return std::pair(*known.lookalike, known.link);
  }
  return std::nullopt;
}

}  // namespace babelspec::capture
