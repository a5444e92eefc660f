#include "conformance/capture/describe.hpp"

#include "reference/wire/decoder.hpp"
#include "support/format.hpp"
#include "support/seconds.hpp"

namespace babelspec::capture {
namespace {

std::string short_interval(babel::Interval interval) {
  return fmt::format("{:g} s", interval.centiseconds / 100.0);
}

template <typename Body>
std::string subject_of(const Body& body) {
  if (!body.prefix) {
    return body.ae == babel::Ae::wildcard ? "wildcard" : fmt::format("AE {}", static_cast<int>(body.ae));
  }
  return fmt::format("{}{}{}", *body.prefix,
                     body.source_prefix ? " from " + to_string(*body.source_prefix) : "",
                     body.ae == babel::Ae::v4_via_v6 ? " in AE 4" : "");
}

// What goes in brackets after the TLV's name.
struct Details {
  const babel::Tlv& tlv;

  std::string operator()(const babel::Opaque&) const {
    if (tlv.type == babel::TlvType::pad1) return {};
    return (!is_known(tlv.type) ? fmt::format("type {}, ", tlv.bytes[0]) : "") +
           fmt::format("{} octets", tlv.bytes.size());
  }
  std::string operator()(const babel::AckRequest& request) const {
    return fmt::format("opaque {}, within {}", request.opaque, short_interval(request.interval));
  }
  std::string operator()(const babel::Ack& ack) const { return fmt::format("opaque {}", ack.opaque); }
  std::string operator()(const babel::Hello& hello) const {
    return fmt::format("{}seqno {}, {}{}", hello.unicast ? "unicast, " : "", hello.seqno,
                       hello.scheduled() ? "interval " + short_interval(hello.interval) : "unscheduled",
                       hello.timestamp ? fmt::format(", timestamp {}", *hello.timestamp) : "");
  }
  std::string operator()(const babel::Ihu& ihu) const {
    return fmt::format(
        "{}rxcost {}{}", ihu.address ? fmt::format("{}, ", *ihu.address) : "", ihu.rxcost,
        ihu.echo ? fmt::format(", origin {}, receive {}", ihu.echo->origin, ihu.echo->receive) : "");
  }
  std::string operator()(const babel::RouterIdTlv& id) const { return to_string(id.router_id); }
  std::string operator()(const babel::NextHop& hop) const {
    return hop.address ? to_string(*hop.address) : fmt::format("AE {}", static_cast<int>(hop.ae));
  }
  std::string operator()(const babel::Update& update) const {
    if (update.is_retraction()) return subject_of(update) + ", retraction";
    return fmt::format("{}, metric {}, seqno {}{}", subject_of(update), update.metric, update.seqno,
                       update.router_id ? fmt::format(", router-id {}", *update.router_id) : "");
  }
  std::string operator()(const babel::RouteRequest& request) const { return subject_of(request); }
  std::string operator()(const babel::SeqnoRequest& request) const {
    return fmt::format("{}, seqno {}, router-id {}, hop count {}", subject_of(request), request.seqno,
                       request.router_id, request.hop_count);
  }
  std::string operator()(const babel::PacketCounter& pc) const {
    return fmt::format("{}, index {}", pc.counter, in_hex(pc.index));
  }
  std::string operator()(const babel::Mac& mac) const { return fmt::format("{} octets", mac.mac.size()); }
  std::string operator()(const babel::ChallengeRequest& request) const {
    return "nonce " + in_hex(request.nonce);
  }
  std::string operator()(const babel::ChallengeReply& reply) const { return "nonce " + in_hex(reply.nonce); }
};

// What Details leaves out.
class Particulars {
 public:
  explicit Particulars(const babel::Tlv& tlv) : tlv_(tlv) {
    std::visit([this](const auto& body) { read(body); }, tlv.body);
    if (tlv.ignored == babel::Ignored::overruns_packet && tlv.bytes.size() > 1)
      add("Length {}", tlv.bytes[1]);
    if (tlv.reserved_bits_set && !has_flags())
      add("{}", tlv.type == babel::TlvType::padn ? "not all zero" : "Reserved not 0");
    babel::SubTlvReader reader(tlv.sub_tlvs);
    const bool alone = !tlv.sub_tlvs.empty() && babel::framed_size(tlv.sub_tlvs) == tlv.sub_tlvs.size();
    while (const auto sub_tlv = reader.next()) read_sub_tlv(*sub_tlv, alone);
  }

