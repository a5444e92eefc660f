#pragma once

#include <string>
#include <vector>

#include "reference/router/router.hpp"

namespace babelspec::daemon {

struct InterfaceStatus {
  std::string name;
  std::string state;  // "up", or what it waits for.
  babel::InterfaceAddresses addresses;
};

struct Status {
  const babel::Router& router;
  std::vector<InterfaceStatus> interfaces;  // By InterfaceId.
  std::uint64_t send_failures = 0;
  std::uint64_t kernel_refusals = 0;
};

std::string status_text(const Status& status);
std::string status_json(const Status& status);

}  // namespace babelspec::daemon
