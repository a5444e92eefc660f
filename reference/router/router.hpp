#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "reference/router/config.hpp"
#include "reference/router/environment.hpp"
#include "reference/router/status.hpp"

namespace babel {

struct Node;

// A Babel speaker (RFC 8966) with the RTT extension (RFC 9616) and, if configured, source-specific routes
// (RFC 9079) and v4-via-v6 (RFC 9229). For MAC authentication, its transport is an Authenticator.
//
// Hand it each datagram with receive(), and call run_timers() when next_deadline() has come. Any call may
// move that deadline. It sends only from run_timers() and the two calls that shut down. Bad arguments throw
// std::invalid_argument and change nothing; bad packets never throw.
class Router {
 public:
  Router(RouterConfig config, Environment environment);
  Router(Router&&) noexcept;
  Router& operator=(Router&&) noexcept;
  ~Router();

  // Neighbours and routes are kept. The router-id cannot change, and `seqno` is not read.
  void reconfigure(RouterConfig config);

  // Starts speaking on an interface. One that is already in use starts afresh.
  void add_interface(InterfaceId id, const InterfaceConfig& config, const InterfaceAddresses& addresses);
  // Neighbours are kept unless the address that they know this node by has changed.
  void set_addresses(InterfaceId id, const InterfaceAddresses& addresses);
  // Neighbours are kept unless the transport has changed.
  void reconfigure_interface(InterfaceId id, const InterfaceConfig& config);
  // For an interface that no longer works.
  void remove_interface(InterfaceId id);
  // For one that does: its neighbours are sent a retraction of everything first.
  void shut_down_interface(InterfaceId id);

  void originate(const Prefix& prefix, Metric metric = {});
  void withdraw(const Prefix& prefix);

  // Something else has removed or changed the forwarding table's entry, so the router sets it again.
  // Returns whether the prefix should have an entry.
  bool repair_forwarding(const Prefix& prefix);
  // The same for every prefix.
  void repair_all_forwarding();

  // `arrival` is best taken by the kernel (RFC 9616 section 3.4). By default it is now.
  void receive(InterfaceId id, const Datagram& datagram, std::optional<Instant> arrival = std::nullopt);

  Instant next_deadline() const;
  void run_timers();

  // Retracts everything, empties the forwarding table and leaves every interface.
  void shut_down();

  RouterId router_id() const;
  Seqno seqno() const;
  std::vector<NeighbourStatus> neighbours() const;
  std::vector<RouteStatus> routes() const;
  std::optional<RouteStatus> selected_route(const Prefix& prefix) const;
  const Counters& counters() const;

  // The same as their namesakes, for the route with a source prefix. One of length 0 is the ordinary route.
  // Any other can be originated only while the router takes source-specific routes of its family.
  void originate_from(const Prefix& prefix, const Prefix& source, Metric metric = {});
  void withdraw_from(const Prefix& prefix, const Prefix& source);
  bool repair_forwarding_from(const Prefix& prefix, const Prefix& source);
  std::optional<RouteStatus> selected_route_from(const Prefix& prefix, const Prefix& source) const;

 private:
  std::unique_ptr<Node> node_;
};

}  // namespace babel
