#pragma once

#include <map>
#include <string>
#include <vector>

#include "reference/mac/authenticator.hpp"
#include "reference/router/config.hpp"
#include "reference/router/status.hpp"

namespace babelspec::daemon {

struct InterfaceStatus {
  std::string name;
  std::string state;  // "up", or what it waits for.
  babel::InterfaceAddresses addresses;
  std::vector<babel::MacKey> keys;
  bool verifies = false;
};

// A copy, which another thread can take its time over.
struct Status {
  babel::RouterId router_id;
  babel::Seqno seqno;
  std::map<babel::InterfaceId, InterfaceStatus> interfaces;
  std::vector<babel::NeighbourStatus> neighbours;
  std::vector<babel::RouteStatus> routes;
  babel::Counters counters;
  std::uint64_t send_failures = 0;
  std::uint64_t kernel_refusals = 0;
  std::map<babel::InterfaceId, babel::MacStatus> mac;  // Of the interfaces that have keys.
};

std::string status_text(const Status& status);
std::string status_json(const Status& status);

}  // namespace babelspec::daemon
