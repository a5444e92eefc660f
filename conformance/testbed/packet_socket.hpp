#pragma once

#include <optional>

#include "conformance/capture/reassembler.hpp"
#include "conformance/testbed/network.hpp"
#include "support/descriptor.hpp"

namespace babelspec::testbed {

// An AF_PACKET socket: the edge between the testbed and a real network stack.
class PacketSocket {
 public:
  struct Captured {
    int ifindex = 0;
    bool outgoing = false;  // From the point of view of the interface.
    Duration age{};         // By the real clock, since the kernel saw it.
    ByteView bytes;         // Valid until the next read.
  };

  explicit PacketSocket(Descriptor socket);

  int descriptor() const { return socket_.get(); }
  void write(int ifindex, ByteView frame);
  std::optional<Captured> read();
  // How many frames the kernel had no room for since the last call.
  unsigned take_drops();

 private:
  Descriptor socket_;
  Bytes buffer_;
};

// Turns the Ethernet frames of a real router into the network's frames. All but UDP is left out.
class FrameCollector {
 public:
  explicit FrameCollector(Network& network) : network_(network) {}

  void collect(const Port& from, const PacketSocket::Captured& captured);

 private:
  Network& network_;
  capture::Reassembler reassembler_;
  std::vector<Bytes> fragments_;
};

}  // namespace babelspec::testbed
