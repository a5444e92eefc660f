// The fields of each TLV. The decoder has checked that a TLV with a body is long enough for it.

#include <array>

#include "conformance/capture/tlv_names.hpp"
#include "dissector/view.hpp"

namespace babelspec::dissector {
namespace {

class TlvShower {
 public:
  TlvShower(const View& view, proto_tree* tree, const babel::Tlv& tlv)
      : view_(view), tree_(tree), tlv_(tlv) {}

  void operator()(const babel::Opaque&) const {
    if (tlv_.bytes.size() > 2 && tlv_.type != babel::TlvType::padn) view_.add(tree_, fields.data, from(2));
  }
  void operator()(const babel::AckRequest&) const {
    add(fields.opaque, 4, 2);
    add(fields.interval, 6, 2);
  }
  void operator()(const babel::Ack&) const { add(fields.opaque, 2, 2); }
  void operator()(const babel::Hello&) const {
    add(fields.unicast, 2, 2);
    add(fields.seqno, 4, 2);
    add(fields.interval, 6, 2);
  }
  void operator()(const babel::Ihu& ihu) const {
    add(fields.ae, 2, 1);
    add(fields.rxcost, 4, 2);
    add(fields.interval, 6, 2);
    if (ihu.address)
      view_.add_address(tree_, fields.neighbour_ipv4, fields.neighbour_ipv6, address_field(8), *ihu.address);
    add_raw_prefix(4);
  }
  void operator()(const babel::RouterIdTlv&) const { add(fields.raw_router_id, 4, 8); }
  void operator()(const babel::NextHop& hop) const {
    add(fields.ae, 2, 1);
    if (hop.address) add_next_hop(address_field(4), *hop.address);
    add_raw_prefix(4);
  }
  void operator()(const babel::Update& update) const {
    add(fields.ae, 2, 1);
    proto_tree* flags = proto_item_add_subtree(add(fields.flags, 3, 1), fields.detail_tree);
    if ((update.flags & babel::Update::prefix_flag) != 0)
      view_.add(flags, fields.prefix_flag, tlv_.bytes.subspan(3, 1));
    if ((update.flags & babel::Update::router_id_flag) != 0)
      view_.add(flags, fields.router_id_flag, tlv_.bytes.subspan(3, 1));
    add(fields.plen, 4, 1);
    add(fields.omitted, 5, 1);
    add(fields.interval, 6, 2);
    add(fields.seqno, 8, 2);
    add(fields.metric, 10, 2);
    add_prefix(12, update.prefix);
    if (update.is_retraction()) return;
    const babel::ByteView nowhere = tlv_.bytes.first(0);
    if (update.router_id) {
      std::array<std::uint8_t, 8> id{};
      babel::store(id, 0, update.router_id->value);
      proto_item_set_generated(proto_tree_add_bytes_with_length(
          tree_, fields.router_id, view_.tvb, view_.offset_of(nowhere), 0, id.data(), View::size_of(id)));
    }
    if (update.next_hop) proto_item_set_generated(add_next_hop(nowhere, *update.next_hop));
  }
  void operator()(const babel::RouteRequest& request) const {
    add(fields.ae, 2, 1);
    add(fields.plen, 3, 1);
    add_prefix(4, request.prefix);
  }
  void operator()(const babel::SeqnoRequest& request) const {
    add(fields.ae, 2, 1);
    add(fields.plen, 3, 1);
    add(fields.seqno, 4, 2);
    add(fields.hop_count, 6, 1);
    add(fields.raw_router_id, 8, 8);
    add_prefix(16, request.prefix);
  }
  void operator()(const babel::Mac& mac) const { view_.add_if_any(tree_, fields.mac, mac.mac); }
  void operator()(const babel::PacketCounter& pc) const {
    add(fields.counter, 2, 4);
    proto_item_set_hidden(add(fields.old_counter, 2, 4));  // The built-in dissector calls it the index.
    view_.add_if_any(tree_, fields.index, pc.index);
  }
  void operator()(const babel::ChallengeRequest& request) const {
    view_.add_if_any(tree_, fields.nonce, request.nonce);
  }
  void operator()(const babel::ChallengeReply& reply) const {
    view_.add_if_any(tree_, fields.nonce, reply.nonce);
  }

 private:
  proto_item* add(int field, std::size_t offset, std::size_t size) const {
    return view_.add(tree_, field, tlv_.bytes.subspan(offset, size));
  }
  babel::ByteView from(std::size_t offset) const { return tlv_.bytes.subspan(offset); }
  babel::ByteView address_field(std::size_t offset) const {
    return from(offset).first(from(offset).size() - tlv_.sub_tlvs.size());
  }

  proto_item* add_next_hop(babel::ByteView bytes, const babel::Address& address) const {
    return view_.add_address(tree_, fields.next_hop_ipv4, fields.next_hop_ipv6, bytes, address);
  }

  // It has the built-in dissector's extent, to the end of the TLV, so that filters on it still match.
  void add_raw_prefix(std::size_t offset) const {
    proto_item_set_hidden(view_.add(tree_, fields.raw_prefix, from(offset)));
  }

  void add_prefix(std::size_t offset, const std::optional<babel::Prefix>& prefix) const {
    add_raw_prefix(offset);
    if (!prefix) return view_.add_if_any(tree_, fields.data, address_field(offset));
    view_.add_prefix(tree_, fields.prefix, address_field(offset), *prefix);
    proto_item_set_hidden(view_.add_address(tree_, fields.prefix_ipv4, fields.prefix_ipv6,
                                            address_field(offset), prefix->address));
  }

  const View& view_;
  proto_tree* tree_;
  const babel::Tlv& tlv_;
};

bool is_malformed(babel::Ignored reason) {
  using enum babel::Ignored;
  return reason == overruns_packet || reason == too_short || reason == sub_tlv_overruns;
}

}  // namespace

void show_tlv(const View& view, proto_tree* tree, const babel::Tlv& tlv) {
  proto_item* item = nullptr;
  proto_tree* subtree = nullptr;
  if (tree != nullptr) {
    item = view.add_heading(tree, fields.message, fields.type, "Message", tlv.bytes);
    if (capture::is_obsolete(tlv.type)) proto_item_append_text(item, ", of RFC 7298");
    subtree = proto_item_add_subtree(item, fields.tlv_tree);
    view.add(subtree, fields.type, tlv.bytes.first(1));
    if (tlv.bytes.size() > 1) view.add(subtree, fields.length, tlv.bytes.subspan(1, 1));
    std::visit(TlvShower(view, subtree, tlv), tlv.body);
  }
  // Expert info is wanted even without a tree.
  show_sub_tlvs(view, subtree, tlv);
  if (view.insight.signing != nullptr) show_signing(view, subtree, tlv);
  if (tlv.ignored == babel::Ignored::no) return;
  view.add_reason(item, is_malformed(tlv.ignored) ? fields.malformed : fields.ignored,
                  "Receivers ignore this TLV", to_string(tlv.ignored));
}

}  // namespace babelspec::dissector
