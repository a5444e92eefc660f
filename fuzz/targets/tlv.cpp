// The input is one Babel packet.

#include "fuzz/targets.hpp"
#include "reference/wire/decoder.hpp"

namespace babelspec::fuzz {
namespace {

using namespace babel;

void check_prefix(const std::optional<Prefix>& prefix) {
  if (!prefix) return;
  require(prefix->plen <= 8 * address_size(prefix->family()), "a prefix length fits its family");
  require(Prefix::parse(to_string(*prefix)) == prefix, "a prefix has no stray bits");
}

// What the router takes for granted of a TLV that is not to be ignored.
void check_accepted(const Tlv& tlv) {
  require(!tlv.in_trailer || tlv.type <= TlvType::padn || tlv.type == TlvType::mac, "the trailer is inert");
  if (const auto* update = tlv.accepted<Update>()) {
    check_prefix(update->prefix);
    check_prefix(update->source_prefix);
    require(update->is_retraction() || (update->prefix && update->next_hop && update->router_id &&
                                        update->router_id->valid() && update->interval.centiseconds != 0),
            "a finite Update is complete");
  } else if (const auto* request = tlv.accepted<SeqnoRequest>()) {
    check_prefix(request->prefix);
    require(request->prefix && request->hop_count != 0 && request->router_id.valid(),
            "a Seqno Request is complete");
  } else if (const auto* route_request = tlv.accepted<RouteRequest>()) {
    check_prefix(route_request->prefix);
  }
}

void check_sub_tlvs(const Tlv& tlv) {
  if (tlv.sub_tlvs.empty()) return;
  require(tlv.sub_tlvs.size() + 2 < tlv.bytes.size() && &tlv.sub_tlvs.back() == &tlv.bytes.back(),
          "sub-TLVs are the tail of their TLV");
  std::size_t covered = 0;
  SubTlvReader reader(tlv.sub_tlvs);
  while (const auto sub_tlv = reader.next()) {
    covered += sub_tlv->bytes.size();
    const bool voids = sub_tlv->overruns || sub_tlv->type > SubTlvType::source_prefix;
    require(!voids || tlv.ignored != Ignored::no, "an unknown mandatory sub-TLV voids its TLV");
  }
  require(covered == tlv.sub_tlvs.size(), "sub-TLVs follow each other without a gap");
}

void check_packet(ByteView packet, const Address& source, Extensions extensions) {
  Decoder decoder(packet, source, extensions);
  require(!to_string(decoder.defect()).empty(), "a defect has a description");
  std::size_t position = packet_header_size;
  while (const Tlv* tlv = decoder.next()) {
    require(tlv->offset == position && !tlv->bytes.empty() && tlv->bytes.data() == &packet[position],
            "TLVs follow each other without a gap");
    position += tlv->bytes.size();
    require(!to_string(tlv->ignored).empty() && !to_string(tlv->type).empty() && !key_of(tlv->type).empty(),
            "a TLV has a description");
    check_sub_tlvs(*tlv);
    if (tlv->ignored == Ignored::no) check_accepted(*tlv);
  }
  const bool readable =
      decoder.defect() == HeaderDefect::none || decoder.defect() == HeaderDefect::body_overruns;
  require(position == (readable ? packet.size() : packet_header_size),
          "a packet is read whole or not at all");
}

}  // namespace

void tlv(ByteView input) {
  check_packet(input, link_local_prefix.address, {});
  check_packet(input, {{192, 0, 2, 1}, Family::ipv4}, all_extensions);
}

}  // namespace babelspec::fuzz
