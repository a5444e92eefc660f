#include "reference/wire/address.hpp"

#include <arpa/inet.h>

#include <algorithm>
#include <charconv>

namespace babel {
namespace {

// By prefix length.
constexpr auto masks = [] {
  std::array<std::array<std::uint8_t, 16>, 129> all{};
  for (std::size_t bit = 0; bit < 128; ++bit) {
    all[bit + 1] = all[bit];
    all[bit + 1][bit / 8] |= static_cast<std::uint8_t>(0x80 >> bit % 8);
  }
  return all;
}();

}  // namespace

Address Address::from(Family family, ByteView bytes) {
  Address address{.family = family};
  std::copy_n(bytes.begin(), std::min(bytes.size(), address_size(family)), address.octets.begin());
  return address;
}

std::optional<Address> Address::parse(std::string_view text) {
  if (text.find('\0') != std::string_view::npos) return std::nullopt;
  const bool ipv4 = text.find(':') == std::string_view::npos;
  Address address{.family = ipv4 ? Family::ipv4 : Family::ipv6};
  if (inet_pton(ipv4 ? AF_INET : AF_INET6, std::string(text).c_str(), address.octets.data()) != 1) {
    return std::nullopt;
  }
  return address;
}

Prefix Prefix::of(const Address& address, unsigned plen) {
  const auto& mask = masks[std::min(plen, 128U)];
  Prefix prefix{address, static_cast<std::uint8_t>(plen)};
  for (std::size_t i = 0; i < mask.size(); ++i) prefix.address.octets[i] &= mask[i];
  return prefix;
}

std::optional<Prefix> Prefix::parse(std::string_view text) {
  const std::size_t slash = text.find('/');
  const auto address = Address::parse(text.substr(0, slash));
  if (!address) return std::nullopt;
  const auto bits = static_cast<unsigned>(8 * address_size(address->family));
  unsigned plen = bits;
  if (slash != std::string_view::npos) {
    const char* end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data() + slash + 1, end, plen);
    if (error != std::errc{} || stop != end || plen > bits) return std::nullopt;
  }
  const Prefix prefix = of(*address, plen);
  return prefix.address == *address ? std::optional(prefix) : std::nullopt;
}

std::string to_string(const Address& address) {
  std::array<char, INET6_ADDRSTRLEN> text{};
  return inet_ntop(address.family == Family::ipv4 ? AF_INET : AF_INET6, address.octets.data(), text.data(),
                   text.size());
}

std::string to_string(const Prefix& prefix) {
  return to_string(prefix.address) + '/' + std::to_string(prefix.plen);
}

}  // namespace babel
