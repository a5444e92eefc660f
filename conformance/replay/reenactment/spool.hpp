#pragma once

// One router's packets, kept in a temporary file so that they can be gone through again in flat memory.

#include <cstdio>
#include <functional>
#include <memory>

#include "conformance/replay/reenactment/gate.hpp"

namespace babelspec::replay {

// What a packet tells its receiver of the RTT.
struct Measured {
  babel::Timestamp origin;
  std::optional<babel::Duration> hold;
  std::optional<babel::Duration> rtt;
  std::optional<babel::Duration> capture_rtt;
};

class Spool {
 public:
  using Visitor =
      std::function<void(const monitor::Packet&, const std::optional<Measured>&, const Credentials&)>;

  // These throw Error.
  Spool();
  void add(const monitor::Sighting& sighting, const std::optional<Measured>& measured,
           const Credentials& credentials);
  void visit(const Visitor& visitor);

 private:
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
};

}  // namespace babelspec::replay
