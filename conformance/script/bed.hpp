#pragma once

#include <atomic>
#include <deque>
#include <memory>

#include "conformance/monitor/monitor.hpp"
#include "conformance/script/logbook.hpp"
#include "conformance/script/mode.hpp"
#include "conformance/script/neighbour.hpp"
#include "conformance/testbed/target.hpp"

namespace babelspec::script {

enum LinkName : std::uint8_t { link0, link1, link2 };

struct BedOptions {
  ClockKind clock = ClockKind::virtual_time;
  std::uint64_t seed = 1;
  // Goes into every address, prefix and router-id, so that a router that is not restarted between cases
  // does not confuse one case's with another's.
  std::uint16_t salt = 0;
  Duration real_time_limit = 5min;
  // The basics that the target is known to lack. Another thread may add to them while the case runs.
  const std::atomic<BasicSet>* lacking = nullptr;
  std::optional<Basic> on_trial;  // The one that this case checks. It relies on earlier ones only.
  std::optional<Mode> mode;       // The one that the whole suite is run in.
};

// The target on its links, for one case. The target starts when the first neighbour is asked for.
class Bed : public Stage {
 public:
  Bed(const Target& target, const BedOptions& options);

  // Each of these skips the case if it does not hold.
  void require(Feature feature) const;
  void require_restart() const;
  void require_virtual_clock() const;
  void takes(Duration protocol_time) const;
  void require_outside(Mode mode) const;

  void rely_on(Basic basic) override;
  bool is_stub() const override { return target_.stub; }
  bool originates(const Prefix& prefix) const override;
  // Whether learns(), keeps() and the like can tell that the target has learnt this prefix.
  bool shows(const Prefix& prefix) const { return routes_.shows(prefix); }

  // To be changed before the target starts or restarts.
  Setup& setup();
  void enter(Mode mode);  // Before it first starts.
  void set_mtu(std::size_t mtu);
  void set_link_kind(LinkKind kind);  // Before it first starts.
  void originate(const Prefix& prefix);

  // Starts the target and waits until it has spoken on each link.
  void start();
  // Power-cycles it. Its clock comes back at another origin.
  void restart();
  void step_wall_clock(Duration step);

  // Things that happen to it while it runs. Each is a stimulus, and skips the case if the target lacks the
  // feature. A router may learn of them by polling its system, which gets this long.
  static constexpr Duration time_to_notice = 2min;
  void set_state(LinkName link, PortState state);
  void renumber(LinkName link, Family family);
  void remove_ipv4_address(LinkName link);
  void change_mtu(LinkName link, std::size_t mtu);
  void add_static_route(const Prefix& prefix);
  void remove_static_route(const Prefix& prefix);
  // After setup() has been changed as the words say.
  void reload(const std::string& change);
  // Gives every interface these keys, by a reload. The neighbours keep theirs.
  void change_keys(const std::vector<KeySetup>& keys, const std::string& change);
  // Whether it exits.
  Observation terminate();
  void kill();
  // Starts it again after either, and waits until it has spoken on each link.
  void resume();

  // One that the target has acknowledged with an IHU.
  Neighbour& neighbour(LinkName link, const Habits& habits = {});
  // One that has said nothing yet, beyond answering a challenge if the link has keys.
  Neighbour& stranger(LinkName link);
  // One that has not even done that. It does have the keys.
  Neighbour& newcomer(LinkName link);

  // These read the target's forwarding table, for a host in the prefix and from one in the source prefix.
  Observation forwards(const RouteName& packets, const Address& next_hop, Duration extra = {}) {
    return routes_.forwards(packets, next_hop, extra);
  }
  Observation forwards(const RouteName& packets, const Neighbour& next_hop, Duration extra = {}) {
    return forwards(packets, next_hop.address(packets.prefix.family()), extra);
  }
  Observation does_not_forward(const RouteName& packets) { return routes_.does_not_forward(packets); }
  Forwarding forwarding(const Address& destination, const std::optional<Address>& source = {}) {
    return source ? speaker_->forwarding_from(*source, destination) : speaker_->forwarding(destination);
  }

  const Target& target() const { return target_; }
  bool is_in(Mode mode) const { return modes_.contains(mode); }
  Family transport() const { return setup_.transport; }
  std::uint16_t salt() const { return options_.salt; }
  RouterId origin(int number) const;
  Port& port(LinkName link) { return *speaker_->ports().at(link); }
  std::size_t mtu(LinkName link) { return network().links()[link].mtu; }

  // For the runner.
  bool started() const { return started_; }
  // Throws TargetFailure if the target has fallen silent.
  void check_still_alive();
  // `promises_stand` is false if the target died, so that its silence is not reported twice.
  void finish(bool promises_stand);
  std::string log() const { return speaker_ ? speaker_->log() : ""; }
  const Logbook& logbook() const { return logbook_; }
  const std::vector<Basic>& relied_on() const { return relied_on_; }  // In the order in which it came to.
  // The frame that reached the target last. Null if none has.
  const Frame* last_arrival() const { return last_arrival_; }
  const monitor::Monitor& monitor() const { return monitor_; }

 private:
  void record(const Network::FramePtr& frame);
  void boot(void (Speaker::*how)() = &Speaker::start);
  void note_event(const std::string& event);
  void run_reload();
  void tell_monitor_of_keys();
  void release_promises(std::optional<LinkName> link = {});
  // Its low octet doubles as the IPv4 host number.
  unsigned host_number(std::size_t low) const {
    return (options_.salt & 0xffU) << 8 | static_cast<unsigned>(low);
  }
  void stop_if_blocked() const;
  void before_waiting() override;
  void require_visible(const Pattern& pattern) const override;

  const Target& target_;
  BedOptions options_;
  Setup setup_;
  std::set<Mode> modes_;
  monitor::Monitor monitor_;
  std::set<monitor::Speaker> judged_;
  std::unique_ptr<Speaker> speaker_;
  std::deque<Neighbour> neighbours_;
  RouteView routes_;
  std::set<Prefix> offered_;                       // To a stub.
  std::vector<Prefix> announced_;                  // By its configuration, when it last read that.
  std::vector<std::vector<KeySetup>> known_keys_;  // By link, when the monitor was last told.
  Logbook logbook_;
  const Frame* last_arrival_ = nullptr;
  std::vector<Basic> relied_on_;
  std::size_t renumberings_ = 0;
  bool started_ = false;
};

}  // namespace babelspec::script
