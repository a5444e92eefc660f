#pragma once

#include <map>
#include <optional>
#include <unordered_map>

#include "conformance/testbed/speaker.hpp"
#include "reference/mac/authenticator.hpp"
#include "reference/router/router.hpp"

namespace babelspec::testbed {

// What the reference is configured with before a Setup is applied.
struct ReferenceConfig {
  RouterConfig router;
  InterfaceConfig interface;
  bool stub = false;  // What it says of other routers' routes is kept off the wire (RFC 8966 appendix E).
  MacConfig mac;
};

// The reference router in this process. An interface's id is its port's index.
// The seams are virtual functions, so a subclass can watch them or tamper with them.
// A packet leaves by send(), the authenticator and send_signed(), and comes in by receive() and admit().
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
  Forwarding forwarding_from(const Address& source, const Address& destination) override;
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
  const Authenticator* authenticator() const { return router_ ? &*authenticator_ : nullptr; }

 protected:
  ReferenceConfig& config() { return config_; }
  virtual InterfaceConfig config_for(const InterfaceSetup& interface);
  virtual MacConfig mac_config_for(const InterfaceSetup& interface);
  virtual InterfaceAddresses addresses_of(const Port& port);

  Instant now() override;
  Timestamp timestamp(Instant instant) override { return Timestamp::of(instant + wall_step_); }
  void send(InterfaceId interface, const Datagram& datagram) override;
  std::size_t overhead(InterfaceId interface) override { return authenticator_->overhead(interface); }
  bool admit(InterfaceId interface, const Address& own_address, const Datagram& datagram) override;
  // Every packet as it goes on the wire: signed if the interface has keys, and challenges too.
  virtual void send_signed(InterfaceId interface, const Datagram& datagram);
  virtual std::uint64_t mac_random() { return mac_random_.next(); }  // For indices and nonces.
  void forward(const Prefix& prefix, const Gateway& gateway) override { table_[prefix] = gateway; }
  void block(const Prefix& prefix) override { table_[prefix] = std::nullopt; }
  void remove(const Prefix& prefix) override { table_.erase(prefix); }
  bool holds_source_prefixes(Family /*family*/) override { return true; }
  bool try_forward_from(const Prefix& prefix, const Prefix& source, const Gateway& gateway) override;
  void block_from(const Prefix& prefix, const Prefix& source) override {
    specific_table_[{prefix, source}].reset();
  }
  void remove_from(const Prefix& prefix, const Prefix& source) override {
    specific_table_.erase({prefix, source});
  }
  std::uint64_t next() override { return random_.next(); }

 private:
  // The authenticator's seams.
  struct MacSeams final : Transport, Random {
    explicit MacSeams(ReferenceSpeaker& owner) : speaker(owner) {}
    void send(InterfaceId interface, const Datagram& datagram) override {
      speaker.send_signed(interface, datagram);
    }
    std::uint64_t next() override { return speaker.mac_random(); }

    ReferenceSpeaker& speaker;
  };

  RouterConfig router_config();
  void boot();
  void use(const Port& port);
  void announce();
  Forwarding look_up(const std::optional<Address>& source, const Address& destination);
  std::optional<Forwarding> entry_for(const Prefix& prefix, const std::optional<Address>& source);

  MacSeams mac_seams_{*this};
  std::optional<Authenticator> authenticator_;
  std::optional<Router> router_;
  std::vector<bool> in_use_;  // By port.
  std::vector<Prefix> announced_;
  std::vector<SpecificPrefix> announced_specific_;
  std::optional<Seqno> saved_seqno_;
  SeededRandom random_;
  SeededRandom mac_random_{SeededRandom(random_).next()};
  Duration wall_step_{};
  ReferenceConfig config_;
  std::unordered_map<Prefix, std::optional<Gateway>> table_;
  std::map<SpecificPrefix, std::optional<Gateway>> specific_table_;
};

}  // namespace babelspec::testbed
