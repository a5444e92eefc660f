#pragma once

// A network of reference routers, built from a plan that RapidCheck can generate, print and shrink.

#include <deque>
#include <ostream>

#include "conformance/monitor/monitor.hpp"
#include "conformance/testbed/reference_speaker.hpp"
#include "reference/router/tests/feasibility_model.hpp"

namespace babelspec::testbed {

struct LinkPlan {
  std::vector<std::size_t> routers;
  Duration delay{};
  bool wireless = false;
  bool timestamps = true;
  bool has_ipv4 = true;  // If not, it carries IPv4 routes by v4-via-v6.
};

struct RouterPlan {
  LocalClock clock;
  Seqno seqno;
  bool split_horizon = true;
  bool unicast = false;
  bool hysteresis = true;
};

struct Change {
  enum class Kind : std::uint8_t {
    cut,      // A link loses everything.
    mend,     // It loses, repeats and reorders nothing.
    degrade,  // It loses, repeats and reorders some.
    delay,
    withdraw,     // One of the prefixes.
    originate,    // Again, or at another metric.
    crash,        // A router, until its neighbours have forgotten it.
    reboot,       // At once, with its clock moved on.
    reconfigure,  // A router's intervals, split horizon and use of unicast.
  };

  Duration after{};  // The one before.
  Kind kind = Kind::cut;
  std::size_t subject = 0;  // Modulo the number of links, prefixes or routers.
  int amount = 0;           // From 0 to 100.
};

// Router 0 originates the first of the mesh's prefixes, and the last router the others.
struct Plan {
  std::uint64_t seed = 0;
  Family transport = Family::ipv6;
  std::vector<RouterPlan> routers;
  std::vector<LinkPlan> links;
  std::vector<Change> changes;
  bool mac = false;
  bool specific = false;  // The first prefix is for packets from Mesh::source only.
};

std::ostream& operator<<(std::ostream& out, const Plan& plan);

// One-way delays whose penalties, 15 apart, are far from where they would round the other way.
inline Duration delay_of_grade(int grade) { return 5180us + grade * 5500us; }

class Mesh {
 public:
  static constexpr Duration max_jitter = 300ms;
  // The last covers the first.
  static constexpr std::array<Prefix, 3> prefixes{{{{{0x20, 0x01, 0x0d, 0xb8, 0, 1}}, 48},
                                                   {{{10, 1}, Family::ipv4}, 16},
                                                   {{{0x20, 0x01, 0x0d, 0xb8}}, 32}}};

  static constexpr Prefix source{{{0xfd}}, 8};

  class Member final : public ReferenceSpeaker {
   public:
    Member(Mesh& mesh, Setup setup, ReferenceConfig config);

    void start() override;
    void stop() override;
    void reconfigure(int choice);
    void originate(std::size_t prefix);
    std::optional<RouteStatus> selected_route(std::size_t prefix);
    void receive(const Port& port, const Frame& frame) override;
    bool has_feasible_route(const RouteStatus& route) {
      return route.feasible && sources_.allows(route, now());
    }

    monitor::Monitor monitor{{.vantage = monitor::Vantage::complete}};
    std::map<Prefix, Gateway> gateways;
    std::vector<Duration> rtt_samples;  // Those of its first neighbour.

   private:
    void send_signed(InterfaceId interface, const Datagram& datagram) override;
    void forward(const Prefix& prefix, const Gateway& gateway) override;
    void block(const Prefix& prefix) override;
    void remove(const Prefix& prefix) override;
    bool try_forward_from(const Prefix& prefix, const Prefix& from, const Gateway& gateway) override;
    void block_from(const Prefix& prefix, const Prefix& from) override;
    void remove_from(const Prefix& prefix, const Prefix& from) override;

    Mesh& mesh_;
    test::FeasibilityModel sources_{3min};
    std::uint64_t frames_ = 0;
  };

  // Boots the routers, lets them meet, makes the plan's changes, and runs for one more minute.
  explicit Mesh(const Plan& plan);

  // Links that are not cut become flawless, and nothing changes any more.
  void settle();
  std::deque<Member>& members() { return members_; }
  Instant now() const { return network_.now(); }

  // The first time that the routes for one prefix formed a loop, and the first time that packets could
  // loop, which they may also do by way of a shorter prefix. Empty if they never did.
  const std::string& route_loop() const { return route_loop_; }
  const std::string& packet_loop() const { return packet_loop_; }

  // Whether a packet from this router gets to where the prefix is originated.
  bool delivers(Member& from, std::size_t prefix);
  // Each router's distance, from the plan alone.
  std::vector<Metric> shortest_paths(std::size_t prefix);

 private:
  void apply(const Change& change);
  void run_for(Duration duration) { network_.run_until(network_.now() + duration); }
  void look_for_loops(Member& changed);
  Member* next_hop(Member& from, const Prefix& prefix);
  static Member* owner_of(const Link& link, const Address& address);
  Prefix source_of(std::size_t prefix) const {
    return prefix == 0 && plan_.specific ? source : Prefix{{.family = prefixes[prefix].family()}};
  }
  Member& origin_of(std::size_t prefix) { return prefix == 0 ? members_.front() : members_.back(); }

  Plan plan_;
  Network network_;
  std::deque<Member> members_;
  std::array<Metric, prefixes.size()> origin_metrics_{};
  std::string route_loop_;
  std::string packet_loop_;
};

}  // namespace babelspec::testbed
