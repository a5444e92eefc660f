#include "conformance/lab/experiment.hpp"

#include "conformance/lab/extensions.hpp"
#include "conformance/lab/shortest_paths.hpp"
#include "conformance/lab/watched_reference.hpp"
#include "conformance/lab/wire_observer.hpp"
#include "conformance/testbed/sandbox/sandbox.hpp"
#include "support/format.hpp"
#include "support/seconds.hpp"

namespace babelspec::lab {
namespace {

constexpr Duration queue_step = 100ms;
// On the real clock a daemon can change its routes without sending anything.
constexpr Duration polling_interval = 20ms;

class Experiment {
 public:
  Experiment(const Scenario& scenario, const RunSpec& run, const std::vector<Cast>& cast,
             testbed::ClockKind clock, std::uint64_t seed, RunResult& result)
      : scenario_(scenario),
        run_(run),
        cast_(cast),
        result_(result),
        network_(clock, seed),
        routes_(scenario),
        queues_(scenario.links.size()) {
    for (const RouteKey& route : scenario.watched_routes()) result.routes[route];
    for (const std::size_t link : scenario.watched_links()) result.links[link];
    build();
    if (scenario.observe) observer_.emplace(scenario, network_, result);
    watch();
    schedule();
  }

  void run() {
    try {
      network_.run_until(scenario_.end);
    } catch (const testbed::TargetFailure& failure) {
      blame(starting_.value_or(nodes_[network_.latest_device()]), failure);
    } catch (const testbed::NeedsRealClock&) {
      throw;
    } catch (const Error& error) {
      result_.error = error.what();
    }
    result_.reached = std::min(network_.now(), scenario_.end);
    if (observer_) observer_->finish(result_.reached == scenario_.end);
    loop_freedom_.measurements = {{"loops", loops_}};
    loop_freedom_.seen += loops_ == 0 ? fmt::format("none in {} route changes", result_.route_changes)
                                      : fmt::format("; loops formed: {}", loops_);
    result_.checks.push_back(loop_freedom_);
    if (scenario_.source) result_.checks.push_back(specificity_);
  }

 private:
  // One that never got going has shown nothing about routing.
  void blame(std::size_t node, const testbed::TargetFailure& failure) {
    const std::string text =
        fmt::format("at {:.3f} s, {} ({}) {}{}", seconds(network_.now()), scenario_.nodes[node].name,
                    cast_[node].target->name, failure.what(), testbed::quote_log(speakers_[node]->log()));
    if (starting_ || network_.now() < scenario_.nodes[node].start + 1s) {
      result_.error = text;
    } else {
      result_.checks.push_back(Check{"running", "every router keeps running"}.fail(network_.now(), text));
    }
  }

  void build() {
    std::vector<std::vector<testbed::InterfaceSetup>> interfaces(scenario_.nodes.size());
    for (std::size_t index = 0; index < scenario_.links.size(); ++index) {
      const LinkSpec& spec = scenario_.links[index];
      testbed::Link& link = network_.add_link(scenario_.link_name(index));
      for (const std::size_t node : {spec.one, spec.other}) {
        interfaces[node].push_back(
            {.link = &link, .timestamps = stamps(node), .wireless = spec.wireless, .has_ipv4 = spec.ipv4});
      }
      shape(index);
    }
    for (std::size_t node = 0; node < scenario_.nodes.size(); ++node) {
      const NodeSpec& spec = scenario_.nodes[node];
      const Duration random_offset = 1000s + Duration(network_.random().next() % timestamp_period.count());
      testbed::Setup setup{.interfaces = interfaces[node],
                           .rtt = run_.rtt.applied_to(cast_[node].target->rtt),
                           .number = static_cast<std::uint32_t>(node + 1),
                           .clock = {spec.clock.value_or(random_offset), spec.drift_ppm}};
      for (const Family family : routes_.families()) {
        if (!carries(node, family)) continue;
        setup.originated.push_back(prefix_of(node, family));
        destinations_[setup.originated.back()] = node;
        std::ranges::copy_if(spec.covering, std::back_inserter(setup.originated),
                             [&](const Prefix& prefix) { return prefix.family() == family; });
      }
      add_extensions(scenario_, node, setup);
      speakers_.push_back(make_speaker(node, setup));
      nodes_[speakers_.back().get()] = node;
    }
  }

