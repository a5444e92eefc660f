#pragma once

#include <optional>
#include <unordered_map>

#include "conformance/testbed/speaker.hpp"
#include "reference/router/router.hpp"

namespace babelspec::testbed {

// What the reference is configured with before a Setup is applied.
struct ReferenceConfig {
  RouterConfig router;
  InterfaceConfig interface;
  bool stub = false;  // What it says of other routers' routes is kept off the wire (RFC 8966 appendix E).
};

// The reference router in this process. An interface's id is its port's index.
// The seams are virtual functions, so a subclass can watch them or tamper with them.
class ReferenceSpeaker : public Speaker,
                         protected Clock,
                         protected Transport,
                         protected ForwardingTable,
                         protected Random {
 public:
  ReferenceSpeaker(Network& network, Setup setup, ReferenceConfig config = {});

  void start() override;
  void stop() override;
  Forwarding forwarding(const Address& destination) override;
  void step_wall_clock(Duration step) override { wall_step_ += step; }

  void follow(const Port& port) override { use(port); }
  void follow_static_routes() override { announce(); }
  void reload() override;
  void terminate() override;
  void kill() override { router_.reset(); }
  bool is_running() const override { return router_.has_value(); }
  void resume() override { boot(); }

  void receive(const Port& port, const Frame& frame) override;
  Instant deadline() const override;
  void run() override;

  // Null while it is stopped. After changing it, have the network reschedule this device.
  Router* router() { return router_ ? &*router_ : nullptr; }

 protected:
  ReferenceConfig& config() { return config_; }
  virtual InterfaceConfig config_for(const InterfaceSetup& interface);
  virtual InterfaceAddresses addresses_of(const Port& port);

  Instant now() override;
  Timestamp timestamp(Instant instant) override { return Timestamp::of(instant + wall_step_); }
  void send(InterfaceId interface, const Datagram& datagram) override;
  void forward(const Prefix& prefix, const Gateway& gateway) override { table_[prefix] = gateway; }
  void block(const Prefix& prefix) override { table_[prefix] = std::nullopt; }
  void remove(const Prefix& prefix) override { table_.erase(prefix); }
  std::uint64_t next() override { return random_.next(); }

 private:
  void boot();
  void use(const Port& port);
  void announce();

  std::optional<Router> router_;
  std::vector<bool> in_use_;  // By port.
  std::vector<Prefix> announced_;
  std::optional<Seqno> saved_seqno_;
  SeededRandom random_;
  Duration wall_step_{};
  ReferenceConfig config_;
  std::unordered_map<Prefix, std::optional<Gateway>> table_;
};

}  // namespace babelspec::testbed
