#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <cstring>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "reference/wire/bytes.hpp"

namespace babel {

enum class Family : std::uint8_t { ipv6, ipv4 };

constexpr std::size_t address_size(Family family) { return family == Family::ipv4 ? 4 : 16; }

struct Address {
  // An IPv4 address fills the first four octets; the rest stay zero.
  std::array<std::uint8_t, 16> octets{};
  Family family = Family::ipv6;

  // Octets that `bytes` lacks are zero.
  static Address from(Family family, ByteView bytes);
  static std::optional<Address> parse(std::string_view text);

  ByteView bytes() const { return {octets.data(), address_size(family)}; }
  bool is_multicast() const { return family == Family::ipv4 ? octets[0] >> 4 == 0xe : octets[0] == 0xff; }
  // In fe80::/10.
  bool is_link_local() const { return family == Family::ipv6 && octets[0] == 0xfe && octets[1] >> 6 == 2; }

  friend bool operator==(const Address& a, const Address& b) { return std::memcmp(&a, &b, sizeof a) == 0; }
  friend auto operator<=>(const Address&, const Address&) = default;
};

// No bit of `address` beyond `plen` is set.
struct Prefix {
  Address address;
  std::uint8_t plen = 0;

  // Clears the bits beyond `plen`, which is at most the address's length.
  static Prefix of(const Address& address, unsigned plen);
  // "address/plen", or a bare address as a host route. Refuses stray bits beyond plen.
  static std::optional<Prefix> parse(std::string_view text);

  Family family() const { return address.family; }
  // The octets that hold significant bits (RFC 8966 section 4.1.5).
  ByteView bytes() const { return address.bytes().first((plen + 7U) / 8); }
  bool contains(const Address& other) const { return other.family == family() && of(other, plen) == *this; }
  bool covers(const Prefix& other) const { return plen <= other.plen && contains(other.address); }

  friend bool operator==(const Prefix& a, const Prefix& b) { return std::memcmp(&a, &b, sizeof a) == 0; }
  friend auto operator<=>(const Prefix&, const Prefix&) = default;
};

// What address encoding 3 implies.
inline constexpr Prefix link_local_prefix{{{0xfe, 0x80}, Family::ipv6}, 64};

std::string to_string(const Address& address);
std::string to_string(const Prefix& prefix);

}  // namespace babel

template <>
struct std::hash<babel::Address> {
  std::size_t operator()(const babel::Address& address) const noexcept {
    const auto mix = [](std::uint64_t x) { return (x ^ x >> 32) * 0x9e3779b97f4a7c15; };
    const auto high = babel::load<std::uint64_t>(address.octets, 0);
    const auto low = babel::load<std::uint64_t>(address.octets, 8);
    const std::uint64_t mixed = mix(mix(high) + low + static_cast<std::uint64_t>(address.family));
    return static_cast<std::size_t>(mixed ^ mixed >> 32);
  }
};

template <>
struct std::hash<babel::Prefix> {
  std::size_t operator()(const babel::Prefix& prefix) const noexcept {
    return std::hash<babel::Address>{}(prefix.address) + std::size_t{prefix.plen} * 0x9e3779b9;
  }
};
