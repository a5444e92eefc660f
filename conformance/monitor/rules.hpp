#pragma once

// The rules that can be judged by watching packets. docs/monitor.md gives the margins and their reasons.

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace babelspec::monitor {

enum class Rule : std::uint8_t {
  // RFC 8966
  jitter_within_deadline,
  hello_promise,
  ihu_promise,
  update_promise,
  hop_limit,
  ports,
  source_scope,
  destination_scope,
  fits_mtu,
  valid_router_id,
  magic_and_version,
  body_length,
  trailer_content,
  tlv_framing,
  sub_tlv_framing,
  reserved_zero,
  ack_request_interval,
  ack_unicast,
  ack_opaque,
  hello_flags,
  hello_seqno,
  multicast_hello_to_all,
  unicast_hello_to_one,
  one_hello,
  ihu_interval,
  ihu_wildcard,
  next_hop_not_wildcard,
  next_hop_encoding,
  update_flags,
  update_interval,
  update_compression,
  update_router_id,
  update_next_hop,
  wildcard_update,
  wildcard_request,
  seqno_request_prefix,
  seqno_request_hop_count,
  // RFC 9616
  every_hello_stamped,
  ihu_with_hello,
  ihu_stamped,
  stamped_when_sent,
  stamped_when_received,
  microseconds,
  timestamp_placement,
  hello_timestamp_size,
  ihu_timestamp_size,
  origin_exact,
  origin_latest,
  // RFC 8967
  signed_with_every_key,
  pc_with_mac,
  one_pc,
  counter_increases,
  challenge_unicast,
  nonce_fresh,
  reply_nonce,
  authentication_placement,
  index_size,
  nonce_size,
  // RFC 9079
  source_prefix_not_empty,
  wildcard_without_source,
  one_source_prefix,
  source_prefix_whole,
  // RFC 9229
  request_not_ae_4,
  address_not_ae_4,
};
inline constexpr std::size_t rule_count = static_cast<std::size_t>(Rule::address_not_ae_4) + 1;

// Breaking a `must` is a failure, breaking a `should` a warning.
enum class Level : std::uint8_t { must, should };

enum class Vantage : std::uint8_t {
  // Any capture: it may start late, lose or repeat packets, or hold one direction only.
  partial,
  // Every packet that a judged speaker sends or receives, once, in order, as it crosses its interface.
  complete,
};

struct RuleInfo {
  Rule rule;
  std::string_view id;  // Like a case's, and as permanent.
  Level level;
  Vantage needs;
  std::string_view title;                      // What is expected.
  std::vector<std::string_view> requirements;  // Ids in the catalogue.
  std::string_view second_reading;             // Why it only warns, if its requirements bind.
};

// In the order of Rule.
std::span<const RuleInfo> rules();
const RuleInfo& info(Rule rule);

// Such as "RFC 9616 section 3.2".
std::string citation(Rule rule);

}  // namespace babelspec::monitor