  std::unique_ptr<testbed::Speaker> make_speaker(std::size_t node, const testbed::Setup& setup) {
    if (!cast_[node].in_process) return cast_[node].target->make(network_, setup);
    if (!reports(node)) return std::make_unique<testbed::ReferenceSpeaker>(network_, setup, run_.reference);
    return std::make_unique<WatchedReference>(network_, setup, run_.reference,
                                              std::bind_front(&Experiment::on_forwarding, this, node));
  }

  // The reference reports each change to a node's prefix. Where a shorter prefix may take the packets, or
  // their source counts, its table is read like a daemon's.
  bool reports(std::size_t node) const { return cast_[node].in_process && !looks_up_; }

  void on_forwarding(std::size_t node, const Prefix& prefix, const testbed::Port* port) {
    if (const auto route = routes_.key_of(node, prefix)) set_hop(*route, hop_by(port));
  }

  void watch() {
    network_.watch([this](const testbed::Network::FramePtr& frame) {
      ++result_.packets;
      if (observer_) observer_->sent(nodes_[frame->from->device], *frame);
    });
    if (observer_) {
      network_.watch_arrivals([this](const testbed::Port& port, const testbed::Frame& frame) {
        if (routes_.running[nodes_[port.device]]) observer_->arrived(port, frame);
      });
    }
    if (!looks_up_ && std::ranges::all_of(cast_, &Cast::in_process)) return;
    network_.watch_turns([this](const testbed::Device& device) { read_routes(nodes_[&device]); });
    if (network_.clock() == testbed::ClockKind::virtual_time) return;
    repeat(polling_interval, [this] {
      for (std::size_t node = 0; node < speakers_.size(); ++node) read_routes(node);
    });
  }

  void schedule() {
    for (std::size_t node = 0; node < speakers_.size(); ++node) {
      network_.at(scenario_.nodes[node].start,
                  [this, node] { apply(NodeChange{node, NodeChange::Action::start}); });
    }
    for (const Event& event : scenario_.events) {
      network_.at(event.time,
                  [this, &event] { std::visit([&](const auto& change) { apply(change); }, event.change); });
    }
    if (!scenario_.flows.empty()) repeat(queue_step, [this] { step_queues(); });
    for (std::size_t index = 0; index < scenario_.expectations.size(); ++index) {
      const Expectation& expectation = scenario_.expectations[index];
      const auto* claim = std::get_if<ExpectConvergence>(&expectation.claim);
      if (claim == nullptr) continue;
      network_.at(expectation.until, [this, index, claim] {
        result_.snapshots[index] = check_convergence(scenario_, *claim, routes_, oracle(), network_.now());
      });
    }
  }

  void repeat(Duration interval, const std::function<void()>& action) {
    network_.at(network_.now() + interval, [=, this] {
      action();
      repeat(interval, action);
    });
  }

  bool stamps(std::size_t node) const {
    return run_.rtt.timestamps && scenario_.nodes[node].timestamps && result_.participants[node].has_rtt;
  }

  bool carries(std::size_t node, Family family) const {
    return family == Family::ipv6 || result_.participants[node].has_ipv4;
  }

