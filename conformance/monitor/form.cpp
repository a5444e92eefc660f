#include "conformance/monitor/form.hpp"

#include <algorithm>

#include "conformance/capture/describe.hpp"
#include "support/format.hpp"

namespace babelspec::monitor {
namespace {

using babel::Ae;
using babel::Ignored;

void check_transport(Judge& judge, const Packet& packet, std::uint16_t port, std::size_t mtu) {
  const babel::Datagram& datagram = packet.datagram;
  const babel::Address& source = datagram.source;
  const babel::Address& destination = datagram.destination;
  const bool ipv4 = source.family == babel::Family::ipv4;
  judge.check(Rule::hop_limit, datagram.hop_limit == 1,
              [&] { return fmt::format("a hop limit of {}", datagram.hop_limit); });
  judge.check(Rule::ports, datagram.source_port == port && datagram.destination_port == port, [&] {
    return fmt::format("a packet from port {} to port {}", datagram.source_port, datagram.destination_port);
  });
  judge.check(Rule::source_scope,
              ipv4 ? source.octets[0] != 0 && source.octets[0] < 224 : source.is_link_local(),
              [&] { return fmt::format("a packet from {}", source); });
  const bool in_scope = packet.multicast() ? destination == babel::multicast_group(destination.family)
                        : ipv4             ? babel::load<std::uint32_t>(destination.octets, 0) != 0xffffffff
                                           : destination.is_link_local();
  judge.check(Rule::destination_scope, in_scope, [&] { return fmt::format("a packet to {}", destination); });
  if (mtu == 0) return;
  const std::size_t size = datagram.payload.size() + packet.missing;
  const std::size_t limit = babel::max_packet_size(source.family, mtu);
  judge.check(Rule::fits_mtu, size <= limit, [&] {
    return fmt::format("a packet of {} octets, where an MTU of {} allows {}", size, mtu, limit);
  });
}

void check_header(Judge& judge, const Packet& packet) {
  using enum babel::HeaderDefect;
  if (packet.defect == none && packet.datagram.payload.size() < babel::packet_header_size) return;
  const auto seen = [&] { return capture::describe(packet.datagram); };
  const bool starts_well = packet.defect == none || packet.defect == body_overruns;
  judge.check(Rule::magic_and_version, starts_well, seen);
  if (starts_well) judge.check(Rule::body_length, packet.defect == none, seen);
}

// The rules about one TLV. They read its fields, since Tlv::ignored names only its first defect.
class TlvForm {
 public:
  TlvForm(Judge& judge, const Packet& packet, const babel::Tlv& tlv)
      : judge_(judge), packet_(packet), tlv_(tlv) {}

  void run() {
    const bool padding = tlv_.type == babel::TlvType::pad1 || tlv_.type == babel::TlvType::padn;
    if (tlv_.in_trailer) {
      // An extension may allow its own TLVs there.
      const bool allowed = padding || tlv_.type > babel::TlvType::seqno_request;
      check(Rule::trailer_content, allowed);
      if (!allowed) return;
    }
    // Plen in a wildcard has rules of its own.
    const bool bad_plen = tlv_.ignored == Ignored::bad_plen && Ae{tlv_.bytes[2]} != Ae::wildcard;
    const bool framed = tlv_.ignored != Ignored::overruns_packet && tlv_.ignored != Ignored::too_short;
    check(Rule::tlv_framing, framed && !bad_plen);
    if (!framed || bad_plen || tlv_.ignored == Ignored::unknown_ae) return;
    if (tlv_.type == babel::TlvType::padn) check_reserved();
    std::visit([this](const auto& body) { check_body(body); }, tlv_.body);
    if (!tlv_.sub_tlvs.empty()) check_sub_tlvs();
  }

 private:
  void check(Rule rule, bool held) {
    judge_.check(rule, held, [this] { return capture::describe(tlv_); });
  }
  void check(Rule rule, bool held, std::string_view detail) {
    judge_.check(rule, held, [&] { return fmt::format("{} {}", capture::describe(tlv_), detail); });
  }
  void check_reserved() { check(Rule::reserved_zero, !tlv_.reserved_bits_set, "with such a bit set"); }

  template <typename Other>
  void check_body(const Other&) {}

