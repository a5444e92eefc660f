#pragma once

#include <string_view>

#include "conformance/capture/pcapng_writer.hpp"
#include "conformance/testbed/link.hpp"

namespace babelspec::testbed {

// Writes frames to a pcapng file with one interface a link. The network's time zero is the epoch.
class Recorder {
 public:
  Recorder(const std::deque<Link>& links, std::string_view comment) : writer_(comment) {
    for (const Link& link : links) writer_.add_interface(link.name);
  }

  // Returns the number that Wireshark gives the frame, or its last fragment.
  std::uint64_t add(const Frame& frame, std::string_view comment = {}) {
    std::uint64_t number = 0;
    for (const Bytes& piece : frame.ethernet()) {
      number = writer_.add_frame(static_cast<std::uint32_t>(frame.from->link->index),
                                 frame.time.time_since_epoch(), piece, comment);
    }
    return number;
  }

  const std::string& bytes() const { return writer_.bytes(); }

 private:
  capture::PcapngWriter writer_;
};

}  // namespace babelspec::testbed
