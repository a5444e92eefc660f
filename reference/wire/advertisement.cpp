#include "reference/wire/advertisement.hpp"

#include <cstring>

namespace babel::detail {
namespace {

// Of a Router-Id TLV, and of an Update without its prefix (RFC 8966 sections 4.6.7 and 4.6.9).
constexpr std::size_t plain_size = 12;

using Octets = decltype(Address::octets);

// The prefix of the Update at `position`, and whatever follows it. Where the packet allows, it is loaded
// whole: a processor stalls when it reads as one what it has just written octet by octet.
Octets decompress(ByteView packet, std::size_t position, std::uint8_t omitted, const Octets& default_prefix) {
  Octets octets{};
  const std::size_t start = position + plain_size - omitted;  // At worst, in the packet's header.
  if (start + octets.size() <= packet.size()) {
    std::memcpy(octets.data(), &packet[start], octets.size());
  } else {
    std::ranges::copy(packet.subspan(start), octets.begin());
  }
  for (std::uint8_t i = 0; i < std::uint8_t{sizeof octets}; ++i) {
    const std::uint8_t mask = i < omitted ? 0xff : 0;
    octets[i] = static_cast<std::uint8_t>((default_prefix[i] & mask) | (octets[i] & ~mask));
  }
  return octets;
}

// These two are given a whole TLV of at least `plain_size`. If they return false, the state is as it was.

bool read_router_id(ByteView tlv, ParserState& state) {
  const RouterId id{load<std::uint64_t>(tlv, 4)};
  if (tlv.size() != plain_size || !id.valid()) return false;
  state.router_id() = id;
  return true;
}

bool read_update(ByteView packet, std::size_t position, ParserState& state, Advertisement& result) {
  const ByteView tlv = packet.subspan(position, 2 + packet[position + 1]);
  const Ae ae{tlv[2]};
  const std::uint8_t flags = tlv[3];
  const std::uint8_t plen = tlv[4];
  const std::uint8_t omitted = tlv[5];
  if (ae != Ae::ipv4 && ae != Ae::ipv6) return false;
  const Family family = family_of(ae);
  // With no sub-TLV, the sizes add up. That keeps `omitted` within the prefix.
  if (plen > 8 * address_size(family) || tlv.size() + omitted != plain_size + (plen + 7U) / 8) return false;

  std::optional<Address>& default_prefix = state.default_prefix(ae);
  const std::optional<Address>& next_hop = state.next_hop(family);
  if ((omitted != 0 && !default_prefix) || !next_hop) return false;
  static constexpr Address unused;
  const Address& start = omitted != 0 ? *default_prefix : unused;
  const Octets octets =
      Prefix::of({decompress(packet, position, omitted, start.octets)}, plen).address.octets;
  result.prefix.address.octets = octets;
  result.prefix.address.family = family;
  result.prefix.plen = plen;
  result.interval = {load<std::uint16_t>(tlv, 6)};
  result.seqno = {load<std::uint16_t>(tlv, 8)};
  result.metric = {load<std::uint16_t>(tlv, 10)};
  result.next_hop = &*next_hop;

  const bool implies_id = (flags & Update::router_id_flag) != 0;
  result.router_id = implies_id ? router_id_within(result.prefix) : state.router_id().value_or(RouterId{});
  if (result.metric.finite() && (!result.router_id.valid() || result.interval.centiseconds == 0))
    return false;
  if (implies_id) state.router_id() = result.router_id;
  if ((flags & Update::prefix_flag) != 0) default_prefix.emplace(Address{octets, family});
  return true;
}

}  // namespace

[[gnu::flatten]] std::span<Advertisement> AdvertisementReader::read(Decoder& decoder,
                                                                    std::span<Advertisement> room) {
  const ByteView packet = decoder.packet_.first(decoder.body_end_);
  std::size_t position = decoder.position_;
  std::size_t count = 0;
  while (count < room.size() && position + plain_size <= packet.size()) {
    const TlvType type{packet[position]};
    const std::size_t size = 2 + packet[position + 1];
    if (size < plain_size || position + size > packet.size()) break;
    if (type == TlvType::update && read_update(packet, position, decoder.state_, room[count])) {
      ++count;
    } else if (type != TlvType::router_id ||
               !read_router_id(packet.subspan(position, size), decoder.state_)) {
      break;
    }
    position += size;
  }
  decoder.position_ = position;
  return room.first(count);
}

}  // namespace babel::detail
