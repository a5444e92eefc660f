#include "conformance/diagnosis/diagnosis.hpp"

#include <fmt/core.h>

#include "support/seconds.hpp"

namespace babelspec::diagnosis {

std::string_view to_string(Kind kind) {
  switch (kind) {
    case Kind::stale_counters: return "stale-counters";
    case Kind::bad_mac: return "bad-mac";
    case Kind::mac_mismatch: return "mac-mismatch";
    case Kind::mac_on_one_side: return "mac-on-one-side";
    case Kind::endless_challenges: return "endless-challenges";
    case Kind::one_way_link: return "one-way-link";
    case Kind::dead_link: return "dead-link";
    case Kind::no_neighbour: return "no-neighbour";
    case Kind::large_packet_loss: return "large-packet-loss";
    case Kind::hello_loss: return "hello-loss";
    case Kind::link_flapping: return "link-flapping";
    case Kind::link_outage: return "link-outage";
    case Kind::shared_router_id: return "shared-router-id";
    case Kind::seqno_went_back: return "seqno-went-back";
    case Kind::storm: return "storm";
    case Kind::unanswered_requests: return "unanswered-requests";
    case Kind::route_flapping: return "route-flapping";
    case Kind::route_oscillation: return "route-oscillation";
    case Kind::unused_encoding: return "unused-encoding";
    case Kind::duplication: return "duplication";
    case Kind::reordering: return "reordering";
    case Kind::asymmetric_cost: return "asymmetric-cost";
    case Kind::timestamps_on_one_side: return "timestamps-on-one-side";
    case Kind::rtt_above_max: return "rtt-above-max";
    case Kind::unknown_key: return "unknown-key";
    case Kind::restart: return "restart";
    case Kind::capture_loss: return "capture-loss";
    case Kind::capture_copies: return "capture-copies";
    case Kind::capture_one_sided: break;
  }
  return "capture-one-sided";
}

void Recurrence::add(babel::Instant time, std::uint64_t frame) {
  if (count++ == 0) first = time;
  last = time;
  frames.add(frame);
}

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string roughly(babel::Duration duration) {
  const double value = seconds(duration);
  return value > 0 && value < 9.5 ? fmt::format("{:.2g} s", value) : fmt::format("{:.0f} s", value);
}

}  // namespace babelspec::diagnosis
