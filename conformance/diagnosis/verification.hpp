#pragma once

#include <span>
#include <vector>

#include "conformance/monitor/packet.hpp"
#include "reference/mac/key.hpp"

namespace babelspec::diagnosis {

// Which of the user's keys made the MACs of one packet (RFC 8967 section 4.1).
struct Verification {
  enum class Outcome : std::uint8_t {
    unchecked,  // No key was given, the packet has no MAC, or the capture cut off what may be the right one.
    unknown,    // None of the keys made any of them.
    partial,    // A MAC is by one of the keys, and another is not.
    complete,
  };
  struct Mac {
    std::size_t offset = 0;              // Of its TLV.
    const babel::MacKey* key = nullptr;  // Null if none of them made it.
  };

  Outcome outcome = Outcome::unchecked;
  std::vector<Mac> macs;

  bool passed() const { return outcome >= Outcome::partial; }
  const Mac* at(std::size_t offset) const;
};

// `as_sent` is the packet's datagram with the ports that it had on the wire.
Verification verify(const monitor::Packet& packet, const babel::Datagram& as_sent,
                    std::span<const babel::MacKey> keys);

}  // namespace babelspec::diagnosis
