#include "conformance/explore/play/packer.hpp"

namespace babelspec::explore {
namespace {

using script::RawPacket;
using script::RawTlv;

// With the largest message, its trimmings and a signature, a packet still fits the smallest MTU.
constexpr std::size_t full_enough = 700;
constexpr std::uint8_t experimental_tlv = 224;
constexpr std::uint8_t experimental_sub_tlv = 112;

// Section 4.6.9: the router-id that the Router-Id flag would give.
RouterId router_id_in(const Prefix& prefix) {
  return {prefix.family() == Family::ipv6 ? load<std::uint64_t>(prefix.address.octets, 8)
                                          : load<std::uint32_t>(prefix.address.octets, 0)};
}

}  // namespace

void Packer::start_packet() {
  packets_.push_back({.unicast = has(Style::unicast)});
  size_ = 0;
  router_id_.reset();
  default_prefixes_.clear();
  // Over IPv4 the sender adds an IPv6 Next Hop itself.
  next_hops_ = {{Family::ipv6, sender_.address(Family::ipv6)}, {sender_.address().family, sender_.address()}};
}

void Packer::make_room() {
  if (size_ > full_enough) start_packet();
}

void Packer::add(RawTlv tlv, const script::SubTlvs& timestamp) {
  if (tlv.type == TlvType::route_request || tlv.type == TlvType::seqno_request ||
      tlv.type == TlvType::ack_request)
    make_room();
  if (has(Style::padded)) {
    // The first run of padding is longer than any count of TLVs that a parser might stop at.
    packets_.back().body.insert(packets_.back().body.end(), size_ == 0 ? 40 : 1, script::pad1());
    put(script::padn(3));
    tlv = tlv.with({script::sub_pad1(), script::sub_padn(2)});
  }
  if (has(Style::extended)) {
    put(script::tlv(experimental_tlv, script::wildcard_retraction().bytes()));
    // Its body looks like a mandatory sub-TLV.
    tlv = tlv.with(script::sub_tlv(experimental_sub_tlv, {240, 0}));
  }
  put(timestamp.empty() ? std::move(tlv) : tlv.with(timestamp));
}

void Packer::put(RawTlv tlv) {
  size_ += 3 + tlv.body.size() + tlv.sub_tlvs.size();
  packets_.back().body.push_back(std::move(tlv));
}

void Packer::add_ihu(int rxcost, Duration interval, const script::SubTlvs& timestamp) {
  const Address& target = sender_.target_address();
  const bool wildcard = has(Style::bare) && has(Style::unicast);
  const RawTlv ihu = script::ihu(wildcard ? Ae::wildcard : ae_of(target), target, rxcost, interval);
  add(ihu, timestamp);
  if (!has(Style::decoys)) return;
  const Address other = sender_.port().link->address_of(250, target.family);
  const int contrary = rxcost == script::unreachable ? 96 : script::unreachable;
  add(script::ihu(ae_of(other), other, contrary, interval));
  add(ihu.rxcost(contrary).with(script::unknown_mandatory()));
}

// Section 4.5: such a TLV sets the parser state even if it is ignored.
void Packer::add_state(const RawTlv& tlv) {
  add(has(Style::decoys) ? tlv.with(script::unknown_mandatory()) : tlv);
}

void Packer::set_next_hop(const Address& next_hop) {
  const auto [entry, is_new] = next_hops_.emplace(next_hop.family, next_hop);
  if (is_new || std::exchange(entry->second, next_hop) != next_hop) add_state(script::next_hop(next_hop));
}

RawTlv Packer::compressed(const RawTlv& update, Ae ae, const Prefix& prefix, bool names_router_id) {
  std::uint8_t omitted = 0;
  if (const auto known = default_prefixes_.find(ae); known != default_prefixes_.end()) {
    const auto differs = std::ranges::mismatch(prefix.bytes(), known->second.address.bytes());
    omitted = static_cast<std::uint8_t>(differs.in1 - prefix.bytes().begin());
  }
  // Only some become the default, so that it is both replaced and kept.
  const bool becomes_default = omitted == 0 || prefix.plen % 16 == 0;
  if (becomes_default) default_prefixes_.insert_or_assign(ae, prefix);
  return update.omitting(omitted).flags((becomes_default ? Update::prefix_flag : 0) |
                                        (names_router_id ? Update::router_id_flag : 0));
}

void Packer::add_update(const Destination& destination, const Route& route) {
  make_room();
  const Prefix& prefix = destination.prefix;
  const bool retracts = route.metric == script::unreachable;
  const bool bare = retracts && has(Style::bare);
  const bool by_flag = has(Style::compressed) && router_id_in(prefix) == route.router_id;
  if (!bare && !by_flag && !(has(Style::compressed) && router_id_ == route.router_id))
    add_state(script::router_id(route.router_id));
  if (!bare || by_flag) router_id_ = route.router_id;
  set_next_hop(bare ? sender_.address(route.next_hop.family) : route.next_hop);

  const Ae ae = prefix.family() == route.next_hop.family ? ae_of(prefix.family()) : Ae::v4_via_v6;
  const RawTlv update =
      script::update(ae, destination).seqno(route.seqno).metric(route.metric).interval(route.interval);
  const RawTlv contrary = update.metric(retracts ? 1 : script::unreachable);
  if (has(Style::decoys)) add(contrary.ae(script::unknown_ae));
  add(has(Style::compressed) ? compressed(update, ae, prefix, by_flag) : update);
  if (has(Style::decoys) && !bare)
    add(contrary.with(script::unknown_mandatory().resized(prefix.plen % 32 == 0 ? 2 : 0)));
}

std::vector<RawPacket> Packer::finish() {
  std::erase_if(packets_, [](const RawPacket& packet) { return packet.body.empty(); });
  if (has(Style::extended) && router_id_) packets_.emplace_back();
  for (RawPacket& packet : packets_) {
    if (packet.body.empty()) continue;
    if (has(Style::extended)) packet.trailer = {script::padn(2), script::tlv(experimental_tlv, {1, 2, 3})};
    if (!has(Style::large)) continue;
    const std::size_t room =
        max_packet_size(sender_.address().family, sender_.port().link->mtu) - sender_.overhead();
    const std::size_t size = sender_.completed(packet).bytes().size();
    const auto filling = script::padding(room - std::min(room, size));
    packet.body.insert(packet.body.begin(), filling.begin(), filling.end());
  }
  return std::move(packets_);
}

}  // namespace babelspec::explore