  const std::string& text() const { return text_; }

 private:
  template <typename... Values>
  void add(fmt::format_string<Values...> format, Values&&... values) {
    text_ += ", " + fmt::format(format, std::forward<Values>(values)...);
  }

  bool has_flags() const { return tlv_.type == babel::TlvType::hello || tlv_.type == babel::TlvType::update; }

  template <typename Other>
  void read(const Other&) {}

  void read(const babel::Hello&) {
    if (tlv_.reserved_bits_set) add("flags {:#06x}", babel::load<std::uint16_t>(tlv_.bytes, 2));
  }
  void read(const babel::Ihu& ihu) {
    add("interval {}", short_interval(ihu.interval));
    if (!ihu.address || ihu.ae != ae_of(*ihu.address)) add("AE {}", static_cast<int>(ihu.ae));
  }
  void read(const babel::NextHop& hop) {
    if (hop.address && hop.ae != ae_of(*hop.address)) add("AE {}", static_cast<int>(hop.ae));
  }
  void read(const babel::Update& update) {
    if (!update.is_retraction()) add("interval {}", short_interval(update.interval));
    if ((update.flags & babel::Update::prefix_flag) != 0) add("P flag");
    if ((update.flags & babel::Update::router_id_flag) != 0) add("R flag");
    if (tlv_.reserved_bits_set) add("flags {:#04x}", update.flags);
    if (update.omitted != 0) add("Omitted {}", update.omitted);
    read_prefix(update, tlv_.bytes[4], update.omitted);
  }
  void read(const babel::RouteRequest& request) { read_prefix(request, tlv_.bytes[3], 0); }
  void read(const babel::SeqnoRequest& request) { read_prefix(request, tlv_.bytes[3], 0); }

  template <typename Body>
  void read_prefix(const Body& body, unsigned plen, unsigned omitted) {
    if (!body.prefix) {
      if (plen != 0) add("Plen {}", plen);
      return;
    }
    if (body.ae == babel::Ae::link_local) add("AE {}", static_cast<int>(body.ae));
    const unsigned last = plen / 8;
    if (plen % 8 == 0 || last < omitted || (body.ae == babel::Ae::link_local && last < 8)) return;
    babel::Address as_sent = body.prefix->address;
    as_sent.octets[last] = tlv_.bytes[tlv_.bytes.size() - tlv_.sub_tlvs.size() - 1];
    if (as_sent != body.prefix->address) add("sent as {}/{} with bits set beyond Plen", as_sent, plen);
  }

  // Whether the TLV's subject says all that is in this sub-TLV.
  bool is_plain_source_prefix(babel::ByteView sent) const {
    return std::visit(
        [&](const auto& body) {
          if constexpr (requires { body.source_prefix; }) {
            return body.prefix && body.source_prefix &&
                   std::ranges::equal(body.source_prefix->bytes(), sent.subspan(1));
          } else {
            return false;
          }
        },
        tlv_.body);
  }

  void read_sub_tlv(const babel::SubTlv& sub_tlv, bool alone) {
    const std::size_t size = sub_tlv.body.size();
    const int type = static_cast<int>(sub_tlv.type);
    if (sub_tlv.overruns) return add("sub-TLV {} cut short", type);
    switch (sub_tlv.type) {
      case babel::SubTlvType::pad1: return add("sub-TLV Pad1");
      case babel::SubTlvType::padn: return add("sub-TLV PadN of {} octets", size);
      case babel::SubTlvType::timestamp: {
        const bool usual = (tlv_.type == babel::TlvType::hello && size == babel::hello_timestamp_size) ||
                           (tlv_.type == babel::TlvType::ihu && size == babel::ihu_timestamp_size);
        if (!usual || !alone) add("sub-TLV Timestamp of {} octets", size);
        return;
      }
      case babel::SubTlvType::source_prefix:
        if (size == 0) return add("sub-TLV Source Prefix of 0 octets");
        if (!alone || !is_plain_source_prefix(sub_tlv.body))
          add("sub-TLV Source Prefix with Source Plen {} and prefix {}", sub_tlv.body[0],
              in_hex(sub_tlv.body.subspan(1)));
        return;
      default:
        return add("{}sub-TLV {} of {} octets", is_mandatory(sub_tlv.type) ? "mandatory " : "", type, size);
    }
  }

