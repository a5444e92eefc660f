#pragma once

// One router among scripted neighbours, seen through its public interface only.

#include <deque>
#include <map>
#include <stdexcept>
#include <unordered_map>

#include "reference/router/router.hpp"
#include "reference/wire/encoder.hpp"

namespace babel::test {

using namespace std::chrono_literals;

// Host 1 of each link is the router.
inline Address host_address(std::uint32_t host, Family family = Family::ipv6) {
  Address address = family == Family::ipv4 ? Address{{10}, family} : link_local_prefix.address;
  store(address.octets, address_size(family) - 2, static_cast<std::uint16_t>(host));
  return address;
}

// 2001:db8:N::/64
inline Prefix numbered_prefix(std::size_t n) {
  Prefix prefix{{{0x20, 0x01, 0x0d, 0xb8}}, 64};
  store(prefix.address.octets, 4, static_cast<std::uint32_t>(n));
  return prefix;
}

struct Peer {
  InterfaceId interface = 0;
  Address address;
  bool alive = true;  // If so, it sends a Hello and an IHU every few seconds.
  Seqno hello_seqno;

  // It promises the longest interval, so the route lasts for over half an hour.
  Update update(const Prefix& prefix, RouterId router_id = {7}, Seqno seqno = {}, Metric metric = {}) const {
    return {.interval = infinite_interval,
            .seqno = seqno,
            .metric = metric,
            .prefix = prefix,
            .router_id = router_id,
            .next_hop = address};
  }
};

class Rig : protected Clock, protected Transport, protected ForwardingTable {
 public:
  static constexpr Duration greeting_interval = 4s;

  explicit Rig(const RouterConfig& config = {}, Instant start = Instant(1000s))
      : now_(start), next_greeting_(start), router_(config, {*this, *this, *this, random_}) {}

  Router& router() { return router_; }
  // Nothing for a prefix that is blocked.
  const std::unordered_map<Prefix, std::optional<Gateway>>& table() const { return table_; }
  bool forwards(const Prefix& prefix) const { return table_.contains(prefix) && table_.at(prefix); }
  // By prefix and source prefix.
  using SpecificTable = std::map<std::pair<Prefix, Prefix>, std::optional<Gateway>>;
  const SpecificTable& specific_table() const { return specific_table_; }

  static InterfaceAddresses own_addresses() { return {host_address(1), host_address(1, Family::ipv4), 16}; }
  void add_interface(InterfaceId id, const InterfaceConfig& config = {}) {
    router_.add_interface(id, config, own_addresses());
  }
  Peer& add_peer(InterfaceId id, Family family = Family::ipv6) {
    return peers_.emplace_back(Peer{id, host_address(static_cast<std::uint32_t>(peers_.size() + 2), family)});
  }

  virtual void hear(InterfaceId id, const Datagram& datagram) { router_.receive(id, datagram); }
  void hear(const Peer& peer, ByteView packet) {
    hear(peer.interface,
         {.source = peer.address, .destination = multicast_group(peer.address.family), .payload = packet});
  }
  // Sends make(0) to make(count - 1), in as few packets as will hold them.
  template <typename Make>
  void hear_many(const Peer& peer, std::size_t count, Make make) {
    for (std::size_t next = 0; next < count;) {
      Encoder encoder(peer.address, 1452);
      while (next < count && encoder.add(make(next))) ++next;
      hear(peer, encoder.packet());
    }
  }
  template <typename... Tlvs>
  void hear_tlvs(const Peer& peer, const Tlvs&... tlvs) {
    Encoder encoder(peer.address, 512);
    (encoder.add(tlvs), ...);
    hear(peer, encoder.packet());
  }
  void greet(Peer& peer) {
    peer.hello_seqno = peer.hello_seqno + 1;
    hear_tlvs(peer, Hello{.seqno = peer.hello_seqno, .interval = Interval::of(greeting_interval)},
              Ihu{.rxcost = {96},
                  .interval = Interval::of(3 * greeting_interval),
                  .address = host_address(1, peer.address.family)});
  }

  void run_for(Duration duration) {
    const Instant end = now_ + duration;
    for (Instant next; (next = std::min(next_greeting_, router_.next_deadline())) <= end;) {
      now_ = std::max(now_, next);
      if (next != next_greeting_) {
        run_timers();
        continue;
      }
      next_greeting_ += greeting_interval;
      for (Peer& peer : peers_) {
        if (peer.alive) greet(peer);
      }
    }
    now_ = end;
  }

 protected:
  virtual void run_timers() { router_.run_timers(); }
  std::deque<Peer>& peers() { return peers_; }

  Instant now() override { return now_; }
  void send(InterfaceId /*interface*/, const Datagram& /*datagram*/) override {}
  void forward(const Prefix& prefix, const Gateway& gateway) override { table_[prefix] = gateway; }
  void block(const Prefix& prefix) override { table_[prefix] = std::nullopt; }
  void remove(const Prefix& prefix) override {
    if (table_.erase(prefix) == 0) throw std::logic_error(to_string(prefix) + " was not there to remove");
  }
  // Like Linux's, it holds those of IPv6 alone.
  bool holds_source_prefixes(Family family) override { return family == Family::ipv6; }
  bool try_forward_from(const Prefix& prefix, const Prefix& source, const Gateway& gateway) override {
    specific_table_[{prefix, source}] = gateway;
    return true;
  }
  void block_from(const Prefix& prefix, const Prefix& source) override {
    specific_table_[{prefix, source}].reset();
  }
  void remove_from(const Prefix& prefix, const Prefix& source) override {
    if (specific_table_.erase({prefix, source}) == 0)
      throw std::logic_error(to_string(prefix) + " was not there to remove");
  }

 private:
  Instant now_;
  Instant next_greeting_;
  SeededRandom random_{1};
  std::unordered_map<Prefix, std::optional<Gateway>> table_;
  SpecificTable specific_table_;
  std::deque<Peer> peers_;
  Router router_;
};

}  // namespace babel::test
