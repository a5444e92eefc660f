#include "conformance/replay/reenactment/played_routes.hpp"

#include "conformance/replay/reenactment/own_ids.hpp"
#include "support/format.hpp"

namespace babelspec::replay {
namespace {

using testbed::Feature;

constexpr std::size_t max_originated = 1000;

std::string forwarding_of(testbed::Speaker& speaker, const Destination& destination) {
  const auto& [prefix, source] = destination;
  if (source && prefix.family() == babel::Family::ipv4) return "";  // A kernel has no such route.
  const testbed::Forwarding forwarding =
      source ? speaker.forwarding_from(source->address, prefix.address) : speaker.forwarding(prefix.address);
  switch (forwarding.action) {
    case testbed::Forwarding::Action::no_route: break;
    case testbed::Forwarding::Action::blocked: return "blocked";
    case testbed::Forwarding::Action::local: return "local";
    case testbed::Forwarding::Action::forwarded:
      return fmt::format("via {} on {}", forwarding.next_hop, forwarding.port->link->name);
  }
  return "no route";
}

}  // namespace

PlayedRoutes::PlayedRoutes(const Analysis& analysis, const std::set<monitor::Speaker>& interfaces,
                           const std::set<monitor::LinkId>& links, const testbed::Target& target)
    : target_(target) {
  const std::set<babel::RouterId> own_ids = own_router_ids(analysis.routes(), interfaces);
  for (const auto& [key, route] : analysis.routes().all()) {
    if (!links.contains(key.speaker.link)) continue;
    Facts& facts = routes_[Destination::of(key)];
    const bool announced = route.announcements != 0;
    uses_v4_via_v6_ |= route.v4_via_v6;
    if (!interfaces.contains(key.speaker)) {
      (route.v4_via_v6 ? facts.offered_via_ipv6 : facts.offered_plainly) |= announced;
      facts.lowest_offer = std::min(facts.lowest_offer, route.lowest);
      continue;
    }
    facts.own |= announced && own_ids.contains(route.router_id);
    if (announced && key.prefix.family() == babel::Family::ipv4)
      announces_plain_ipv4_[key.speaker.link] |= !route.v4_via_v6;
    if (route.last_frame <= facts.real_frame) continue;
    facts.real_frame = route.last_frame;
    facts.real = route.metric;
  }
  for (const auto& [destination, facts] : routes_) {
    if (facts.own && can_originate(destination) && originated_.size() < max_originated)
      originated_.insert(destination);
  }
}

bool PlayedRoutes::can_originate(const Destination& destination) const {
  return target_.supports(Feature::origination) &&
         (!destination.source_prefix ||
          (target_.supports(Feature::source_specific) && destination.prefix.family() == babel::Family::ipv6));
}

void PlayedRoutes::configure(testbed::Setup& setup) const {
  const auto is_specific = [](const auto& entry) { return entry.first.source_prefix.has_value(); };
  setup.source_specific =
      target_.supports(Feature::source_specific) && std::ranges::any_of(routes_, is_specific);
  setup.v4_via_v6 = target_.supports(Feature::v4_via_v6) && uses_v4_via_v6_;
  for (const auto& [prefix, source] : originated_) {
    if (source) {
      setup.originated_specific.push_back({prefix, *source});
    } else {
      setup.originated.push_back(prefix);
    }
  }
}

bool PlayedRoutes::lacks_ipv4_on(monitor::LinkId link) const {
  const auto found = announces_plain_ipv4_.find(link);
  return found != announces_plain_ipv4_.end() && !found->second;
}

std::string PlayedRoutes::obstacle(const Destination& destination, const Facts& facts) const {
  const auto lacks = [](Feature feature) { return fmt::format("the target lacks {}", name_of(feature).key); };
  if (destination.source_prefix && !target_.supports(Feature::source_specific))
    return lacks(Feature::source_specific);
  if (facts.own) return originated_.contains(destination) ? "" : "the target cannot be made to originate it";
  if (destination.source_prefix && destination.prefix.family() == babel::Family::ipv4)
    return "Linux has no source-specific IPv4 routes";
  if (!facts.offered_plainly && !facts.offered_via_ipv6) return "no neighbour in the capture offers it";
  if (!facts.offered_plainly && !target_.supports(Feature::v4_via_v6)) return lacks(Feature::v4_via_v6);
  if (!facts.real) return "the real router did not announce it";
  return *facts.real < facts.lowest_offer ? "the real metric is below every offer on these links" : "";
}

std::vector<PlayedRoute> PlayedRoutes::outcome(testbed::Speaker& speaker,
                                               const diagnosis::Routes& announced) const {
  std::map<Destination, PlayedRoute> played;
  for (const auto& [destination, facts] : routes_)
    played[destination] = {.real = facts.real, .not_compared = obstacle(destination, facts)};
  for (const auto& [key, route] : announced.all()) {
    const PlayedRoute unknown{.not_compared = "it is not in the capture"};
    played.try_emplace(Destination::of(key), unknown).first->second.metric = route.metric;
  }
  std::vector<PlayedRoute> routes;
  for (auto& [destination, route] : played) {
    route.destination = destination;
    if (target_.supports(Feature::forwarding_table)) route.forwarding = forwarding_of(speaker, destination);
    routes.push_back(std::move(route));
  }
  return routes;
}

}  // namespace babelspec::replay