  const babel::Tlv& tlv_;
  std::string text_;
};

std::string in_words(const babel::Tlv& tlv, std::string_view particulars) {
  std::string text(to_string(tlv.type));
  if (const std::string details = std::visit(Details{tlv}, tlv.body); !details.empty()) {
    text += fmt::format("({}{})", details, particulars);
  }
  if (tlv.in_trailer) text += " in the trailer";
  if (tlv.ignored != babel::Ignored::no) text += fmt::format(" [{}]", tlv.ignored);
  return text;
}

// What is unusual in how a packet travels or starts, each part followed by a comma.
std::string envelope_of(const babel::Datagram& datagram, babel::HeaderDefect defect) {
  std::string text;
  if (datagram.source_port != babel::babel_port) text += fmt::format("from port {}, ", datagram.source_port);
  if (datagram.destination_port != babel::babel_port)
    text += fmt::format("to port {}, ", datagram.destination_port);
  if (datagram.hop_limit != 1) text += fmt::format("hop limit {}, ", datagram.hop_limit);
  const babel::ByteView header = datagram.payload;
  if (defect == babel::HeaderDefect::bad_magic) text += fmt::format("Magic {}, ", header[0]);
  if (defect == babel::HeaderDefect::bad_version) text += fmt::format("Version {}, ", header[1]);
  if (defect == babel::HeaderDefect::body_overruns) {
    text += fmt::format("Body length {}, ", babel::load<std::uint16_t>(header, 2));
  }
  return text;
}

}  // namespace

std::string describe(const babel::Tlv& tlv) { return in_words(tlv, ""); }

std::string describe_exactly(const babel::Tlv& tlv) { return in_words(tlv, Particulars(tlv).text()); }

std::string describe_exactly(const babel::Datagram& datagram, std::size_t max_tlvs) {
  babel::Decoder decoder(datagram.payload, datagram.source, babel::all_extensions);
  std::string text = envelope_of(datagram, decoder.defect());
  if (decoder.defect() != babel::HeaderDefect::none) return text + describe(datagram);
  std::size_t count = 0;
  std::string last;
  std::string said;  // An Update need not repeat the Router-Id TLV before it.
  std::size_t repeats = 0;
  const auto close_run = [&] {
    if (repeats > 0) text += repeats == 1 ? last + ", " : fmt::format("{} times {}, ", repeats, last);
  };
  while (const babel::Tlv* tlv = decoder.next()) {
    if (tlv->type > babel::TlvType::padn) ++count;
    if (count > max_tlvs) continue;
    std::string next = describe_exactly(*tlv);
    if (const auto* id = std::get_if<babel::RouterIdTlv>(&tlv->body))
      said = ", router-id " + to_string(id->router_id);
    if (const std::size_t at = next.find(said);
        tlv->type == babel::TlvType::update && at != std::string::npos)
      next.erase(at, said.size());
    if (next != last) {
      close_run();
      last = std::move(next);
      repeats = 0;
    }
    ++repeats;
  }
  close_run();
  if (repeats == 0) return text + "an empty packet";
  text.resize(text.size() - 2);
  return count > max_tlvs ? fmt::format("{} and {} more", text, count - max_tlvs) : text;
}

std::string describe(const babel::Datagram& datagram, std::size_t max_tlvs) {
  babel::Decoder decoder(datagram.payload, datagram.source, babel::all_extensions);
  if (decoder.defect() != babel::HeaderDefect::none) {
    return fmt::format("a packet of {} octets [{}]", datagram.payload.size(), decoder.defect());
  }
  std::string text;
  std::size_t count = 0;
  while (const babel::Tlv* tlv = decoder.next()) {
    if (++count <= max_tlvs) text += (count == 1 ? "" : ", ") + describe(*tlv);
  }
  if (count > max_tlvs) text += fmt::format(" and {} more", count - max_tlvs);
  return count == 0 ? "an empty packet" : text;
}

std::string in_hex(babel::ByteView octets) {
  constexpr std::size_t most_shown = 10;
  if (octets.empty()) return "(empty)";
  std::string text;
  for (const std::uint8_t octet : octets.first(std::min(octets.size(), most_shown)))
    text += fmt::format("{:02x}", octet);
  return octets.size() > most_shown ? fmt::format("{}... of {} octets", text, octets.size()) : text;
}

std::string in_seconds(babel::Duration duration) { return fmt::format("{:.3f} s", seconds(duration)); }

}  // namespace babelspec::capture
