#pragma once

#include "dissector/fields.hpp"
#include "dissector/memory.hpp"

namespace babelspec::dissector {

// One packet that is being shown. Every ByteView given to it lies within `payload`, and any tree may be null.
struct View {
  tvbuff_t* tvb;
  packet_info* pinfo;
  babel::ByteView payload;
  Insight insight;

  int offset_of(babel::ByteView bytes) const { return static_cast<int>(bytes.data() - payload.data()); }
  static int size_of(babel::ByteView bytes) { return static_cast<int>(bytes.size()); }

  // A field that is just these octets.
  proto_item* add(proto_tree* tree, int field, babel::ByteView bytes) const {
    return proto_tree_add_item(tree, field, tvb, offset_of(bytes), size_of(bytes), ENC_BIG_ENDIAN);
  }
  void add_if_any(proto_tree* tree, int field, babel::ByteView bytes) const {
    if (!bytes.empty()) add(tree, field, bytes);
  }
  // Fields that are worked out; `bytes` is what Wireshark highlights for them.
  proto_item* add_address(proto_tree* tree, int ipv4_field, int ipv6_field, babel::ByteView bytes,
                          const babel::Address& value) const;
  proto_item* add_prefix(proto_tree* tree, int field, babel::ByteView bytes,
                         const babel::Prefix& value) const;
  void add_time(proto_tree* tree, int field, babel::ByteView bytes,
                std::optional<babel::Duration> value) const;
  void add_frame(proto_tree* tree, int field, std::uint64_t frame) const;

  // The head of a TLV or sub-TLV, labelled as the built-in dissector labels it.
  proto_item* add_heading(proto_tree* tree, int field, int type_field, const char* word,
                          babel::ByteView bytes) const;
  void add_reason(proto_item* item, expert_field& kind, const char* opening, std::string_view reason) const;
};

// tlvs.cpp
void show_tlv(const View& view, proto_tree* tree, const babel::Tlv& tlv);
// signatures.cpp
void show_signing(const View& view, proto_tree* tree, const babel::Tlv& tlv);
// sub_tlvs.cpp
void show_sub_tlvs(const View& view, proto_tree* tree, const babel::Tlv& tlv);

}  // namespace babelspec::dissector