  void check_body(const babel::AckRequest& request) {
    check_reserved();
    check(Rule::ack_request_interval, request.interval.centiseconds != 0);
  }
  void check_body(const babel::Ack&) {
    check(Rule::ack_unicast, !packet_.multicast(), "in a multicast packet");
  }
  void check_body(const babel::Hello&) {
    check(Rule::hello_flags, !tlv_.reserved_bits_set, "with an undefined flag set");
  }
  void check_body(const babel::Ihu& ihu) {
    check_reserved();
    check(Rule::ihu_interval, ihu.interval.centiseconds != 0, "with an interval of 0");
  }
  void check_body(const babel::RouterIdTlv& id) {
    check_reserved();
    check(Rule::valid_router_id, id.router_id.valid());
  }
  void check_body(const babel::NextHop& hop) {
    check_reserved();
    check(Rule::next_hop_not_wildcard, hop.ae != Ae::wildcard);
    // AE 3 cannot express a link-local address outside fe80::/64.
    if (!hop.address || (hop.address->is_link_local() && ae_of(*hop.address) != Ae::link_local)) return;
    check(Rule::next_hop_encoding, hop.ae != Ae::ipv6, "with AE 2");
  }
  void check_body(const babel::Update& update) {
    check(Rule::update_flags, !tlv_.reserved_bits_set, "with an undefined flag set");
    check(Rule::update_interval, update.interval.centiseconds != 0, "with an interval of 0");
    if (update.ae == Ae::wildcard) {
      return check(Rule::wildcard_update,
                   update.is_retraction() && tlv_.bytes[4] == 0 && update.omitted == 0);
    }
    check(Rule::update_compression, update.prefix.has_value());
    if (!update.prefix || update.is_retraction()) return;
    check(Rule::update_router_id, update.router_id.has_value());
    check(Rule::update_next_hop, update.next_hop.has_value());
    if ((update.flags & babel::Update::router_id_flag) != 0)
      check(Rule::valid_router_id, update.router_id->valid());
  }
  void check_body(const babel::RouteRequest& request) {
    if (request.ae == Ae::wildcard) check(Rule::wildcard_request, tlv_.bytes[3] == 0);
  }
  void check_body(const babel::SeqnoRequest& request) {
    check_reserved();
    check(Rule::seqno_request_prefix, request.ae != Ae::wildcard);
    check(Rule::seqno_request_hop_count, request.hop_count != 0);
    check(Rule::valid_router_id, request.router_id.valid());
  }

  void check_sub_tlvs() {
    babel::SubTlvReader reader(tlv_.sub_tlvs);
    while (const auto sub_tlv = reader.next()) {
      check(Rule::sub_tlv_framing, !sub_tlv->overruns);
      if (sub_tlv->overruns) return;
      if (sub_tlv->type == babel::SubTlvType::timestamp) check_timestamp(sub_tlv->body.size());
      if (sub_tlv->type == babel::SubTlvType::padn) {
        const bool zero = std::ranges::all_of(sub_tlv->body, [](std::uint8_t octet) { return octet == 0; });
        check(Rule::reserved_zero, zero, "with a PadN sub-TLV that is not all zero");
      }
    }
  }

  // A longer one may be a later version of the extension (RFC 9616 section 5).
  void check_timestamp(std::size_t size) {
    const auto seen = [&] {
      return fmt::format("{} with a Timestamp of {} octets", capture::describe(tlv_), size);
    };
    const bool hello = tlv_.type == babel::TlvType::hello;
    const bool ihu = tlv_.type == babel::TlvType::ihu;
    judge_.check(Rule::timestamp_placement, hello || ihu, seen);
    if (hello) judge_.check(Rule::hello_timestamp_size, size >= babel::hello_timestamp_size, seen);
    if (ihu) judge_.check(Rule::ihu_timestamp_size, size >= babel::ihu_timestamp_size, seen);
  }

  Judge& judge_;
  const Packet& packet_;
  const babel::Tlv& tlv_;
};

}  // namespace

void check_form(Judge& judge, const Packet& packet, std::uint16_t port, std::size_t mtu) {
  check_transport(judge, packet, port, mtu);
  check_header(judge, packet);
  std::size_t hellos = 0;
  bool stamped = false;
  bool echoes = false;
  for (const babel::Tlv& tlv : packet.tlvs) {
    TlvForm(judge, packet, tlv).run();
    if (tlv.in_trailer) continue;
    // A TLV with a mandatory sub-TLV that is unknown here still counts for those who know it.
    if (const auto* hello = std::get_if<babel::Hello>(&tlv.body)) {
      ++hellos;
      stamped |= hello->timestamp.has_value();
    } else if (const auto* ihu = std::get_if<babel::Ihu>(&tlv.body)) {
      echoes |= ihu->echo.has_value();
    }
  }
  const auto seen = [&] { return capture::describe(packet.datagram); };
  const bool bare = !packet.tlvs.empty() && !packet.tlvs.back().in_trailer && packet.missing == 0;
  if (bare) judge.pass(Rule::trailer_content);
  if (hellos != 0) judge.check(Rule::one_hello, hellos == 1, seen);
  if (echoes && (stamped || packet.has_whole_body())) judge.check(Rule::ihu_with_hello, stamped, seen);
}

bool is_plain(const Packet& packet, bool authentic) {
  return std::ranges::all_of(packet.tlvs, [&](const babel::Tlv& tlv) {
    if (tlv.ignored != Ignored::no || tlv.type < babel::TlvType::ack_request) return false;
    if (tlv.type > babel::TlvType::seqno_request) return authentic;
    std::size_t usual = 0;
    if (const auto* hello = tlv.accepted<babel::Hello>()) {
      // Appendix F lets a node ignore these Hellos, and some take a timestamp of 0 for none at all.
      if (hello->unicast || !hello->scheduled() || !packet.multicast()) return false;
      if (hello->timestamp == babel::Timestamp{0}) return false;
      if (hello->timestamp) usual = 2 + babel::hello_timestamp_size;
    } else if (const auto* ihu = tlv.accepted<babel::Ihu>(); ihu && ihu->echo) {
      usual = 2 + babel::ihu_timestamp_size;
    }
    return tlv.sub_tlvs.size() == usual;
  });
}

}  // namespace babelspec::monitor
