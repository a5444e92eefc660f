#pragma once

#include <map>
#include <string>
#include <vector>

#include "reference/netlink/netlink.hpp"

namespace babelspec::daemon {

// What the kernel says of one interface.
struct Link {
  struct Assigned {
    babel::Address address;
    std::uint8_t plen = 0;
    std::optional<babel::Prefix> peer;  // The far end of a point-to-point link.
  };

  unsigned index = 0;
  bool running = false;  // Up, and with a carrier.
  std::size_t mtu = 0;
  std::vector<Assigned> addresses;  // Those that may be sent from.
  // Since the last survey it was down or lost an address, if only briefly. Either drops kernel routes.
  bool disturbed = false;
};

// Notifications only say when to look. The state always comes from a fresh listing, which is right even
// after some of them were lost.
class LinkWatcher {
 public:
  LinkWatcher();

  // Readable when a survey is due.
  int descriptor() const { return notifications_.get(); }
  std::map<std::string, Link> survey();

 private:
  Descriptor notifications_;
  Descriptor queries_;
};

}  // namespace babelspec::daemon