  Oracle oracle() {
    return {.cost =
                [this](std::size_t node, const LinkSpec& link) {
                  const InterfaceConfig nominal =
                      cast_[node].in_process ? run_.reference.interface : InterfaceConfig{};
                  const bool etx = link.wireless || nominal.link_sensing == LinkSensing::etx;
                  const bool measured = stamps(link.one) && stamps(link.other);
                  return (etx ? 256 : nominal.nominal_cost.value) +
                         (measured ? speakers_[node]->setup().rtt->penalty_at(link.mean_rtt()) : 0);
                },
            .carries = [this](std::size_t node, Family family) { return carries(node, family); },
            .metric = [this](const RouteKey& route) -> std::optional<Metric> {
              if (!cast_[route.node].in_process) return std::nullopt;
              const Router* router = static_cast<testbed::ReferenceSpeaker&>(*speakers_[route.node]).router();
              if (router == nullptr) return std::nullopt;
              const Prefix prefix = prefix_of(route.to, route.family);
              const auto source = scenario_.source_of(route);
              const auto selected =
                  source ? router->selected_route_from(prefix, *source) : router->selected_route(prefix);
              return selected ? selected->metric : infinity;
            }};
  }

  // A link that is down loses every frame, and its routers find out as they would over a tunnel.
  void shape(std::size_t index) {
    const LinkSpec& spec = routes_.links[index];
    testbed::Link& link = network_.links()[index];
    link.delay = spec.delay + queues_[index] / 2;
    link.jitter = spec.jitter;
    link.loss = spec.up ? spec.loss : 1;
    if (const auto watched = result_.links.find(index); watched != result_.links.end()) {
      record(watched->second.injected_rtt, network_.now(), spec.mean_rtt() + queues_[index]);
    }
  }

  // A fluid queue: it grows by the share of the load that exceeds the capacity, and drains likewise.
  void step_queues() {
    std::vector<double> loads(queues_.size());
    for (const Flow& flow : scenario_.flows) {
      RouteKey at = flow.route;
      for (const std::size_t next : routes_.path(flow.route).nodes) {
        loads[*routes_.hop(at)] += flow.rate_mbps;
        at.node = next;
      }
    }
    for (std::size_t index = 0; index < loads.size(); ++index) {
      const LinkSpec& link = routes_.links[index];
      if (!link.capacity_mbps) continue;
      const auto growth = std::chrono::round<Duration>(queue_step * (loads[index] / *link.capacity_mbps - 1));
      queues_[index] = std::clamp(queues_[index] + growth, 0us, link.buffer);
      shape(index);
    }
  }

  void apply(const LinkChange& change) {
    change.apply_to(routes_.links[change.link]);
    shape(change.link);
    record_paths();
  }

  void apply(const NodeChange& change) {
    const std::size_t node = change.node;
    testbed::Speaker& speaker = *speakers_[node];
    if (routes_.running[node]) {
      if (change.action == NodeChange::Action::start) return;
      speaker.stop();
      if (observer_) observer_->stopped(node, speaker);
      for (const auto& [prefix, to] : destinations_) set_hop({node, to, prefix.family()}, std::nullopt);
    }
    routes_.running[node] = change.action != NodeChange::Action::stop;
    record_paths();
    if (!routes_.running[node]) return;

    testbed::LocalClock& clock = speaker.setup().clock;
    if (change.clock) clock.offset += Instant(*change.clock) - clock.local(network_.now());
    starting_ = node;
    speaker.start();
    starting_.reset();
  }

  void apply(const KeyChange& change) {
    testbed::Speaker& speaker = *speakers_[change.node];
    set_keys(scenario_, change.keys, speaker.setup());
    if (routes_.running[change.node]) speaker.reload();
  }

  static Address host_at(const RouteKey& route) {
    Address host = prefix_of(route.to, route.family).address;
    host.octets[address_size(route.family) - 1] = 1;
    return host;
  }

  static Routes::Hop hop_by(const testbed::Port* port) {
    return port != nullptr ? Routes::Hop(static_cast<std::uint16_t>(port->link->index)) : std::nullopt;
  }

  Routes::Hop read_hop(const RouteKey& route) {
    if (reports(route.node)) return routes_.hop(route);
    testbed::Speaker& speaker = *speakers_[route.node];
    if (!scenario_.source || route.family == Family::ipv4)
      return hop_by(speaker.forwarding(host_at(route)).port);
    return hop_by(speaker.forwarding_from(scenario_.source->address, host_at(route)).port);
  }

