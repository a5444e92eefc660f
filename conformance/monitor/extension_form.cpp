// What one packet settles by itself of RFC 8967, RFC 9079 and RFC 9229.

#include "conformance/capture/describe.hpp"
#include "conformance/monitor/form.hpp"
#include "support/format.hpp"

namespace babelspec::monitor {
namespace {

using babel::Ae;
using babel::TlvType;

class ExtensionForm {
 public:
  ExtensionForm(Judge& judge, const Packet& packet) : judge_(judge), packet_(packet) {}

  void read(const babel::Tlv& tlv) {
    if (std::holds_alternative<babel::Opaque>(tlv.body)) return;
    if (tlv.type >= TlvType::mac) return check_authentication(tlv);
    if (tlv.in_trailer) return;
    if (tlv.type == TlvType::ihu || tlv.type == TlvType::next_hop)
      check(Rule::address_not_ae_4, Ae{tlv.bytes[2]} != Ae::v4_via_v6, tlv, "with AE 4");
    const bool request = tlv.type == TlvType::route_request || tlv.type == TlvType::seqno_request;
    if (!request && tlv.type != TlvType::update) return;
    const Ae ae{tlv.bytes[2]};
    if (request && family_of(ae) == babel::Family::ipv4)
      check(Rule::request_not_ae_4, ae == Ae::ipv4, tlv, "with AE 4");
    if (ae == Ae::wildcard || !tlv.sub_tlvs.empty()) check_source_prefixes(tlv, ae);
  }

  void conclude() {
    const auto seen = [this] { return capture::describe(packet_.datagram); };
    if (counters_ != 0) judge_.check(Rule::one_pc, counters_ == 1, seen);
    if (counters_ + macs_ != 0 && packet_.missing == 0)
      judge_.check(Rule::pc_with_mac, counters_ != 0 && macs_ != 0, seen);
  }

 private:
  void check(Rule rule, bool held, const babel::Tlv& tlv, std::string_view detail) {
    judge_.check(rule, held, [&] { return fmt::format("{} {}", capture::describe(tlv), detail); });
  }

  void check_size(Rule rule, const babel::Tlv& tlv, std::string_view what, babel::ByteView field,
                  std::size_t most) {
    judge_.check(rule, field.size() <= most,
                 [&] { return fmt::format("a {} TLV with {} of {} octets", tlv.type, what, field.size()); });
  }

  void check_authentication(const babel::Tlv& tlv) {
    check(Rule::authentication_placement, tlv.in_trailer == (tlv.type == TlvType::mac), tlv,
          tlv.in_trailer ? "in the trailer" : "in the body");
    if (tlv.type == TlvType::mac) {
      ++macs_;
    } else if (const auto* pc = std::get_if<babel::PacketCounter>(&tlv.body)) {
      ++counters_;
      check_size(Rule::index_size, tlv, "an Index", pc->index, 32);
    } else {
      check(Rule::challenge_unicast, !packet_.multicast(), tlv, "in a multicast packet");
      if (const auto* request = std::get_if<babel::ChallengeRequest>(&tlv.body))
        check_size(Rule::nonce_size, tlv, "a Nonce", request->nonce, 192);
    }
  }

  void check_source_prefixes(const babel::Tlv& tlv, Ae ae) {
    int count = 0;
    babel::SubTlvReader reader(tlv.sub_tlvs);
    while (const auto sub_tlv = reader.next()) {
      if (sub_tlv->overruns || sub_tlv->type != babel::SubTlvType::source_prefix) continue;
      ++count;
      if (ae == Ae::wildcard) continue;
      const babel::ByteView body = sub_tlv->body;
      if (!body.empty()) check(Rule::source_prefix_not_empty, body[0] != 0, tlv, "with a Source Plen of 0");
      const bool whole =
          !body.empty() && body[0] <= 8 * address_size(family_of(ae)) && body[0] <= 8 * (body.size() - 1);
      check(Rule::source_prefix_whole, whole, tlv,
            "with a source prefix that does not match its Source Plen");
    }
    if (ae == Ae::wildcard) {
      check(Rule::wildcard_without_source, count == 0, tlv, "with a source prefix");
    } else if (count != 0) {
      check(Rule::one_source_prefix, count == 1, tlv, "with several source prefixes");
    }
  }

  Judge& judge_;
  const Packet& packet_;
  int counters_ = 0;
  int macs_ = 0;
};

}  // namespace

void check_extension_form(Judge& judge, const Packet& packet) {
  ExtensionForm form(judge, packet);
  for (const babel::Tlv& tlv : packet.tlvs) form.read(tlv);
  form.conclude();
}

}  // namespace babelspec::monitor
