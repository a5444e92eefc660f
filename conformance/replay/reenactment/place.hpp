#pragma once

#include <set>
#include <span>
#include <string>

#include "conformance/replay/analysis/analysis.hpp"

namespace babelspec::replay {

// An interface of a real router, as --as names it: ADDRESS, or ADDRESS%LINK.
struct Place {
  babel::Address address;
  std::string link;  // Empty for every link on which the address occurs.

  static Place parse(const std::string& text);  // Throws Error.
};

// Whether a router may send Babel packets from this address.
bool can_speak(const babel::Address& address);

// The interface among `places` that sent this packet, or that the packet or one of its IHUs is for.
std::optional<monitor::Speaker> place_in(std::span<const Place> places, const Analysis& analysis,
                                         const monitor::Packet& packet);

// The address that `interfaces` has on a link, if it has one.
const babel::Address* address_on(const std::set<monitor::Speaker>& interfaces, monitor::LinkId link);

// Throws Error, naming the capture's speakers, unless each of `places` is among `interfaces`.
void require_found(std::span<const Place> places, const std::set<monitor::Speaker>& interfaces,
                   const Analysis& analysis);

// How far a router's clock moves between two packets. Every timer has run out after an hour, and capture
// times may go backwards.
inline babel::Duration time_between(babel::Instant earlier, babel::Instant later) {
  return std::clamp<babel::Duration>(later - earlier, {}, std::chrono::hours(1));
}

}  // namespace babelspec::replay
