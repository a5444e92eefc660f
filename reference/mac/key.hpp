#pragma once

// MAC keys and their algorithms (RFC 8967 sections 3.1 and 4.1).

#include <array>
#include <initializer_list>
#include <memory>
#include <string>
#include <string_view>

#include "reference/wire/bytes.hpp"

namespace babel {

// The RFC asks for the first two.
enum class MacAlgorithm : std::uint8_t { hmac_sha256, blake2s128, blake2s256 };
inline constexpr std::array mac_algorithms{MacAlgorithm::hmac_sha256, MacAlgorithm::blake2s128,
                                           MacAlgorithm::blake2s256};

// "hmac-sha256", "blake2s128" or "blake2s256".
std::string_view to_string(MacAlgorithm algorithm);
constexpr std::size_t mac_size(MacAlgorithm algorithm) {
  return algorithm == MacAlgorithm::blake2s128 ? 16 : 32;
}

// The secret cannot be read back, so it cannot stray into a log. Copies are cheap, and threads may share one.
class MacKey {
 public:
  // Throws std::invalid_argument if the secret is empty, or too long for the algorithm.
  MacKey(MacAlgorithm algorithm, ByteView secret, std::string name = {});

  MacAlgorithm algorithm() const { return algorithm_; }
  // For people. It is never sent.
  const std::string& name() const { return name_; }

  // Of the parts, one after the other.
  Bytes mac(std::initializer_list<ByteView> parts) const;

 private:
  struct Context;

  MacAlgorithm algorithm_;
  std::string name_;
  std::shared_ptr<const Context> keyed_;
};

}  // namespace babel
