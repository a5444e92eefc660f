#pragma once

#include <string>

#include "conformance/testbed/network.hpp"
#include "conformance/testbed/setup.hpp"
#include "support/error.hpp"

namespace babelspec::testbed {

// The router exited, hung or flooded. Any other Error is the testbed's fault.
struct TargetFailure : Error {
  using Error::Error;
};

// Unlike the other failures, this cannot be an effect of a busy machine.
struct TargetExit : TargetFailure {
  using TargetFailure::TargetFailure;
};

// The router did something that the virtual clock cannot follow, so what it showed there does not count.
// The text is a reason, such as "it uses io_uring".
struct NeedsRealClock : Error {
  using Error::Error;
};

// This machine cannot stage what was asked for.
struct Unavailable : Error {
  using Error::Error;
};

// What a router would do with a packet.
struct Forwarding {
  enum class Action : std::uint8_t { no_route, blocked, local, forwarded };

  Action action = Action::no_route;
  const Port* port = nullptr;  // These two only if it is forwarded.
  Address next_hop;
};

// A Babel router, whatever implements it. It has one port for each interface of its setup.
class Speaker : public Device {
 public:
  // Boots with the setup as it is now.
  virtual void start() = 0;
  // Loses power: nothing more is sent, and nothing is remembered.
  virtual void stop() = 0;
  virtual Forwarding forwarding(const Address& destination) = 0;
  // The same for an IPv6 packet from that source (RFC 9079).
  virtual Forwarding forwarding_from(const Address& /*source*/, const Address& destination) {
    return forwarding(destination);
  }
  // Steps the time of day, but not the clock that timers run on. Virtual clock only.
  virtual void step_wall_clock(Duration step) = 0;
  // The end of what it printed, as it printed it.
  virtual std::string log() { return {}; }

  // Things that happen to it while it runs. Each belongs to a Feature.
  // The port's state, its addresses or its link's MTU have been changed.
  virtual void follow(const Port& /*port*/) { refuse(); }
  // The setup's static routes have been changed.
  virtual void follow_static_routes() { refuse(); }
  // It is told to take up the setup as it is now, which is still under way while is_reloading().
  virtual void reload() { refuse(); }
  virtual bool is_reloading() const { return false; }
  // It is asked to stop, as by SIGTERM, which is still under way while is_running().
  virtual void terminate() { refuse(); }
  // Its process dies without warning, on a machine that stays up.
  virtual void kill() { refuse(); }
  virtual bool is_running() const { return true; }
  // After either, it is started again, and finds what it left behind.
  virtual void resume() { refuse(); }

  Setup& setup() { return setup_; }

 protected:
  Speaker(Network& network, Setup setup) : network_(network), setup_(std::move(setup)) {
    for (const InterfaceSetup& interface : setup_.interfaces)
      network.attach(*this, *interface.link).has_ipv4 = interface.has_ipv4;
  }

  Network& network() const { return network_; }
  const LocalClock& clock() const { return setup_.clock; }

 private:
  [[noreturn]] static void refuse() { throw Unavailable("the testbed has no control over this router"); }

  Network& network_;
  Setup setup_;
};

}  // namespace babelspec::testbed
