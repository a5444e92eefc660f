#include "reference/mac/authenticator.hpp"

#include <openssl/rand.h>

#include <stdexcept>

#include "reference/mac/authentication.hpp"
#include "reference/mac/challenges.hpp"
#include "reference/mac/signature.hpp"

namespace babel {

void validate(const MacConfig& config) {
  using namespace std::chrono_literals;
  const auto require = [](auto value, decltype(value) low, decltype(value) high, const char* rule) {
    if (value < low || value > high) throw std::invalid_argument(rule);
  };
  // With more, the longest Challenge Reply would not fit a packet of 512 octets.
  require(config.keys.size(), 0, 8, "an interface has at most 8 keys");
  require(config.window, 1, 4096, "the window must be from 1 to 4096 packets");
  require(config.challenge_interval, 1us, 1min, "the challenge interval must be above 0 and at most 1 min");
  require(config.reply_interval, 1us, 1min, "the reply interval must be above 0 and at most 1 min");
  require(config.challenge_timeout, 1ms, 24h, "the challenge timeout must be from 1 ms to 24 h");
  require(config.expiry, 1s, 24h, "the expiry time of an index must be from 1 s to 24 h");
}

std::uint64_t SecureRandom::next() {
  std::array<std::uint8_t, 8> octets{};
  if (RAND_bytes(octets.data(), octets.size()) != 1)
    throw std::runtime_error("OpenSSL has no random numbers");
  return load<std::uint64_t>(octets, 0);
}

Authenticator::Authenticator(Clock& clock, Transport& network, Random& random)
    : clock_(clock), network_(network), random_(random) {}

Authenticator::~Authenticator() = default;

ProtectedInterface* Authenticator::at_present(InterfaceId id) {
  const auto found = interfaces_.find(id);
  if (found == interfaces_.end()) return nullptr;
  found->second->now = clock_.now();
  return found->second.get();
}

void Authenticator::configure(InterfaceId id, MacConfig config) {
  validate(config);
  if (config.keys.empty()) {
    interfaces_.erase(id);
  } else if (ProtectedInterface* interface = at_present(id)) {
    for (auto& [address, sender] : interface->senders) {
      if (sender.counters) sender.counters->reconfigure(interface->config, config);
    }
    interface->config = std::move(config);
  } else {
    ProtectedInterface added{id, std::move(config), network_, random_};
    added.index = added.fresh(own_index_size);
    added.counter = added.config.first_counter;
    interfaces_[id] = std::make_unique<ProtectedInterface>(std::move(added));
  }
}

void Authenticator::send(InterfaceId id, const Datagram& datagram) {
  const auto found = interfaces_.find(id);
  found == interfaces_.end() ? network_.send(id, datagram) : found->second->send(datagram);
}

std::size_t Authenticator::overhead(InterfaceId id) {
  const auto found = interfaces_.find(id);
  return found == interfaces_.end() ? 0 : signing_overhead(own_index_size, found->second->config.keys);
}

bool Authenticator::admit(InterfaceId id, const Address& own_address, const Datagram& datagram) {
  ProtectedInterface* interface = at_present(id);
  if (interface == nullptr) return true;
  interface->own_address = own_address;
  const Verdict verdict = authenticate(*interface, datagram);
  ++(interface->counters.*verdict);
  return verdict == &MacCounters::authentic || !interface->config.verify;
}

Instant Authenticator::next_deadline() const {
  Instant deadline = never;
  for (const auto& [id, interface] : interfaces_) {
    for (const auto& [address, sender] : interface->senders) {
      const Instant next = sender.waiting_since ? interface->next_challenge_allowed : sender.discard_time();
      deadline = std::min(deadline, std::max(next, interface->now));
    }
  }
  return deadline;
}

void Authenticator::run_timers() {
  for (const auto& [id, entry] : interfaces_) {
    ProtectedInterface& interface = *at_present(id);
    send_due_challenge(interface);
    discard_senders(interface);
  }
}

std::map<InterfaceId, MacStatus> Authenticator::status() const {
  std::map<InterfaceId, MacStatus> all;
  for (const auto& [id, interface] : interfaces_) {
    MacStatus& one = all[id] = {.senders = interface->senders.size(), .counters = interface->counters};
    for (const auto& [address, sender] : interface->senders) {
      if (sender.has_index(clock_.now())) one.authenticated.push_back(address);
    }
  }
  return all;
}

}  // namespace babel
