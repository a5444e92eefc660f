#pragma once

#include "dissector/wireshark.hpp"

namespace babelspec::dissector {

// Wireshark's numbers for the protocol, its fields and its subtrees. -1 is what it expects to replace.
struct Fields {
  int protocol = -1;

  // The built-in dissector's.
  int magic = -1, version = -1, body_length = -1;
  int message = -1, type = -1, length = -1, opaque = -1, interval = -1, seqno = -1, ae = -1, raw_prefix = -1;
  int rxcost = -1, raw_router_id = -1, flags = -1, plen = -1, omitted = -1, metric = -1, hop_count = -1;
  int old_counter = -1, sub_tlv = -1, sub_type = -1, sub_length = -1, channel = -1;

  // The plugin's.
  int trailer = -1, data = -1, unicast = -1, prefix_flag = -1, router_id_flag = -1;
  int prefix = -1, prefix_ipv4 = -1, prefix_ipv6 = -1, source_prefix = -1, source_plen = -1, router_id = -1;
  int next_hop_ipv4 = -1, next_hop_ipv6 = -1, neighbour_ipv4 = -1, neighbour_ipv6 = -1;
  int mac = -1, counter = -1, index = -1, nonce = -1, mandatory = -1, sub_data = -1;
  int mac_key = -1, mac_verified = -1, counter_order = -1, previous_counter = -1, challenge_in = -1,
      reply_in = -1;
  int transmit = -1, origin = -1, receive = -1;
  int rtt = -1, capture_rtt = -1, hold_time = -1, echo_of = -1, echoed_in = -1, paired_with = -1, rule = -1;
  int diagnosis = -1, check = -1, shown_in = -1;

  expert_field short_timestamp = EI_INIT, long_timestamp = EI_INIT, misplaced_timestamp = EI_INIT;
  expert_field nonsensical_timestamp = EI_INIT, unknown_mandatory = EI_INIT, ignored = EI_INIT;
  expert_field malformed = EI_INIT, failure = EI_INIT, warning = EI_INIT, trouble = EI_INIT,
               damaged = EI_INIT;
  expert_field unknown_key = EI_INIT, new_index = EI_INIT, old_counter_sent = EI_INIT,
               expired_challenge = EI_INIT;

  int packet_tree = -1, trailer_tree = -1, tlv_tree = -1, sub_tlv_tree = -1, detail_tree = -1;
};

extern Fields fields;

// False if this Wireshark has no Babel dissector of the kind that the plugin extends.
bool register_fields();

// What the built-in dissector calls a value of a field, which is also what filters may call it.
const char* name_of(int field, unsigned value);

}  // namespace babelspec::dissector
