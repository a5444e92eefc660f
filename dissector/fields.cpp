#include "dissector/fields.hpp"

#include <array>
#include <vector>

namespace babelspec::dissector {

Fields fields;

namespace {

struct BuiltIn {
  int* id;
  const char* name;
};

bool find_built_in_fields() {
  Fields& f = fields;
  const std::initializer_list<BuiltIn> built_in{
      {&f.protocol, "babel"},
      {&f.magic, "babel.magic"},
      {&f.version, "babel.version"},
      {&f.body_length, "babel.bodylen"},
      {&f.message, "babel.message"},
      {&f.type, "babel.message.type"},
      {&f.length, "babel.message.length"},
      {&f.opaque, "babel.message.nonce"},
      {&f.interval, "babel.message.interval"},
      {&f.seqno, "babel.message.seqno"},
      {&f.ae, "babel.message.ae"},
      {&f.raw_prefix, "babel.message.prefix"},
      {&f.rxcost, "babel.message.rxcost"},
      {&f.raw_router_id, "babel.message.routerid"},
      {&f.flags, "babel.message.flags"},
      {&f.plen, "babel.message.plen"},
      {&f.omitted, "babel.message.omitted"},
      {&f.metric, "babel.message.metric"},
      {&f.hop_count, "babel.message.hopcount"},
      {&f.old_counter, "babel.message.index"},
      {&f.sub_tlv, "babel.subtlv"},
      {&f.sub_type, "babel.subtlv.type"},
      {&f.sub_length, "babel.subtlv.length"},
      {&f.channel, "babel.subtlv.diversity.channel"},
  };
  bool all = true;
  for (const BuiltIn& field : built_in) {
    *field.id = proto_registrar_get_id_byname(field.name);
    all &= *field.id != -1;
  }
  return all;
}

// Wireshark keeps a pointer to the longer list, which is why the caller owns it.
void add_value_name(int field, value_string extra, std::vector<value_string>& list) {
  header_field_info* info = proto_registrar_get_nth(field);
  for (const auto* known = static_cast<const value_string*>(info->strings); known->strptr; ++known)
    list.push_back(*known);
  list.insert(list.end(), {extra, {}});
  info->strings = list.data();
}

void mend_built_in_fields() {
  static std::vector<value_string> encodings;
  static std::vector<value_string> sub_types;
  add_value_name(fields.ae, {4, "IPv4 via IPv6"}, encodings);
  add_value_name(fields.sub_type, {128, "source-prefix"}, sub_types);
  proto_registrar_get_nth(fields.sub_length)->strings = nullptr;  // It names lengths as if they were types.
}

hf_register_info field(int& id, const char* filter, ftenum type, const char* name,
                       const char* help = nullptr) {
  const int display = type == FT_UINT8 || type == FT_UINT32 ? BASE_DEC : BASE_NONE;
  return {&id, {name, filter, type, display, nullptr, 0, help, HFILL}};
}

hf_register_info flag(int& id, const char* filter, int bits, guint64 mask, const char* name) {
  return {&id, {name, filter, FT_BOOLEAN, bits, nullptr, mask, nullptr, HFILL}};
}

hf_register_info shown_as(hf_register_info info, int display, const void* strings = nullptr) {
  info.hfinfo.display = display;
  info.hfinfo.strings = strings;
  return info;
}

void register_new_fields() {
  Fields& f = fields;
  static const unit_name_string microseconds{const_cast<char*>(" µs"), nullptr};
  const auto timestamp = [](int& id, const char* filter, const char* name, const char* help) {
    return shown_as(field(id, filter, FT_UINT32, name, help), BASE_DEC | BASE_UNIT_STRING, &microseconds);
  };
  static std::array list{
      field(f.trailer, "babel.trailer", FT_NONE, "Packet Trailer"),
      field(f.data, "babel.message.data", FT_BYTES, "Data", "The body of a TLV that is not understood"),
      flag(f.unicast, "babel.hello.unicast", 16, 0x8000, "Unicast"),
      flag(f.prefix_flag, "babel.update.sets_prefix", 8, 0x80, "Sets the default prefix"),
      flag(f.router_id_flag, "babel.update.sets_router_id", 8, 0x40, "Sets the router-id"),
      field(f.prefix, "babel.prefix", FT_STRING, "Prefix", "Decompressed, with its length"),
      field(f.prefix_ipv4, "babel.prefix.ipv4", FT_IPv4, "Prefix Address"),
      field(f.prefix_ipv6, "babel.prefix.ipv6", FT_IPv6, "Prefix Address"),
      field(f.source_prefix, "babel.source_prefix", FT_STRING, "Source Prefix"),
      field(f.source_plen, "babel.source_prefix.plen", FT_UINT8, "Source Prefix Length"),
      shown_as(
          field(f.router_id, "babel.router_id", FT_BYTES, "Effective Router-Id", "In effect for this Update"),
          SEP_COLON),
      field(f.next_hop_ipv4, "babel.next_hop.ipv4", FT_IPv4, "Next Hop"),
      field(f.next_hop_ipv6, "babel.next_hop.ipv6", FT_IPv6, "Next Hop"),
      field(f.neighbour_ipv4, "babel.neighbour.ipv4", FT_IPv4, "Neighbour", "Whom this IHU is for"),
      field(f.neighbour_ipv6, "babel.neighbour.ipv6", FT_IPv6, "Neighbour", "Whom this IHU is for"),
      field(f.mac, "babel.mac", FT_BYTES, "MAC"),
      field(f.counter, "babel.pc.counter", FT_UINT32, "Packet Counter"),
      field(f.index, "babel.pc.index", FT_BYTES, "Index"),
      field(f.nonce, "babel.challenge.nonce", FT_BYTES, "Nonce"),
      field(f.mac_verified, "babel.mac.verified", FT_BOOLEAN, "Verified",
            "Whether one of the keys in the preferences made this MAC"),
      field(f.mac_key, "babel.mac.key", FT_STRING, "Signed with", "The name of the key that made this MAC"),
      field(f.counter_order, "babel.pc.order", FT_STRING, "Order",
            "How the index and counter follow from the sender's earlier ones"),
      field(f.previous_counter, "babel.pc.previous", FT_FRAMENUM, "Highest Counter Before in"),
      shown_as(field(f.challenge_in, "babel.challenge.request_in", FT_FRAMENUM, "Answers the Request in"),
               BASE_NONE, FRAMENUM_TYPE(FT_FRAMENUM_REQUEST)),
      shown_as(field(f.reply_in, "babel.challenge.reply_in", FT_FRAMENUM, "Answered in"), BASE_NONE,
               FRAMENUM_TYPE(FT_FRAMENUM_RESPONSE)),
      flag(f.mandatory, "babel.subtlv.mandatory", 8, 0x80, "Mandatory"),
      field(f.sub_data, "babel.subtlv.data", FT_BYTES, "Data", "Octets of a sub-TLV that are not understood"),
      timestamp(f.transmit, "babel.timestamp.transmit", "Transmit Timestamp",
                "When this packet left, by its sender's clock"),
      timestamp(f.origin, "babel.timestamp.origin", "Origin Timestamp",
                "When the echoed Hello left, by the neighbour's clock"),
      timestamp(f.receive, "babel.timestamp.receive", "Receive Timestamp",
                "When the echoed Hello arrived, by the sender's clock"),
      field(f.rtt, "babel.rtt", FT_RELATIVE_TIME, "RTT", "Of the link, wherever the capture was taken"),
      field(f.capture_rtt, "babel.capture_rtt", FT_RELATIVE_TIME, "Round Trip from the Capture Point",
            "To this packet's sender and back"),
      field(f.hold_time, "babel.hold_time", FT_RELATIVE_TIME, "Hold Time",
            "How long the sender held the echoed Hello"),
      shown_as(field(f.echo_of, "babel.echo_of", FT_FRAMENUM, "Echoes the Hello in"), BASE_NONE,
               FRAMENUM_TYPE(FT_FRAMENUM_REQUEST)),
      shown_as(field(f.echoed_in, "babel.echoed_in", FT_FRAMENUM, "Echoed in"), BASE_NONE,
               FRAMENUM_TYPE(FT_FRAMENUM_RESPONSE)),
      field(f.paired_with, "babel.paired_with", FT_FRAMENUM, "Paired with the IHU in",
            "The echo in the opposite direction"),
      field(f.rule, "babel.rule", FT_STRING, "Broken Rule", "Its id in babelspec"),
      field(f.diagnosis, "babel.diagnosis", FT_STRING, "Diagnosis",
            "Why the network does not work; its id in babelspec"),
      field(f.check, "babel.diagnosis.check", FT_STRING, "What to Check"),
      field(f.shown_in, "babel.diagnosis.frame", FT_FRAMENUM, "Shown in"),
  };
  proto_register_field_array(f.protocol, list.data(), static_cast<int>(list.size()));

  const std::array trees{&f.packet_tree, &f.trailer_tree, &f.tlv_tree, &f.sub_tlv_tree, &f.detail_tree};
  proto_register_subtree_array(trees.data(), static_cast<int>(trees.size()));
}

void register_expert_fields() {
  Fields& f = fields;
  const auto expert = [](expert_field& id, const char* filter, int group, int severity, const char* summary) {
    return ei_register_info{&id, {filter, group, severity, summary, EXPFILL}};
  };
  static std::array list{
      expert(f.short_timestamp, "babel.timestamp.short", PI_PROTOCOL, PI_WARN,
             "Timestamp too short, and ignored"),
      expert(f.long_timestamp, "babel.timestamp.long", PI_PROTOCOL, PI_NOTE,
             "Timestamp with extra octets, which are ignored"),
      expert(f.misplaced_timestamp, "babel.timestamp.misplaced", PI_PROTOCOL, PI_WARN,
             "Timestamp outside a Hello or IHU, and ignored"),
      expert(f.nonsensical_timestamp, "babel.timestamp.nonsensical", PI_SEQUENCE, PI_WARN,
             "Timestamps that give no RTT sample"),
      expert(f.unknown_mandatory, "babel.subtlv.unknown_mandatory", PI_UNDECODED, PI_WARN,
             "Unknown mandatory sub-TLV, which voids its TLV"),
      expert(f.ignored, "babel.ignored", PI_PROTOCOL, PI_NOTE, "Receivers ignore this"),
      expert(f.malformed, "babel.malformed", PI_MALFORMED, PI_ERROR, "A length does not fit"),
      expert(f.failure, "babel.rule.fail", PI_PROTOCOL, PI_ERROR, "A requirement is broken"),
      expert(f.warning, "babel.rule.warn", PI_PROTOCOL, PI_WARN, "A recommendation is not followed"),
      expert(f.trouble, "babel.diagnosis.message", PI_SEQUENCE, PI_WARN,
             "The network does not work as it should"),
      expert(f.unknown_key, "babel.mac.unverified", PI_SECURITY, PI_WARN,
             "None of the given keys signed this packet"),
      expert(f.new_index, "babel.pc.new_index", PI_SEQUENCE, PI_NOTE, "The sender has a new index"),
      expert(f.old_counter_sent, "babel.pc.out_of_order", PI_SEQUENCE, PI_WARN,
             "The counter is not above the sender's highest, so receivers may drop this packet"),
      expert(f.expired_challenge, "babel.challenge.expired", PI_SEQUENCE, PI_WARN,
             "This reply comes more than 30 s after its request"),
      expert(f.damaged, "babel.damaged", PI_CHECKSUM, PI_NOTE,
             "The radio or mirror marks this frame as damaged, so it is not judged"),
  };
  expert_register_field_array(expert_register_protocol(f.protocol), list.data(),
                              static_cast<int>(list.size()));
}

}  // namespace

bool register_fields() {
  if (!find_built_in_fields()) return false;
  mend_built_in_fields();
  register_new_fields();
  register_expert_fields();
  return true;
}

const char* name_of(int field, unsigned value) {
  return val_to_str_const(value, static_cast<const value_string*>(proto_registrar_get_nth(field)->strings),
                          "unknown");
}

}  // namespace babelspec::dissector
