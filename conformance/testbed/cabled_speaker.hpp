#pragma once

#include <deque>
#include <string>
#include <vector>

#include "conformance/testbed/packet_socket.hpp"
#include "conformance/testbed/speaker.hpp"

namespace babelspec::testbed {

// Throws unless there are two or three distinct Ethernet interfaces that this user may send frames on.
void check_cables(const std::vector<std::string>& interfaces);

// A router that is already running at the far end of this machine's interfaces. Its addresses are learnt
// from the first Babel packet on each. It cannot be configured, restarted or looked into.
class CabledSpeaker final : public Speaker {
 public:
  CabledSpeaker(Network& network, Setup setup, const std::vector<std::string>& interfaces);

  void start() override {}
  void stop() override {}
  Forwarding forwarding(const Address& destination) override;
  void step_wall_clock(Duration step) override;

  void receive(const Port& port, const Frame& frame) override;
  Instant deadline() const override { return never; }
  void run() override;
  std::vector<int> descriptors() const override;

 private:
  struct Cable {
    std::string name;
    int ifindex = 0;
    PacketSocket socket;
    bool heard = false;
  };

  void handle(Cable& cable, Port& port, const PacketSocket::Captured& captured);

  std::deque<Cable> cables_;
  FrameCollector collector_;
};

}  // namespace babelspec::testbed