  // Only an ordinary prefix that covers it may carry a stranger's packets to a source-specific one.
  void check_specificity(const RouteKey& route) {
    const auto source = scenario_.source_of(route);
    if (!source || specificity_.verdict == Verdict::fail) return;
    const Address host = host_at(route);
    const auto covers = [&](const NodeSpec& node) {
      return !node.specific &&
             std::ranges::any_of(node.covering, [&](const Prefix& each) { return each.contains(host); });
    };
    Address stranger = source->address;
    stranger.octets[(source->plen - 1) / 8] ^= static_cast<std::uint8_t>(0x80 >> (source->plen - 1) % 8);
    if (std::ranges::any_of(scenario_.nodes, covers) ||
        !speakers_[route.node]->forwarding_from(stranger, host).port)
      return;
    specificity_.route = route;
    specificity_.fail(network_.now(),
                      fmt::format("at {:.3f} s, {} takes a packet from {}", seconds(network_.now()),
                                  describe(scenario_, route), stranger));
  }

  // On the virtual clock a daemon stands still between its turns, so nothing that it does is missed.
  void read_routes(std::size_t node) {
    if (reports(node)) return;
    for (const auto& [prefix, to] : destinations_) {
      const RouteKey route{node, to, prefix.family()};
      set_hop(route, read_hop(route));
      check_specificity(route);
    }
  }

  void set_hop(const RouteKey& route, Routes::Hop hop) {
    if (route.node == route.to || routes_.hop(route) == hop) return;
    routes_.set_hop(route, hop);
    ++result_.route_changes;
    check_for_loop(route);
    record_paths(route.to);
  }

  // A new loop has to pass through the route that has just changed.
  void check_for_loop(const RouteKey& route) {
    std::vector<std::size_t> loop = routes_.loop_through(route);
    // On the real clock, what was read of the others may be out of date.
    const auto current = [&](std::size_t node) {
      return read_hop({node, route.to, route.family}) == routes_.hop({node, route.to, route.family});
    };
    if (loop.empty() || !std::ranges::all_of(loop.rbegin(), loop.rend(), current) || loops_++ != 0) return;
    std::ranges::rotate(loop, loop.begin() + 1);
    loop_freedom_.route = route;
    loop_freedom_.fail(network_.now(),
                       fmt::format("at {:.3f} s, {} {}", seconds(network_.now()), describe(scenario_, route),
                                   describe(scenario_, Path{loop, true})));
  }

  void record_paths(std::optional<std::size_t> to = std::nullopt) {
    for (auto& [route, history] : result_.routes) {
      if (to.value_or(route.to) == route.to) record(history.paths, network_.now(), routes_.path(route));
    }
  }

  const Scenario& scenario_;
  const RunSpec& run_;
  const std::vector<Cast>& cast_;
  RunResult& result_;
  const bool looks_up_ = scenario_.source || std::ranges::any_of(scenario_.nodes, [](const NodeSpec& node) {
                           return !node.covering.empty();
                         });

  testbed::Network network_;
  Routes routes_;
  std::vector<Duration> queues_;  // By link: how long a packet waits.
  std::vector<std::unique_ptr<testbed::Speaker>> speakers_;
  std::unordered_map<const testbed::Device*, std::size_t> nodes_;
  std::unordered_map<Prefix, std::size_t> destinations_;
  std::optional<WireObserver> observer_;
  std::optional<std::size_t> starting_;
  Check loop_freedom_{"loop-freedom", "no forwarding loop at any time"};
  Check specificity_{"specificity", "no source-specific route takes another source's packets"};
  std::size_t loops_ = 0;
};

}  // namespace

void play(const Scenario& scenario, const RunSpec& run, const std::vector<Cast>& cast,
          testbed::ClockKind clock, std::uint64_t seed, RunResult& result) {
  const auto start = std::chrono::steady_clock::now();
  Experiment(scenario, run, cast, clock, seed, result).run();
  result.wall_seconds = seconds(std::chrono::steady_clock::now() - start);
}

}  // namespace babelspec::lab
