#pragma once

#include <map>
#include <memory>
#include <vector>

#include "reference/mac/key.hpp"
#include "reference/router/environment.hpp"

namespace babel {

// The defaults are those of RFC 8967 sections 4.3.1 and 4.4, and of RFC 9467 section 3.
struct MacConfig {
  std::vector<MacKey> keys;  // Eight at most. With none, packets pass untouched.
  bool verify = true;        // If false, packets that fail are accepted all the same (section 5).

  bool split_counters = true;  // One highest PC for multicast and one for unicast.
  std::size_t window = 128;    // How many of the latest PCs may come in any order. 1 allows no reordering.

  std::uint32_t first_counter = 0;
  Duration challenge_interval = std::chrono::milliseconds(300);  // On this interface.
  Duration reply_interval = std::chrono::milliseconds(300);      // To each sender.
  Duration challenge_timeout = std::chrono::seconds(30);
  Duration expiry = std::chrono::minutes(5);
  std::size_t max_senders = 1024;  // Packets from further ones fail. None is evicted.
};

// Throws std::invalid_argument, naming the setting.
void validate(const MacConfig& config);

// Each packet received counts in one of the first seven, even if `verify` is false.
struct MacCounters {
  std::uint64_t authentic = 0;
  std::uint64_t no_mac = 0;
  std::uint64_t wrong_mac = 0;
  std::uint64_t too_many_senders = 0;
  std::uint64_t no_counter = 0;
  std::uint64_t unknown_index = 0;
  std::uint64_t replayed = 0;
  std::uint64_t challenges_sent = 0;
  std::uint64_t replies_sent = 0;
};

struct MacStatus {
  std::vector<Address> authenticated;  // The senders whose index is known.
  std::size_t senders = 0;             // With those that are being challenged.
  MacCounters counters;
};

// OpenSSL's generator.
class SecureRandom final : public Random {
 public:
  std::uint64_t next() override;
};

struct ProtectedInterface;

// MAC authentication (RFC 8967 and RFC 9467), as the transport of a Router.
//
// It signs what the router sends and passes it on to `network`, where it also sends challenges and their
// replies, from admit() and run_timers(). Call the latter when next_deadline() has come.
class Authenticator final : public Transport {
 public:
  // All three outlive it. Indices and nonces must never repeat under one key, even across restarts, so
  // outside a simulation `random` is a SecureRandom.
  Authenticator(Clock& clock, Transport& network, Random& random);
  ~Authenticator() override;

  // Counters and challenges are kept, so keys can be changed without losing a packet (section 5).
  // Without keys, the interface is forgotten.
  void configure(InterfaceId id, MacConfig config);

  void send(InterfaceId id, const Datagram& datagram) override;
  std::size_t overhead(InterfaceId id) override;
  bool admit(InterfaceId id, const Address& own_address, const Datagram& datagram) override;

  Instant next_deadline() const;
  void run_timers();

  // Of each interface that has keys.
  std::map<InterfaceId, MacStatus> status() const;

 private:
  // Null if it has no keys.
  ProtectedInterface* at_present(InterfaceId id);

  Clock& clock_;
  Transport& network_;
  Random& random_;
  std::map<InterfaceId, std::unique_ptr<ProtectedInterface>> interfaces_;
};

}  // namespace babel
