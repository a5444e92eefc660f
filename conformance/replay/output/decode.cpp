#include "conformance/replay/output/decode.hpp"

#include "conformance/capture/tlv_names.hpp"

namespace babelspec::replay {
namespace {

// The rest of a TLV's line, after its name.
struct FieldWriter {
  Output& out;
  const babel::Tlv& tlv;

  void ae(babel::Ae encoding) const { out.write(" ae ", static_cast<std::uint8_t>(encoding)); }

  // An address or prefix, or failing that its encoding.
  template <typename Value>
  void subject(const std::optional<Value>& value, babel::Ae encoding) const {
    if (value) return out.write(' ', *value);
    if (encoding == babel::Ae::wildcard) return out.write(" wildcard");
    ae(encoding);
  }
  template <typename Body>
  void destination(const Body& body) const {
    subject(body.prefix, body.ae);
    if (body.source_prefix) out.write(" from ", *body.source_prefix);
  }

  void operator()(const babel::Opaque&) const {
    if (tlv.type == babel::TlvType::pad1) return;
    if (tlv.type != babel::TlvType::padn) out.write(" type ", tlv.bytes[0]);
    if (tlv.bytes.size() > 1) out.write(" length ", tlv.bytes[1]);
    if (tlv.bytes.size() > 2 && (tlv.type != babel::TlvType::padn || tlv.reserved_bits_set)) {
      out.write(" body ", tlv.bytes.subspan(2));
    }
  }
  void operator()(const babel::AckRequest& request) const {
    out.write(" opaque ", request.opaque, " interval ", request.interval, 's');
  }
  void operator()(const babel::Ack& ack) const { out.write(" opaque ", ack.opaque); }
  void operator()(const babel::Hello& hello) const {
    if (hello.unicast) out.write(" unicast");
    out.write(" seqno ", hello.seqno.value, " interval ", hello.interval, 's');
    if (hello.timestamp) out.write(" timestamp ", hello.timestamp->value);
  }
  void operator()(const babel::Ihu& ihu) const {
    subject(ihu.address, ihu.ae);
    out.write(" rxcost ", ihu.rxcost, " interval ", ihu.interval, 's');
    if (ihu.echo) out.write(" origin ", ihu.echo->origin.value, " receive ", ihu.echo->receive.value);
  }
  void operator()(const babel::RouterIdTlv& id) const { out.write(' ', id.router_id); }
  void operator()(const babel::NextHop& hop) const { subject(hop.address, hop.ae); }
  void operator()(const babel::Update& update) const {
    destination(update);
    out.write(" metric ", update.metric, " seqno ", update.seqno.value);
    if (update.interval == babel::infinite_interval) {
      out.write(" interval infinity");
    } else {
      out.write(" interval ", update.interval, 's');
    }
    if (update.is_retraction()) return;
    if (update.router_id) out.write(" router-id ", *update.router_id);
    if (update.next_hop) out.write(" next-hop ", *update.next_hop);
  }
  void operator()(const babel::RouteRequest& request) const { destination(request); }
  void operator()(const babel::SeqnoRequest& request) const {
    destination(request);
    out.write(" seqno ", request.seqno.value, " router-id ", request.router_id, " hop-count ",
              request.hop_count);
  }
  void operator()(const babel::Mac& mac) const { out.write(' ', mac.mac); }
  void operator()(const babel::PacketCounter& pc) const { out.write(' ', pc.counter, " index ", pc.index); }
  void operator()(const babel::ChallengeRequest& request) const { out.write(" nonce ", request.nonce); }
  void operator()(const babel::ChallengeReply& reply) const { out.write(" nonce ", reply.nonce); }
};

// Those that the TLV's own line does not account for.
void write_sub_tlvs(Output& out, const babel::Tlv& tlv) {
  const std::size_t timestamp_size = tlv.type == babel::TlvType::hello ? babel::hello_timestamp_size
                                     : tlv.type == babel::TlvType::ihu ? babel::ihu_timestamp_size
                                                                       : 0;
  babel::SubTlvReader reader(tlv.sub_tlvs);
  while (const auto sub_tlv = reader.next()) {
    const std::size_t size = sub_tlv->body.size();
    const auto line = [&](std::string_view name, std::string_view remark) {
      out.write("    sub-TLV ", name);
      if (name.empty()) out.write("type ", sub_tlv->bytes[0]);
      if (sub_tlv->bytes.size() > 1) out.write(" length ", sub_tlv->bytes[1]);
      if (size != 0) out.write(" body ", sub_tlv->body);
      out.write(remark, '\n');
    };
    if (sub_tlv->overruns) return line("", " [runs past its TLV]");
    switch (sub_tlv->type) {
      case babel::SubTlvType::pad1: line("Pad1", ""); break;
      case babel::SubTlvType::padn: line("PadN", ""); break;
      case babel::SubTlvType::timestamp:
        if (timestamp_size == 0) {
          line("Timestamp", " [ignored: it means nothing in this TLV]");
        } else if (size != timestamp_size) {
          line("Timestamp",
               size < timestamp_size ? " [ignored: it is too short]" : " [its extra octets are ignored]");
        }
        break;
      case babel::SubTlvType::source_prefix:
        if (tlv.ignored != babel::Ignored::no) line("Source Prefix", "");
        break;
      default:
        line("",
             is_mandatory(sub_tlv->type) ? " [unknown and mandatory]" : " [ignored: its type is unknown]");
    }
  }
}

void write_reading(Output& out, const monitor::Reading& reading) {
  if (reading.hello_frame != 0) out.write(" echoes-frame ", reading.hello_frame);
  if (reading.hold) out.write(" hold ", Seconds{*reading.hold}, 's');
  if (reading.rtt) out.write(" rtt ", Milliseconds{*reading.rtt}, "ms");
  if (reading.capture_rtt) out.write(" capture-rtt ", Milliseconds{*reading.capture_rtt}, "ms");
  if (reading.nonsense != monitor::Nonsense::none)
    out.write(" [no sample: ", to_string(reading.nonsense), ']');
}

void write_counter_place(Output& out, const diagnosis::Succession& succession) {
  using enum diagnosis::Succession::Counter;
  const std::uint64_t frame = succession.previous_frame;
  if (succession.counter == new_index) out.write(" [a new index since frame ", frame, ']');
  if (succession.counter >= late)
    out.write(" [", to_string(succession.counter), ": not above the counter of frame ", frame, ']');
}

// What the keys and the packets before tell of a TLV of RFC 8967.
void write_authentication(Output& out, const Analysis& analysis, const babel::Tlv& tlv) {
  const diagnosis::Succession& succession = analysis.succession();
  if (tlv.type == babel::TlvType::mac) {
    const auto* mac = analysis.verification().at(tlv.offset);
    if (mac != nullptr && mac->key != nullptr) out.write(" signed-by \"", mac->key->name(), '"');
    if (mac != nullptr && mac->key == nullptr) out.write(" [by none of the given keys]");
  } else if (tlv.offset == succession.counter_offset) {
    write_counter_place(out, succession);
  } else if (tlv.offset == succession.reply_offset) {
    out.write(" answers-frame ", succession.challenge_frame,
              succession.challenge_expired ? " [after more than 30 s]" : "");
  }
}

}  // namespace

void write_decoded(Output& out, const Analysis& analysis, const monitor::Packet& packet) {
  const babel::Datagram& datagram = packet.datagram;
  out.write(packet.frame, ' ', Seconds{packet.time - analysis.traffic().start()}, ' ',
            analysis.link_name(packet.link), ' ', datagram.source, " > ", datagram.destination, " length ",
            datagram.payload.size() + packet.missing);
  if (packet.defect != babel::HeaderDefect::none) out.write(" [ignored: ", to_string(packet.defect), ']');
  out.write('\n');

  auto reading = analysis.readings().begin();
  for (const babel::Tlv& tlv : packet.tlvs) {
    out.write("  ", capture::tlv_name(tlv.type));
    std::visit(FieldWriter{out, tlv}, tlv.body);
    if (reading != analysis.readings().end() && reading->offset == tlv.offset) write_reading(out, *reading++);
    if (tlv.type >= babel::TlvType::mac) write_authentication(out, analysis, tlv);
    if (tlv.in_trailer) out.write(" (trailer)");
    if (tlv.ignored != babel::Ignored::no) out.write(" [ignored: ", to_string(tlv.ignored), ']');
    out.write('\n');
    if (!tlv.sub_tlvs.empty()) write_sub_tlvs(out, tlv);
  }
  if (packet.missing != 0)
    out.write("  [the capture lacks the last ", counted(packet.missing, "octet"), "]\n");
  for (const monitor::Finding& finding : analysis.new_findings()) {
    const monitor::RuleInfo& rule = info(finding.rule);
    out.write(rule.level == monitor::Level::must ? "  FAIL " : "  WARN ", rule.id, ": ");
    if (finding.frames.back() != packet.frame) out.write("in frame ", finding.frames.back(), ", ");
    out.write(finding.seen, '\n');
  }
}

}  // namespace babelspec::replay
