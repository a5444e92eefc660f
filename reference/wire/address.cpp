#include "reference/wire/address.hpp"

#include <arpa/inet.h>

#include <algorithm>
#include <charconv>

namespace babel {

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

Prefix Prefix::of(Address address, unsigned plen) {
  for (unsigned octet = 0; octet < address.octets.size(); octet += 8) {
    const unsigned kept = std::clamp(plen, 8 * octet, 8 * octet + 64) - 8 * octet;
    const std::uint64_t mask = kept == 0 ? 0 : ~std::uint64_t{0} << (64 - kept);
    store(address.octets, octet, load<std::uint64_t>(address.octets, octet) & mask);
  }
  return {address, static_cast<std::uint8_t>(plen)};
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
