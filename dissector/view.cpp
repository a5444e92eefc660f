#include "dissector/view.hpp"

#include <array>
#include <bit>
#include <charconv>

namespace babelspec::dissector {
namespace {

// Text is worth making only for a tree that someone will read.
bool is_visible(proto_tree* tree) { return tree != nullptr && PTREE_DATA(tree)->visible != 0; }

}  // namespace

proto_item* View::add_address(proto_tree* tree, int ipv4_field, int ipv6_field, babel::ByteView bytes,
                              const babel::Address& value) const {
  if (value.family == babel::Family::ipv4) {
    ws_in4_addr ipv4 = 0;
    std::memcpy(&ipv4, value.octets.data(), sizeof ipv4);
    return proto_tree_add_ipv4(tree, ipv4_field, tvb, offset_of(bytes), size_of(bytes), ipv4);
  }
  const auto ipv6 = std::bit_cast<ws_in6_addr>(value.octets);
  return proto_tree_add_ipv6(tree, ipv6_field, tvb, offset_of(bytes), size_of(bytes), &ipv6);
}

proto_item* View::add_prefix(proto_tree* tree, int field, babel::ByteView bytes,
                             const babel::Prefix& value) const {
  std::array<char, 64> text{};
  if (proto_field_is_referenced(tree, field) != 0) {
    address network{};
    set_address(&network, value.family() == babel::Family::ipv4 ? AT_IPv4 : AT_IPv6,
                size_of(value.address.bytes()), value.address.octets.data());
    address_to_str_buf(&network, text.data(), static_cast<int>(text.size()));
    char* end = text.data() + std::strlen(text.data());
    *end++ = '/';
    std::to_chars(end, end + 3, value.plen);
  }
  return proto_tree_add_string(tree, field, tvb, offset_of(bytes), size_of(bytes), text.data());
}

void View::add_time(proto_tree* tree, int field, babel::ByteView bytes,
                    std::optional<babel::Duration> value) const {
  if (!value) return;
  const nstime_t time{value->count() / 1'000'000, static_cast<int>(value->count() % 1'000'000 * 1000)};
  proto_item_set_generated(proto_tree_add_time(tree, field, tvb, offset_of(bytes), size_of(bytes), &time));
}

void View::add_frame(proto_tree* tree, int field, std::uint64_t frame) const {
  if (frame != 0 && !insight.renumbered)
    proto_item_set_generated(proto_tree_add_uint(tree, field, tvb, 0, 0, static_cast<guint32>(frame)));
}

proto_item* View::add_heading(proto_tree* tree, int field, int type_field, const char* word,
                              babel::ByteView bytes) const {
  const unsigned type = bytes[0];
  if (!is_visible(tree)) return proto_tree_add_uint(tree, field, tvb, offset_of(bytes), size_of(bytes), type);
  return proto_tree_add_uint_format(tree, field, tvb, offset_of(bytes), size_of(bytes), type, "%s %s (%u)",
                                    word, name_of(type_field, type), type);
}

void View::add_reason(proto_item* item, expert_field& kind, const char* opening,
                      std::string_view reason) const {
  expert_add_info_format(pinfo, item, &kind, "%s: %.*s", opening, static_cast<int>(reason.size()),
                         reason.data());
}

}  // namespace babelspec::dissector
