#pragma once

// What faults need to know of an Update that offers a route.

#include "conformance/certify/tests/rig.hpp"

namespace babelspec::faults {

inline bool is_route(const Update& update) {
  return update.prefix && update.router_id && !update.is_retraction();
}

// Whether another neighbour than the sender has the selected route to the Update's prefix.
inline bool is_challenger(Rig& rig, const Update& update, const Item& item) {
  const auto selected = is_route(update) ? rig.router()->selected_route(*update.prefix) : std::nullopt;
  return selected && selected->gateway && selected->gateway->address != item.packet->datagram.source;
}

}  // namespace babelspec::faults
