#pragma once

#include <array>
#include <optional>

#include "reference/wire/tlv.hpp"

// Installed only because the decoder and the encoder hold one. It is no part of the interface.
namespace babel::detail {

// RFC 8966 section 4.5. The encoder keeps one too, to know what the receiver will remember.
class ParserState {
 public:
  ParserState() = default;
  explicit ParserState(const Address& packet_source) { next_hop(packet_source.family) = packet_source; }

  // `ae` is a known encoding.
  std::optional<Address>& default_prefix(Ae ae) { return default_prefixes_[static_cast<std::size_t>(ae)]; }
  std::optional<Address>& next_hop(Family family) { return next_hops_[static_cast<std::size_t>(family)]; }
  std::optional<RouterId>& router_id() { return router_id_; }

 private:
  std::array<std::optional<Address>, 5> default_prefixes_;
  std::array<std::optional<Address>, 2> next_hops_;
  std::optional<RouterId> router_id_;
};

// What an Update's Router-Id flag stands for (section 4.6.9).
inline RouterId router_id_within(const Prefix& prefix) {
  if (prefix.family() == Family::ipv4) return {load<std::uint32_t>(prefix.address.octets, 0)};
  return {load<std::uint64_t>(prefix.address.octets, 8)};
}

}  // namespace babel::detail
