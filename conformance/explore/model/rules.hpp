#pragma once

// The rules that the model checks. docs/explore.md gives their margins.

#include <cstdint>
#include <span>
#include <string_view>

namespace babelspec::explore {

enum class Rule : std::uint8_t {
  keeps_running,
  no_sanitizer_report,
  // Neighbours
  acknowledges,
  sends_hellos,
  sends_ihus,
  rxcost_finite,
  // What it may advertise
  route_was_given,
  metric_grows,
  replaced_route_dropped,
  retracted_route_dropped,
  expired_route_dropped,
  dead_link_unused,
  route_feasible,
  own_route_exists,
  next_hop_own,
  // What it has to
  usable_route_advertised,
  filterable_route_advertised,
  own_route_advertised,
  advertised_on_wireless,
  usable_route_not_retracted,
  fallback_at_once,
  new_router_id_urgent,
  loss_retracted,
  urgent_update_repeated,
  // Costs
  cost_explained,
  penalty_explained,
  cheapest_route,
  // Forwarding
  forwards_by_live_route,
  forwards_as_advertised,
  next_hop_current,
  lost_prefix_held,
  hold_lasts,
  hold_ends,
  // Answering
  route_request_answered,
  answered_across_horizon,
  wildcard_request_answered,
  seqno_request_answered,
  own_seqno_raised,
  far_request_heeded,
  own_seqno_by_one,
  own_seqno_on_request,
  own_seqno_current,
  // Passing requests on
  request_forwarded,
  request_forwarded_unfeasible,
  forwarded_by_unicast,
  forwarded_to_one,
  forwarded_once,
  forwarded_onward,
  forwarded_with_fewer_hops,
  forwarded_only_if_due,
  duplicate_suppressed,
  reply_passed_back,
  // Asking
  starvation_request,
  starvation_request_fields,
  starvation_request_to_all,
  starvation_request_resent,
  unfeasible_update_prompts,
  request_before_expiry,
};
inline constexpr std::size_t rule_count = static_cast<std::size_t>(Rule::request_before_expiry) + 1;

struct RuleInfo {
  Rule rule;
  std::string_view id;           // Like a case's, and as permanent.
  std::string_view requirement;  // Its id in the catalogue. Breaking one that binds is a failure.
  std::string_view title;
  std::string_view second_reading;  // Why it only warns, though its requirement binds.
};

// In the order of Rule.
std::span<const RuleInfo> rules();
inline const RuleInfo& info(Rule rule) { return rules()[static_cast<std::size_t>(rule)]; }

// Whether breaking it is a failure, and not a warning.
bool binds(Rule rule);

}  // namespace babelspec::explore
