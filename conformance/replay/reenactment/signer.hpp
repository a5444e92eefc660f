#pragma once

// Signs for the capture's speakers. Their own MACs would not do: timestamps are moved, and the target's
// challenges are new. So the target gets a key of the testbed's, and the user's keys go nowhere.

#include <map>

#include "conformance/monitor/packet.hpp"
#include "conformance/testbed/setup.hpp"
#include "reference/mac/key.hpp"

namespace babelspec::replay {

class Signer {
 public:
  // A packet of a speaker's that the capture does not hold.
  struct Reply {
    babel::Datagram datagram;  // Without its payload.
    babel::Bytes payload;
  };

  explicit Signer(testbed::KeySetup::Algorithm algorithm);

  const testbed::KeySetup& key() const { return setup_; }

  // The payload with the testbed's MAC as its trailer. It keeps its index and counter, if it has them.
  babel::Bytes sign(const monitor::Speaker& speaker, const babel::Datagram& datagram);
  bool has_signed(const babel::Datagram& datagram) const;  // Whether it has a MAC by the testbed's key.
  // The answer to a Challenge Request in a packet of the target's, if it has one for a speaker that was
  // signed for.
  std::optional<Reply> answer(const monitor::Packet& packet) const;

 private:
  struct Counter {
    std::uint32_t value = 0;
    babel::Bytes index;
  };

  testbed::KeySetup setup_;
  babel::MacKey key_;
  std::map<monitor::Speaker, Counter> counters_;
};

}  // namespace babelspec::replay
