#pragma once

#include <gmock/gmock.h>

#include <map>
#include <set>

#include "reference/router/tests/rig.hpp"
#include "reference/wire/decoder.hpp"

namespace babel::test {

// A router with one neighbour on each of three interfaces. What it sends is kept.
class Recorded : public Rig {
 public:
  explicit Recorded(const RouterConfig& config = {}, const InterfaceConfig& interface = {}) : Rig(config) {
    for (const InterfaceId id : {0, 1, 2}) add_interface(id, interface);
    run_for(10s);
    sent_.clear();
  }

  // The TLVs of one type that this neighbour's link has carried since the last call for it.
  template <typename T>
  std::vector<T> heard_by(const Peer& peer) {
    std::vector<T> heard;
    for (const TlvBody& body : std::exchange(sent_[{peer.interface, TlvBody(T{}).index()}], {})) {
      heard.push_back(std::get<T>(body));
    }
    return heard;
  }
  std::vector<int> metrics_heard_by(const Peer& peer) {
    std::vector<int> metrics;
    for (const Update& update : heard_by<Update>(peer)) metrics.push_back(update.metric.value);
    return metrics;
  }
  std::optional<InterfaceId> way_to(const Prefix& destination) const {
    return forwards(destination) ? std::optional(table().at(destination)->interface) : std::nullopt;
  }
  // Behind the router's back.
  void lose_entry(const Prefix& destination) { remove(destination); }

  const Prefix prefix = numbered_prefix(1);
  const Peer& a = add_peer(0);
  const Peer& b = add_peer(1);
  const Peer& c = add_peer(2);
  std::set<InterfaceId> refused;  // The forwarding table takes no route through these.

 private:
  void send(InterfaceId interface, const Datagram& datagram) override {
    for (const Tlv& tlv : decode(datagram.payload, datagram.source, all_extensions)) {
      sent_[{interface, tlv.body.index()}].push_back(tlv.body);
    }
  }
  bool try_forward(const Prefix& destination, const Gateway& gateway) override {
    return !refused.contains(gateway.interface) && Rig::try_forward(destination, gateway);
  }

  std::map<std::pair<InterfaceId, std::size_t>, std::vector<TlvBody>> sent_;  // By link and type.
};

inline constexpr int retracted = infinity.value;

}  // namespace babel::test
