// What the keys and the packets before tell of a TLV of RFC 8967.

#include "dissector/view.hpp"

namespace babelspec::dissector {
namespace {

void show_text(const View& view, proto_tree* tree, int field, const babel::Tlv& tlv, const char* text) {
  proto_item_set_generated(proto_tree_add_string(tree, field, view.tvb, view.offset_of(tlv.bytes),
                                                 View::size_of(tlv.bytes), text));
}

void show_mac(const View& view, proto_tree* tree, const babel::Tlv& tlv,
              const diagnosis::Verification& verification) {
  const auto* mac = verification.at(tlv.offset);
  if (mac == nullptr) return;
  proto_item* item = proto_tree_add_boolean(tree, fields.mac_verified, view.tvb, view.offset_of(tlv.bytes),
                                            View::size_of(tlv.bytes), mac->key != nullptr ? 1 : 0);
  proto_item_set_generated(item);
  if (mac->key != nullptr) show_text(view, tree, fields.mac_key, tlv, mac->key->name().c_str());
  if (verification.outcome == diagnosis::Verification::Outcome::unknown && mac == verification.macs.data())
    expert_add_info(view.pinfo, item, &fields.unknown_key);
}

void show_counter(const View& view, proto_tree* tree, const babel::Tlv& tlv,
                  const diagnosis::Succession& succession) {
  using enum diagnosis::Succession::Counter;
  // The words are string literals, so they end in a null.
  show_text(view, tree, fields.counter_order, tlv,
            to_string(succession.counter).data());  // NOLINT(*-stringview-data-usage)
  view.add_frame(tree, fields.previous_counter, succession.previous_frame);
  if (succession.counter == new_index) expert_add_info(view.pinfo, tree, &fields.new_index);
  if (succession.counter >= late) expert_add_info(view.pinfo, tree, &fields.old_counter_sent);
}

}  // namespace

void show_signing(const View& view, proto_tree* tree, const babel::Tlv& tlv) {
  const auto& [succession, verification, answered_in] = *view.insight.signing;
  if (tlv.type == babel::TlvType::mac) show_mac(view, tree, tlv, verification);
  if (tlv.offset == succession.counter_offset) show_counter(view, tree, tlv, succession);
  if (tlv.accepted<babel::ChallengeRequest>() != nullptr) view.add_frame(tree, fields.reply_in, answered_in);
  if (tlv.offset != succession.reply_offset) return;
  view.add_frame(tree, fields.challenge_in, succession.challenge_frame);
  if (succession.challenge_expired) expert_add_info(view.pinfo, tree, &fields.expired_challenge);
}

}  // namespace babelspec::dissector
