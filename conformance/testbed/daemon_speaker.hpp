#pragma once

#include <memory>

#include "conformance/testbed/daemon.hpp"
#include "conformance/testbed/sandbox/protocol.hpp"
#include "conformance/testbed/speaker.hpp"

namespace babelspec::testbed {

// An unmodified daemon in a sandbox of its own, whose interfaces are link0, link1 and so on.
// Calls that let it run throw TargetFailure if it exits or hangs.
class DaemonSpeaker final : public Speaker {
 public:
  DaemonSpeaker(Network& network, Setup setup, std::shared_ptr<const Daemon> daemon);
  ~DaemonSpeaker() override;

  void start() override;
  void stop() override;
  Forwarding forwarding(const Address& destination) override;
  Forwarding forwarding_from(const Address& source, const Address& destination) override;
  void step_wall_clock(Duration step) override;
  std::string log() override;

  void follow(const Port& port) override;
  void follow_static_routes() override;
  void reload() override;
  bool is_reloading() const override;
  void terminate() override;
  void kill() override;
  bool is_running() const override;
  void resume() override;

  void receive(const Port& port, const Frame& frame) override;
  Instant deadline() const override;
  void run() override;
  std::vector<int> descriptors() const override;

 private:
  struct Machine;

  void set_local_routes();
  void configure();
  // Does something to the machine from outside, and lets the daemon react.
  void disturb(const std::function<void()>& deed, std::optional<Request> order = {});
  void collect_frames();
  void await_arrival(std::size_t frames);
  void check_alive();
  Instant local_time() const { return clock().local(network().now()); }

  std::shared_ptr<const Daemon> daemon_;
  Duration wall_offset_;
  std::unique_ptr<Machine> machine_;  // Null while it is stopped.
  std::string last_log_;
};

}  // namespace babelspec::testbed
