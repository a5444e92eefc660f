#pragma once

// The router makes no system call. These four seams are all that it knows of the world.
// None of them may call back into the router.

#include <cstdint>
#include <string>

#include "reference/wire/datagram.hpp"
#include "reference/wire/types.hpp"

namespace babel {

// Chosen by the caller; a kernel's interface index will do.
using InterfaceId = std::uint32_t;

class Clock {
 public:
  virtual ~Clock() = default;
  // Never goes backwards.
  virtual Instant now() = 0;
  // The clock of RFC 9616 section 3.1, which unlike now() may be stepped.
  virtual Timestamp timestamp(Instant instant) { return Timestamp::of(instant); }
};

class Transport {
 public:
  virtual ~Transport() = default;
  // The payload is valid during the call only. A datagram that cannot be sent is simply lost.
  virtual void send(InterfaceId interface, const Datagram& datagram) = 0;

  // A transport that authenticates, such as Authenticator, overrides these two.
  // The octets that send() adds to a packet, 384 at most. The router leaves room for them.
  virtual std::size_t overhead(InterfaceId /*interface*/) { return 0; }
  // Whether the router may act on a packet. It is asked before it keeps anything of the packet or its sender.
  virtual bool admit(InterfaceId /*interface*/, const Address& /*own_address*/,
                     const Datagram& /*datagram*/) {
    return true;
  }
};

struct Gateway {
  InterfaceId interface = 0;
  Address address;

  friend bool operator==(const Gateway&, const Gateway&) = default;
};

// Each call replaces whatever an earlier call set for the same prefix.
class ForwardingTable {
 public:
  virtual ~ForwardingTable() = default;
  virtual void forward(const Prefix& prefix, const Gateway& gateway) = 0;
  // Packets must not fall through to a shorter prefix (RFC 8966 section 3.5.4).
  virtual void block(const Prefix& prefix) = 0;
  virtual void remove(const Prefix& prefix) = 0;

  // This is what the router calls. A table that may refuse a route overrides it, and then returns false and
  // stays as it was. The router selects another route or none, and tries again within seconds.
  virtual bool try_forward(const Prefix& prefix, const Gateway& gateway) {
    forward(prefix, gateway);
    return true;
  }

  // A table for source-specific routes overrides these four. It chooses the longest prefix, and only then the
  // longest source prefix (RFC 9079 section 4). The calls above set the entry whose source prefix has length
  // 0.
  virtual bool holds_source_prefixes(Family /*family*/) { return false; }
  virtual bool try_forward_from(const Prefix& /*prefix*/, const Prefix& /*source*/,
                                const Gateway& /*gateway*/) {
    return false;
  }
  virtual void block_from(const Prefix& /*prefix*/, const Prefix& /*source*/) {}
  virtual void remove_from(const Prefix& /*prefix*/, const Prefix& /*source*/) {}
};

class Random {
 public:
  virtual ~Random() = default;
  // Uniform over all 64 bits. It need not be unpredictable.
  virtual std::uint64_t next() = 0;
};

// SplitMix64: the same seed gives the same run on every platform.
class SeededRandom final : public Random {
 public:
  explicit SeededRandom(std::uint64_t seed) : state_(seed) {}

  std::uint64_t next() override {
    std::uint64_t z = state_ += 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return z ^ z >> 31;
  }

 private:
  std::uint64_t state_;
};

// All four outlive the router.
struct Environment {
  Clock& clock;
  Transport& transport;
  ForwardingTable& forwarding;
  Random& random;
};

}  // namespace babel
