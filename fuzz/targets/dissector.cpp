// The input is a capture file. Its Babel packets are framed afresh, so that it is the plugin and not the rest
// of Wireshark that meets odd bytes, and are dissected twice, as in Wireshark's window.

#include "dissector/dissector.hpp"

#include "conformance/capture/build_frame.hpp"
#include "conformance/replay/analysis/sieve.hpp"
#include "dissector/memory.hpp"
#include "fuzz/targets.hpp"
#include "support/error.hpp"

// clang-format off
#include <epan/addr_resolv.h>
#include <epan/epan_dissect.h>
#include <wsutil/privileges.h>
#include <wsutil/wslog.h>
// clang-format on

#define FROM_WIRESHARK_4_6 (WIRESHARK_VERSION_MAJOR * 100 + WIRESHARK_VERSION_MINOR >= 406)

namespace babelspec::fuzz {
namespace {

struct Captured {
  babel::Instant time;
  babel::Bytes bytes;
  std::size_t length = 0;
  frame_data state{};
};

std::vector<Captured> babel_frames_in(babel::ByteView file) {
  std::vector<Captured> frames;
  try {
    capture::MemoryInput input(file);
    capture::Reader reader(input);
    replay::Sieve sieve(reader, babel::babel_port);
    for (const monitor::Packet* packet; frames.size() < 50 && (packet = sieve.next()) != nullptr;) {
      babel::Datagram datagram = packet->datagram;
      babel::Bytes payload(datagram.payload.begin(), datagram.payload.end());
      const std::size_t missing = std::min<std::size_t>(packet->missing, 100);
      if (payload.size() > 9000) continue;
      payload.resize(payload.size() + missing);
      datagram.payload = payload;
      datagram.source_port = datagram.destination_port = babel::babel_port;
      const babel::Bytes frame = capture::build_frame({}, {}, datagram);
      frames.push_back({packet->time, {frame.data(), frame.data() + frame.size() - missing}, frame.size()});
    }
  } catch (const Error&) {
    frames.clear();
  }
  return frames;
}

// Opening a file in Wireshark takes milliseconds and 12 MB that never come back, so many inputs share one.
epan_t* session() {
  static epan_t* current = nullptr;
  static unsigned uses = 0;
  if (current == nullptr) {
    ::setenv("WIRESHARK_ABORT_ON_DISSECTOR_BUG", "1", 1);
    ::setenv("WIRESHARK_CONFIG_DIR", "/nonexistent", 1);  // Not the user's preferences.
#if FROM_WIRESHARK_4_6
    ws_log_init(nullptr);
#else
    ws_log_init("fuzz", nullptr);
#endif
    init_process_policies();
    wtap_init(FALSE);
    dissector::register_plugin();
    require(epan_init(nullptr, nullptr, FALSE), "Wireshark starts");
    epan_load_settings();
    disable_name_resolution();
  }
  if (uses++ % 20'000 == 0) {
    static constexpr nstime_t epoch{};
    static constexpr packet_provider_funcs provider{[](packet_provider_data*, guint32) { return &epoch; }};
    epan_free(current);
    current = epan_new(nullptr, &provider);
  }
  dissector::open_memory();
  return current;
}

// Collects the plugin's labels. Only the second pass can know where a Hello is echoed, or a challenge
// answered.
void read_labels(proto_node* node, void* labels) {
  field_info* field = PNODE_FINFO(node);
  const std::string_view name = field->hfinfo->abbrev;
  if (name.starts_with("babel") && !name.ends_with("echoed_in") && !name.ends_with("reply_in")) {
    std::array<char, ITEM_LABEL_LENGTH> label{};
#if FROM_WIRESHARK_4_6
    proto_item_fill_label(field, label.data(), nullptr);
#else
    proto_item_fill_label(field, label.data());
#endif
    require(field->ds_tvb == nullptr ||
                field->start + field->length <= static_cast<int>(tvb_reported_length(field->ds_tvb)),
            "a field lies within its packet");
    (*static_cast<std::string*>(labels) +=
     field->rep != nullptr ? field->rep->representation : label.data()) += '\n';
  }
  proto_tree_children_foreach(node, read_labels, labels);
}

std::string dissect(epan_t* epan, Captured& frame, guint32 number, bool with_tree) {
  wtap_rec record{.rec_type = REC_TYPE_PACKET, .presence_flags = WTAP_HAS_TS | WTAP_HAS_CAP_LEN};
  const std::int64_t microseconds = frame.time.time_since_epoch().count();
  record.ts = {microseconds / 1'000'000, static_cast<int>(microseconds % 1'000'000 * 1000)};
  record.rec_header.packet_header.caplen = static_cast<guint32>(frame.bytes.size());
  record.rec_header.packet_header.len = static_cast<guint32>(frame.length);
  record.rec_header.packet_header.pkt_encap = WTAP_ENCAP_ETHERNET;
  if (frame.state.num == 0) frame_data_init(&frame.state, number, &record, 0, 0);

  epan_dissect_t* run = epan_dissect_new(epan, with_tree, with_tree);
#if FROM_WIRESHARK_4_6
  record.data = {
      .data = frame.bytes.data(), .allocated = frame.bytes.size(), .first_free = frame.bytes.size()};
  epan_dissect_run(run, WTAP_FILE_TYPE_SUBTYPE_UNKNOWN, &record, &frame.state, nullptr);
#else
  tvbuff_t* bytes = tvb_new_real_data(frame.bytes.data(), static_cast<guint>(frame.bytes.size()),
                                      static_cast<gint>(frame.length));
  epan_dissect_run(run, WTAP_FILE_TYPE_SUBTYPE_UNKNOWN, &record, bytes, &frame.state, nullptr);
#endif
  std::string labels;
  if (with_tree) proto_tree_children_foreach(run->tree, read_labels, &labels);
  epan_dissect_free(run);
  return labels;
}

}  // namespace

void dissector(babel::ByteView input) {
  std::vector<Captured> frames = babel_frames_in(input);
  epan_t* epan = session();
  const bool tree_on_first_pass = input.size() % 2 == 0;
  std::vector<std::string> first_pass;
  first_pass.reserve(frames.size());
  for (Captured& frame : frames) {
    first_pass.push_back(
        dissect(epan, frame, static_cast<guint32>(first_pass.size() + 1), tree_on_first_pass));
  }
  for (auto number = static_cast<guint32>(frames.size()); number > 0; --number) {
    const std::string labels = dissect(epan, frames[number - 1], number, true);
    require(!tree_on_first_pass || labels == first_pass[number - 1], "both passes show the same");
    frame_data_destroy(&frames[number - 1].state);
  }
}

}  // namespace babelspec::fuzz
