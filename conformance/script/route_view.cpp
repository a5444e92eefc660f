#include "conformance/script/route_view.hpp"

#include "conformance/capture/describe.hpp"
#include "support/format.hpp"

namespace babelspec::script {
namespace {

using capture::in_seconds;

std::string describe_route(const Forwarding& forwarding) {
  switch (forwarding.action) {
    case Forwarding::Action::no_route: return "no route";
    case Forwarding::Action::blocked: return "an unreachable route";
    case Forwarding::Action::local: return "a local route";
    case Forwarding::Action::forwarded: break;
  }
  return fmt::format("a route via {} on {}", forwarding.next_hop, forwarding.port->link->name);
}

// An ordinary one. The first of all addresses is none.
Address host_in(const Prefix& prefix) {
  Address host = prefix.address;
  if (prefix.plen == 0)
    host = *Address::parse(prefix.family() == Family::ipv4 ? "203.0.113.0" : "2001:db8:ffff:ffff::");
  const std::size_t size = address_size(prefix.family());
  if (prefix.plen < 8 * size) host.octets[size - 1] |= 1;
  return host;
}

}  // namespace

bool RouteView::shows(const Prefix& prefix) const {
  return !target_.stub || (target_.supports(Feature::forwarding_table) && target_.learns(prefix));
}

void RouteView::require(const Prefix& prefix) {
  if (!target_.supports(Feature::forwarding_table)) skip_without(Feature::forwarding_table);
  if (!target_.learns(prefix)) skip("it needs a route that this stub does not learn (\"learns\")");
  stage_.rely_on(Basic::learns);
}

Forwarding RouteView::entry(const RouteName& packets) const {
  return lookup_(host_in(packets.prefix),
                 packets.source ? std::optional(host_in(*packets.source)) : std::nullopt);
}

bool RouteView::has(const RouteName& packets) const {
  return entry(packets).action == Forwarding::Action::forwarded;
}

bool RouteView::comes_to_hold(const std::function<bool()>& condition, Duration within) {
  const Instant deadline = stage_.now() + within;
  while (!condition()) {
    if (stage_.now() >= deadline) return false;
    stage_.wait_until(stage_.now() + std::max<Duration>(100ms, within / 240));
    sample();
  }
  return true;
}

Observation RouteView::about(const RouteName& packets, bool held, const std::string& expected) const {
  return {.held = held,
          .expected = expected,
          .seen = fmt::format("{} in the forwarding table at {}", describe_route(entry(packets)),
                              in_seconds(stage_.now().time_since_epoch())),
          .subject = packets.prefix};
}

void RouteView::sample() {
  for (auto& [prefix, history] : learnt_) {
    const bool present = has(prefix);
    if (std::exchange(history.present, present) && !present) history.lost = stage_.now();
  }
}

Observation RouteView::forwards(const RouteName& packets, const Address& next_hop, Duration extra) {
  require(packets.prefix);
  const auto forwarded = [&] {
    const Forwarding found = entry(packets);
    return found.action == Forwarding::Action::forwarded && found.next_hop == next_hop;
  };
  const Duration within = stage_.patience() + extra;
  return about(packets, comes_to_hold(forwarded, within),
               fmt::format("packets for {} to be forwarded via {} within {}", packets.text(), next_hop,
                           in_seconds(within)));
}

Observation RouteView::does_not_forward(const RouteName& packets) {
  require(packets.prefix);
  return about(packets, !has(packets), fmt::format("packets for {} not to be forwarded", packets.text()));
}

Observation RouteView::learns(const Prefix& prefix, Duration within) {
  require(prefix);
  const bool learnt = comes_to_hold([&] { return has(prefix); }, within);
  if (learnt) learnt_[prefix] = {};
  return about(prefix, learnt,
               fmt::format("a route to {} to be installed within {}", prefix, in_seconds(within)));
}

Observation RouteView::never_learns(const Prefix& prefix, Duration during) {
  require(prefix);
  return about(prefix, !comes_to_hold([&] { return has(prefix); }, during),
               fmt::format("no route to {} to be installed in {}", prefix, in_seconds(during)));
}

Observation RouteView::keeps(const Prefix& prefix, Duration during) {
  require(prefix);
  const History& history = learnt_[prefix];
  const auto was_lost = [&] { return history.lost >= stage_.stimulus().time; };
  const bool kept = !comes_to_hold(was_lost, during) && has(prefix);
  Observation result = about(
      prefix, kept, fmt::format("the route to {} to stay installed for {}", prefix, in_seconds(during)));
  if (was_lost())
    result.seen = "it leave the forwarding table at " + in_seconds(history.lost->time_since_epoch());
  return result;
}

Observation RouteView::loses(const Prefix& prefix, Duration within) {
  require(prefix);
  // A stub that asks for the route is answered at once, so the loss may be brief.
  const History& history = learnt_[prefix];
  const auto gone = [&] { return history.lost >= stage_.stimulus().time || !has(prefix); };
  return about(prefix, comes_to_hold(gone, within),
               fmt::format("the route to {} to be removed within {}", prefix, in_seconds(within)));
}

}  // namespace babelspec::script
