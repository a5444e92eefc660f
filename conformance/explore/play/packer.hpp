#pragma once

// Puts a neighbour's TLVs into packets, in any of several styles. All are lawful, and none changes the
// meaning.

#include <set>

#include "conformance/explore/conversation/conversation.hpp"
#include "conformance/script/scripted_neighbour.hpp"

namespace babelspec::explore {

struct Route {
  RouterId router_id;
  Seqno seqno;
  int metric = script::unreachable;
  Interval interval;
  Address next_hop;
};

class Packer {
 public:
  Packer(const script::ScriptedNeighbour& sender, const std::set<Style>& styles)
      : sender_(sender), styles_(styles) {
    start_packet();
  }

  void add(script::RawTlv tlv, const script::SubTlvs& timestamp = {});
  void add_ihu(int rxcost, Duration interval, const script::SubTlvs& timestamp);
  void add_update(const Destination& destination, const Route& route);
  void send_by_unicast() { packets_.back().unicast = true; }

  std::vector<script::RawPacket> finish();

 private:
  bool has(Style style) const { return styles_.contains(style); }
  void start_packet();
  void make_room();
  void put(script::RawTlv tlv);
  void add_state(const script::RawTlv& tlv);
  void set_next_hop(const Address& next_hop);
  script::RawTlv compressed(const script::RawTlv& update, Ae ae, const Prefix& prefix, bool names_router_id);

  const script::ScriptedNeighbour& sender_;
  const std::set<Style>& styles_;
  std::vector<script::RawPacket> packets_;
  std::size_t size_ = 0;  // Of the last, roughly.
  // The receiver's parser state.
  std::optional<RouterId> router_id_;
  std::map<Family, Address> next_hops_;
  std::map<Ae, Prefix> default_prefixes_;
};

}  // namespace babelspec::explore
