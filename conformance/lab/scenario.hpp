#pragma once

// An experiment, as docs/labs.md describes it. Nodes and links refer to each other by position.

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "conformance/testbed/reference_speaker.hpp"
#include "support/seconds.hpp"

namespace babelspec::lab {

using namespace babel;
using namespace std::chrono_literals;

inline constexpr std::size_t max_nodes = 4000;
inline constexpr std::size_t max_links = 15000;  // The testbed's IPv4 subnets then stay clear of the nodes'.

// Its secret is made from its position.
struct KeySpec {
  std::string name;
  testbed::KeySetup::Algorithm algorithm{};
};
using KeyNumbers = std::vector<std::size_t>;

struct NodeSpec {
  std::string name;
  std::optional<std::string> target;  // Otherwise one is dealt to it.
  bool timestamps = true;
  Instant start;
  std::optional<Duration> clock;  // What it reads at time zero. Otherwise random.
  double drift_ppm = 0;
  std::vector<Prefix> covering;  // Announced besides its own. They are shorter than any node's.
  KeyNumbers keys;               // On all its links.
  bool specific = false;         // Its IPv6 prefixes are for the scenario's source only.
};

struct LinkSpec {
  std::size_t one = 0;
  std::size_t other = 0;
  Duration delay{};  // One way.
  Duration jitter{};
  double loss = 0;
  bool up = true;
  bool wireless = false;
  bool ipv4 = true;  // Whether its ends have IPv4 addresses.
  std::optional<double> capacity_mbps;
  Duration buffer = 1s;  // The longest that its queue can be.

  std::size_t far_end(std::size_t node) const { return node == one ? other : one; }
  Duration mean_rtt() const { return 2 * delay + jitter; }
};

struct LinkChange {
  std::size_t link = 0;
  std::optional<Duration> delay;
  std::optional<Duration> jitter;
  std::optional<double> loss;
  std::optional<bool> up;

  void apply_to(LinkSpec& spec) const;
};

struct NodeChange {
  enum class Action : std::uint8_t { stop, start, reboot };

  std::size_t node = 0;
  Action action = Action::reboot;
  std::optional<Duration> clock;  // What it reads as it starts.
};

struct KeyChange {
  std::size_t node = 0;
  KeyNumbers keys;
};

struct Event {
  Instant time;
  std::variant<LinkChange, NodeChange, KeyChange> change;
};

// One node's route to another's prefix.
struct RouteKey {
  std::size_t node = 0;
  std::size_t to = 0;
  Family family = Family::ipv6;

  friend auto operator<=>(const RouteKey&, const RouteKey&) = default;
};

// Traffic that follows a route, and queues on links that it overloads.
struct Flow {
  RouteKey route;
  double rate_mbps = 0;
};

struct ExpectRoute {
  RouteKey route;
  std::optional<std::size_t> via;
  bool reachable = true;
  Duration within{};  // After the window opens.
};

struct ExpectMetric {
  RouteKey route;
  Metric min;
  Metric max;
};

struct ExpectSwitches {
  RouteKey route;
  std::size_t min = 0;
  std::optional<std::size_t> max;
  std::optional<std::string> fewer_than;  // The name of another run.
};

struct ExpectRtt {
  std::size_t link = 0;
  Duration min{};
  Duration max{};
};

// Every node reaches every other that it is connected to, as the window closes.
struct ExpectConvergence {
  bool shortest = false;
  double tolerance = 1;  // Of the metric, for each hop.
};

struct Expectation {
  std::variant<ExpectRoute, ExpectMetric, ExpectSwitches, ExpectRtt, ExpectConvergence> claim;
  Instant from;
  Instant until;
  std::vector<std::string> runs;       // Empty for all of them.
  std::vector<std::size_t> needs_rtt;  // Skipped unless these nodes' targets have the extension.
};

// What every target can be told. What is absent is as its target file says.
struct RttSettings {
  bool timestamps = true;
  std::optional<Duration> min;
  std::optional<Duration> max;
  std::optional<int> penalty;

  testbed::RttCurve applied_to(testbed::RttCurve curve) const;
};

// The scenario is played once for each of these.
struct RunSpec {
  std::string name = "main";
  RttSettings rtt;
  testbed::ReferenceConfig reference;
  bool reference_only = false;  // It differs from the other runs in what only the reference can be told.
};

struct Scenario {
  std::string name;
  std::string title;
  std::string description;
  Instant end;
  bool ipv4 = false;        // Each node announces an IPv4 prefix as well.
  bool every_pair = false;  // It is played for each pair of targets.
  bool observe = true;      // Whether packets are captured and monitored.
  bool v4_via_v6 = false;
  std::optional<Prefix> source;  // Of all IPv6 packets. It turns source-specific routing on.

  std::vector<KeySpec> keys;
  std::vector<NodeSpec> nodes;
  std::vector<LinkSpec> links;
  std::vector<Event> events;  // In order of time.
  std::vector<Flow> flows;
  std::vector<RunSpec> runs;
  std::vector<Expectation> expectations;

  std::string link_name(std::size_t link) const;
  // Whether packets for this node's prefix may follow a shorter one.
  bool is_covered(std::size_t node, Family family) const;
  // That of the route, if it is source-specific.
  std::optional<Prefix> source_of(const RouteKey& route) const;
  // Those that get a history and a plot: the ones that expectations name, or else a sample.
  std::vector<RouteKey> watched_routes() const;
  std::vector<std::size_t> watched_links() const;
};

// The Nth node announces 2001:db8:N::/48 and the Nth /24 of 10.128.0.0/9.
Prefix prefix_of(std::size_t node, Family family);
// The reverse, for a prefix that is some node's.
std::size_t node_of(const Prefix& prefix);

inline double milliseconds(Duration duration) { return seconds(duration) * 1000; }

// Such as "link a-b: delay 80 ms".
std::string describe(const Scenario& scenario, const Event& event);
// Such as "a's route to d (2001:db8:4::/48)".
std::string describe(const Scenario& scenario, const RouteKey& route);

}  // namespace babelspec::lab
