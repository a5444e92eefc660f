#include "conformance/replay/reenactment/own_ids.hpp"

namespace babelspec::replay {
namespace {

// Many routers make their id of a MAC address, as they do their link-local address.
bool is_made_of(babel::RouterId id, const babel::Address& address) {
  return address.is_link_local() && id.value == babel::load<std::uint64_t>(address.octets, 8);
}

}  // namespace

std::set<babel::RouterId> own_router_ids(const diagnosis::Routes& routes,
                                         const std::set<monitor::Speaker>& interfaces) {
  struct Lowest {
    babel::Metric own = babel::infinity;
    babel::Metric heard = babel::infinity;
  };
  std::set<babel::RouterId> ids;
  std::map<babel::RouterId, Lowest> origins;
  for (const auto& [key, route] : routes.all()) {
    if (route.announcements == 0 || address_on(interfaces, key.speaker.link) == nullptr) continue;
    const bool own = interfaces.contains(key.speaker);
    babel::Metric& lowest = own ? origins[route.router_id].own : origins[route.router_id].heard;
    lowest = std::min(lowest, route.lowest);
    // Link costs are positive, so only a router's own routes have a metric of 0.
    if (own && (route.lowest.value == 0 || is_made_of(route.router_id, key.speaker.address)))
      ids.insert(route.router_id);
  }
  if (!ids.empty()) return ids;
  // It redistributes at a higher metric. If just one origin is nearer to it than to any neighbour, that is
  // itself.
  for (const auto& [id, lowest] : origins) {
    if (lowest.own < lowest.heard) ids.insert(id);
  }
  return ids.size() == 1 ? ids : std::set<babel::RouterId>{};
}

}  // namespace babelspec::replay
