#include <algorithm>
#include <ranges>

#include "dissector/view.hpp"

namespace babelspec::dissector {
namespace {

constexpr babel::SubTlvType diversity{2};  // From a draft. The built-in dissector has a field for it.

void show_reading(const View& view, proto_tree* tree, const babel::Tlv& tlv, babel::ByteView bytes) {
  const auto reading = std::ranges::find(view.insight.readings, tlv.offset, &monitor::Reading::offset);
  if (reading == view.insight.readings.end()) return;
  if (reading->nonsense != monitor::Nonsense::none) {
    view.add_reason(tree, fields.nonsensical_timestamp, "No RTT sample", to_string(reading->nonsense));
  }
  if (tree == nullptr) return;
  view.add_time(tree, fields.rtt, bytes, reading->rtt);
  view.add_time(tree, fields.capture_rtt, bytes, reading->capture_rtt);
  view.add_time(tree, fields.hold_time, bytes, reading->hold);
  view.add_frame(tree, fields.echo_of, reading->hello_frame);
  view.add_frame(tree, fields.paired_with, reading->paired_frame);
}

// Returns whether receivers use it.
bool show_timestamp(const View& view, proto_tree* tree, babel::TlvType within, babel::ByteView body) {
  const bool hello = within == babel::TlvType::hello;
  const bool placed = hello || within == babel::TlvType::ihu;
  const std::size_t size = hello ? babel::hello_timestamp_size : babel::ihu_timestamp_size;
  if (!placed || body.size() < size) {
    view.add_if_any(tree, fields.sub_data, body);
    expert_add_info(view.pinfo, tree, placed ? &fields.short_timestamp : &fields.misplaced_timestamp);
    return false;
  }
  view.add(tree, hello ? fields.transmit : fields.origin, body.first(4));
  if (!hello) view.add(tree, fields.receive, body.subspan(4, 4));
  if (body.size() > size)
    expert_add_info(view.pinfo, view.add(tree, fields.sub_data, body.subspan(size)), &fields.long_timestamp);
  return true;
}

// Null in a TLV that cannot have one.
const std::optional<babel::Prefix>* source_prefix_of(const babel::Tlv& tlv) {
  return std::visit(
      [](const auto& body) -> const std::optional<babel::Prefix>* {
        if constexpr (requires { body.source_prefix; }) return &body.source_prefix;
        return nullptr;
      },
      tlv.body);
}

void show_source_prefix(const View& view, proto_tree* tree, const babel::Tlv& tlv, babel::ByteView body) {
  const auto& prefix = *source_prefix_of(tlv);
  if (!prefix || tlv.ignored == babel::Ignored::bad_source_prefix || body.empty())
    return view.add_if_any(tree, fields.sub_data, body);
  view.add(tree, fields.source_plen, body.first(1));
  view.add_prefix(tree, fields.source_prefix, body.subspan(1), *prefix);
}

proto_tree* show_head(const View& view, proto_tree* tree, const babel::SubTlv& sub_tlv) {
  if (tree == nullptr) return nullptr;
  proto_tree* subtree = proto_item_add_subtree(
      view.add_heading(tree, fields.sub_tlv, fields.sub_type, "Sub TLV", sub_tlv.bytes), fields.sub_tlv_tree);
  view.add(subtree, fields.sub_type, sub_tlv.bytes.first(1));
  if (is_mandatory(sub_tlv.type)) view.add(subtree, fields.mandatory, sub_tlv.bytes.first(1));
  if (sub_tlv.bytes.size() > 1) view.add(subtree, fields.sub_length, sub_tlv.bytes.subspan(1, 1));
  return subtree;
}

}  // namespace

void show_sub_tlvs(const View& view, proto_tree* tree, const babel::Tlv& tlv) {
  std::optional<std::pair<proto_tree*, babel::ByteView>> timestamp;  // The last one counts.
  babel::SubTlvReader reader(tlv.sub_tlvs);
  while (const auto sub_tlv = reader.next()) {
    proto_tree* subtree = show_head(view, tree, *sub_tlv);
    const babel::ByteView body = sub_tlv->body;
    if (sub_tlv->overruns) {
      view.add_if_any(subtree, fields.sub_data, body);
      break;
    }
    if (sub_tlv->type == babel::SubTlvType::timestamp) {
      if (show_timestamp(view, subtree, tlv.type, body)) timestamp = {subtree, body};
    } else if (sub_tlv->type == babel::SubTlvType::source_prefix && source_prefix_of(tlv) != nullptr) {
      show_source_prefix(view, subtree, tlv, body);
    } else if (sub_tlv->type == diversity) {
      for (std::size_t i = 0; i < body.size(); ++i) view.add(subtree, fields.channel, body.subspan(i, 1));
    } else if (sub_tlv->type != babel::SubTlvType::padn) {
      view.add_if_any(subtree, fields.sub_data, body);
      if (is_mandatory(sub_tlv->type)) expert_add_info(view.pinfo, subtree, &fields.unknown_mandatory);
    }
  }
  if (!timestamp) return;
  if (tlv.type == babel::TlvType::ihu) return show_reading(view, timestamp->first, tlv, timestamp->second);
  constexpr std::size_t max_links = 1000;
  for (const EchoLink& link : view.insight.echoes | std::views::take(max_links))
    view.add_frame(timestamp->first, fields.echoed_in, link.ihu);
}

}  // namespace babelspec::dissector
