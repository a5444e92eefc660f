#include "conformance/replay/reenactment/place.hpp"

#include <algorithm>
#include <ranges>

#include "support/error.hpp"
#include "support/format.hpp"

namespace babelspec::replay {

bool can_speak(const babel::Address& address) {
  const std::uint8_t first = address.octets[0];
  return address.family == babel::Family::ipv6 ? address.is_link_local()
                                               : first != 0 && first != 127 && first < 224;
}

Place Place::parse(const std::string& text) {
  const std::size_t percent = text.find('%');
  const auto address = babel::Address::parse(text.substr(0, percent));
  if (!address) throw Error("--as {}: that is not an IP address", text);
  if (!can_speak(*address)) {
    throw Error("--as {}: a speaker has a link-local IPv6 address or a unicast IPv4 one", text);
  }
  return {*address, percent == std::string::npos ? "" : text.substr(percent + 1)};
}

std::optional<monitor::Speaker> place_in(std::span<const Place> places, const Analysis& analysis,
                                         const monitor::Packet& packet) {
  for (const Place& place : places) {
    if (!place.link.empty() && place.link != analysis.link_name(packet.link)) continue;
    const auto names_it = [&](const babel::Tlv& tlv) {
      const auto* ihu = tlv.accepted<babel::Ihu>();
      return ihu != nullptr && ihu->address == place.address;
    };
    if (packet.datagram.source == place.address || packet.datagram.destination == place.address ||
        std::ranges::any_of(packet.tlvs, names_it)) {
      return monitor::Speaker{packet.link, place.address};
    }
  }
  return std::nullopt;
}

const babel::Address* address_on(const std::set<monitor::Speaker>& interfaces, monitor::LinkId link) {
  const auto found = interfaces.lower_bound({link, {}});
  return found != interfaces.end() && found->link == link ? &found->address : nullptr;
}

void require_found(std::span<const Place> places, const std::set<monitor::Speaker>& interfaces,
                   const Analysis& analysis) {
  for (const Place& place : places) {
    const auto is_it = [&](const monitor::Speaker& speaker) {
      return speaker.address == place.address &&
             (place.link.empty() || place.link == analysis.link_name(speaker.link));
    };
    if (std::ranges::any_of(interfaces, is_it)) continue;
    constexpr std::size_t max_named = 12;
    std::string speakers;
    for (const auto& [speaker, summary] : analysis.speakers() | std::views::take(max_named)) {
      speakers += fmt::format("\n  {}%{}", speaker.address, analysis.link_name(speaker.link));
    }
    throw Error("--as {}{}: the capture has no such speaker, or another --as is on the same link. It has{}{}",
                place.address, place.link.empty() ? "" : "%" + place.link,
                speakers.empty() ? " none." : ":" + speakers,
                analysis.speakers().size() > max_named ? "\n  and more" : "");
  }
}

}  // namespace babelspec::replay
