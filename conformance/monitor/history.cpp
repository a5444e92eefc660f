#include "conformance/monitor/history.hpp"

#include <algorithm>

namespace babelspec::monitor {
namespace {

bool is_neighbour_of(const Speaker& speaker, const History& other) {
  const babel::Address& address = other.account->speaker.address;
  return address != speaker.address && address.family == speaker.address.family;
}

}  // namespace

History* Network::find(LinkId link, const babel::Address& address) {
  const auto found = speakers.find({link, address});
  return found == speakers.end() ? nullptr : &found->second;
}

bool Network::admit_entry() {
  const bool room = entries < options.max_entries;
  if (room) {
    ++entries;
  } else {
    ++dropped_entries;
  }
  return room;
}

Relation* Network::relation(History& speaker, const babel::Address& neighbour) {
  auto& relations = speaker.life.relations;
  return relations.contains(neighbour) || admit_entry() ? &relations[neighbour] : nullptr;
}

std::size_t Network::steady_neighbours(const Speaker& speaker, babel::Instant since, babel::Instant now) {
  return std::ranges::count_if(speakers_on[speaker.link], [&](const History* other) {
    return is_neighbour_of(speaker, *other) && other->steady(since, now);
  });
}

std::optional<babel::Address> Network::addressee(const Packet& packet) {
  if (!packet.multicast()) return packet.datagram.destination;
  std::optional<babel::Address> only;
  for (const History* other : speakers_on[packet.link]) {
    if (!is_neighbour_of(packet.speaker(), *other)) continue;
    if (only) return std::nullopt;
    only = other->account->speaker.address;
  }
  return only;
}

}  // namespace babelspec::monitor
