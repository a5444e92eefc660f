#include "dissector/dissector.hpp"

#include "dissector/preferences.hpp"
#include "dissector/view.hpp"

namespace babelspec::dissector {
namespace {

dissector_handle_t handle = nullptr;

void show_findings(const View& view, proto_tree* tree) {
  for (const monitor::Finding& finding : view.insight.findings) {
    const monitor::RuleInfo& rule = info(finding.rule);
    // The table's texts are string literals, so they end in a null.
    proto_item* item = proto_tree_add_string(tree, fields.rule, view.tvb, 0, 0,
                                             rule.id.data());  // NOLINT(*-stringview-data-usage)
    proto_item_set_generated(item);
    view.add_reason(item, rule.level == monitor::Level::must ? fields.failure : fields.warning, "Expected",
                    rule.title);
    if (finding.frames.back() != view.pinfo->num && !view.insight.renumbered)
      proto_item_append_text(item, " in frame %u", static_cast<unsigned>(finding.frames.back()));
  }
}

void show_diagnoses(const View& view, proto_tree* tree) {
  for (const diagnosis::Diagnosis& raised : view.insight.diagnoses) {
    // The ids are string literals, so they end in a null.
    proto_item* item =
        proto_tree_add_string(tree, fields.diagnosis, view.tvb, 0, 0,
                              to_string(raised.kind).data());  // NOLINT(*-stringview-data-usage)
    proto_item_set_generated(item);
    // Wireshark cuts expert info short at 240 characters, so the advice stands apart.
    expert_add_info_format(view.pinfo, item, &fields.trouble, "%s", raised.message.c_str());
    proto_tree* details = proto_item_add_subtree(item, fields.detail_tree);
    proto_item_set_generated(
        proto_tree_add_string(details, fields.check, view.tvb, 0, 0, raised.check.c_str()));
    for (const std::uint64_t frame : raised.frames) view.add_frame(details, fields.shown_in, frame);
  }
}

void show_tlvs(const View& view, proto_tree* tree, babel::Decoder& decoder, bool cut_short) {
  proto_tree* trailer = nullptr;
  while (const babel::Tlv* tlv = decoder.next()) {
    const bool last = tlv->offset + tlv->bytes.size() == view.payload.size();
    if (cut_short && last && tlv->ignored == babel::Ignored::overruns_packet) return;
    if (view.pinfo->cinfo != nullptr)
      col_append_sep_str(view.pinfo->cinfo, COL_INFO, " ", name_of(fields.type, tlv->bytes[0]));
    if (tlv->in_trailer && trailer == nullptr && tree != nullptr) {
      proto_item* item = view.add(tree, fields.trailer, view.payload.subspan(tlv->offset));
      proto_item_append_text(item, " (%zu)", tvb_reported_length(view.tvb) - tlv->offset);
      trailer = proto_item_add_subtree(item, fields.trailer_tree);
    }
    show_tlv(view, tlv->in_trailer ? trailer : tree, *tlv);
  }
}

int dissect(tvbuff_t* tvb, packet_info* pinfo, proto_tree* root, void* /*data*/) {
  const std::size_t size = tvb_captured_length(tvb);
  if (size < babel::packet_header_size) return 0;
  const babel::ByteView payload(tvb_get_ptr(tvb, 0, -1), size);
  if (payload[0] != babel::packet_magic) return 0;
  const std::size_t missing = tvb_reported_length(tvb) - size;
  const View view{tvb, pinfo, payload, insight_into(pinfo, payload, missing)};
  col_set_str(pinfo->cinfo, COL_PROTOCOL, "Babel");
  col_set_str(pinfo->cinfo, COL_INFO, "Babel");

  proto_tree* tree = proto_item_add_subtree(proto_tree_add_item(root, fields.protocol, tvb, 0, -1, ENC_NA),
                                            fields.packet_tree);
  view.add(tree, fields.magic, payload.first(1));
  proto_item* version = view.add(tree, fields.version, payload.subspan(1, 1));
  babel::Decoder decoder(payload, address_of(pinfo->net_src), babel::all_extensions);
  constexpr const char* opening = "Receivers ignore this packet";
  if (decoder.defect() == babel::HeaderDefect::bad_version) {
    col_add_fstr(pinfo->cinfo, COL_INFO, "Version %u", payload[1]);
    view.add_reason(version, fields.ignored, opening, to_string(decoder.defect()));
  } else {
    proto_item* length = view.add(tree, fields.body_length, payload.subspan(2, 2));
    if (babel::packet_header_size + babel::load<std::uint16_t>(payload, 2) > size + missing) {
      view.add_reason(length, fields.malformed, opening, to_string(decoder.defect()));
    }
    show_tlvs(view, tree, decoder, missing != 0);
  }
  if (view.insight.damaged) expert_add_info(pinfo, tree, &fields.damaged);
  show_findings(view, tree);
  show_diagnoses(view, tree);
  // Wireshark's way to say that the snap length was too short.
  tvb_ensure_bytes_exist(tvb, 0, static_cast<int>(size + missing));
  return static_cast<int>(size);
}

// The port preference and Decode As go on choosing the built-in dissector: a second choice of that name would
// be refused, and one of another name be confusing. So whenever a file is read, its ports are taken over.
void take_over() {
  std::vector<guint> ports;
  const auto collect = [](const gchar*, ftenum_t, gpointer port, gpointer entry, gpointer list) {
    dissector_handle_t chosen = dtbl_entry_get_handle(static_cast<dtbl_entry_t*>(entry));
    if (chosen != nullptr && dissector_handle_get_protocol_index(chosen) == fields.protocol)
      static_cast<std::vector<guint>*>(list)->push_back(GPOINTER_TO_UINT(port));
  };
  dissector_table_foreach("udp.port", collect, &ports);
  for (const guint port : ports) dissector_change_uint("udp.port", port, handle);
}

void register_protocol() {
  if (!register_fields())
    return report_failure(
        "The babelspec plugin does not know this Wireshark's Babel dissector, and stays off.");
  handle = create_dissector_handle(dissect, fields.protocol);
  register_preferences(fields.protocol);
  register_init_routine(take_over);
  register_init_routine(open_memory);
  register_postseq_cleanup_routine(end_first_pass);
  register_cleanup_routine(close_memory);
}

}  // namespace

void register_plugin() {
  static const proto_plugin plugin{register_protocol, nullptr};
  proto_register_plugin(&plugin);
}

}  // namespace babelspec::dissector
