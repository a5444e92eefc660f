#include "conformance/testbed/daemon_speaker.hpp"

#include <poll.h>

#include <set>

#include "conformance/testbed/clock/conductor.hpp"
#include "conformance/testbed/clock/seat.hpp"
#include "conformance/testbed/packet_socket.hpp"
#include "conformance/testbed/sandbox/sandbox.hpp"
#include "conformance/testbed/sandbox/wiring.hpp"

namespace babelspec::testbed {
namespace {

bool is_tunnel(const Port* port) { return port->link->kind == LinkKind::tunnel; }

std::vector<std::string> names_of(const std::vector<Port*>& ports) {
  std::vector<std::string> names(ports.size());
  std::ranges::transform(ports, names.begin(), [](const Port* port) { return Wiring::name_of(*port); });
  return names;
}

}  // namespace

// One life of the daemon's machine, from boot to power-off.
struct DaemonSpeaker::Machine {
  Machine(Network& network, const Daemon& daemon, const std::vector<Port*>& ports)
      : seat(network.clock() == ClockKind::virtual_time ? std::make_unique<Seat>() : nullptr),
        sandbox(daemon.environment(names_of(ports)), daemon.folders(),
                std::ranges::count_if(ports, is_tunnel)),
        wiring(sandbox, ports),
        tap(sandbox.take(Handle::inner_packets)),
        collector(network) {}

  std::unique_ptr<Seat> seat;
  Sandbox sandbox;
  Wiring wiring;
  // On the daemon's own side of the links. There a frame shows before its sender's call returns, and an
  // injected one shows once the kernel has got round to it, so virtual time never outruns either.
  PacketSocket tap;
  FrameCollector collector;
  std::optional<Conductor> conductor;  // On the virtual clock.
  std::size_t arrivals = 0;
  bool asked_to_stop = false;
  bool killed = false;
};

DaemonSpeaker::DaemonSpeaker(Network& network, Setup setup, std::shared_ptr<const Daemon> daemon)
    : Speaker(network, std::move(setup)),
      daemon_(std::move(daemon)),
      // Far from every monotonic reading, and not the same for all, as some daemons seed their jitter with
      // it.
      wall_offset_(std::chrono::seconds(1'750'000'000 + network.random().next() % 10'000'000)) {}

DaemonSpeaker::~DaemonSpeaker() = default;

void DaemonSpeaker::start() {
  stop();
  machine_ = std::make_unique<Machine>(network(), *daemon_, ports());
  configure();

  if (network().clock() == ClockKind::virtual_time) {
    const Conductor::Options options{local_time(), wall_offset_, network().random().next(),
                                     daemon_->file.patience};
    machine_->conductor.emplace(machine_->sandbox, options, [this] {
      check_alive();
      collect_frames();
    });
  }
  machine_->sandbox.run(daemon_->file.start);
  run();
  network().reschedule(*this);
}

void DaemonSpeaker::stop() {
  last_log_ = log();
  machine_.reset();
}

std::string DaemonSpeaker::log() { return machine_ ? machine_->sandbox.log() : last_log_; }

Forwarding DaemonSpeaker::forwarding(const Address& destination) {
  return machine_ ? machine_->wiring.route_to(destination) : Forwarding{};
}

Forwarding DaemonSpeaker::forwarding_from(const Address& source, const Address& destination) {
  return machine_ ? machine_->wiring.route_to(destination, source) : Forwarding{};
}

void DaemonSpeaker::step_wall_clock(Duration step) {
  if (!machine_) return;
  machine_->conductor.value().step_wall_clock(step);
  run();  // Its deadlines by that clock have moved.
  network().reschedule(*this);
}

void DaemonSpeaker::set_local_routes() {
  std::set<SpecificPrefix> prefixes(setup().originated_specific.begin(), setup().originated_specific.end());
  for (const Prefix& prefix : setup().originated) prefixes.insert({prefix});
  for (const Prefix& prefix : setup().static_routes) prefixes.insert({prefix});
  machine_->wiring.set_local_routes(prefixes);
}

void DaemonSpeaker::configure() {
  set_local_routes();
  for (const auto& [name, content] : daemon_->files(setup(), names_of(ports())))
    machine_->sandbox.add_file(name, content);
}

void DaemonSpeaker::disturb(const std::function<void()>& deed, std::optional<Request> order) {
  if (!machine_) return;
  if (machine_->conductor) machine_->conductor->disturb_at(local_time());
  deed();
  if (order && machine_->conductor) {
    machine_->conductor->run_at(local_time(), order);
  } else if (order) {
    machine_->sandbox.ask(*order);
  }
  run();
  network().reschedule(*this);
}

void DaemonSpeaker::follow(const Port& port) {
  disturb([&] { machine_->wiring.follow(port); });
}

void DaemonSpeaker::follow_static_routes() {
  disturb([this] { set_local_routes(); });
}

void DaemonSpeaker::reload() {
  const auto prepare = [this] {
    configure();
    machine_->sandbox.add_file(reload_script_name, daemon_->file.reload);
  };
  disturb(prepare, Request::reload);
}

bool DaemonSpeaker::is_reloading() const { return machine_ && !machine_->sandbox.reload_ending(); }

void DaemonSpeaker::terminate() {
  disturb([this] { machine_->asked_to_stop = true; }, Request::terminate);
}

void DaemonSpeaker::kill() {
  disturb([this] { machine_->killed = true; }, Request::kill_all);
}

bool DaemonSpeaker::is_running() const {
  return machine_ && !machine_->killed && !machine_->sandbox.ending();
}

void DaemonSpeaker::resume() {
  kill();  // What the start script had started beside it.
  const auto prepare = [this] {
    configure();
    machine_->asked_to_stop = machine_->killed = false;
  };
  disturb(prepare, Request::start_again);
}

void DaemonSpeaker::receive(const Port& port, const Frame& frame) {
  if (!machine_) return;
  if (machine_->conductor) machine_->conductor->disturb_at(local_time());
  machine_->wiring.know_neighbour(port, frame.datagram.source, frame.from->mac);
  const std::vector<Bytes> pieces = frame.ethernet();
  machine_->arrivals = 0;
  for (const Bytes& piece : pieces) machine_->wiring.inject(port, piece);
  if (!machine_->conductor) return;
  await_arrival(pieces.size());
  run();
}

void DaemonSpeaker::await_arrival(std::size_t frames) {
  for (collect_frames(); machine_->arrivals < frames; collect_frames()) {
    pollfd tap{machine_->tap.descriptor(), POLLIN, 0};
    if (::poll(&tap, 1, 10'000) == 0) throw Error("the kernel did not deliver a frame to the sandbox");
  }
}

Instant DaemonSpeaker::deadline() const {
  return machine_ && machine_->conductor ? clock().network(machine_->conductor->deadline()) : never;
}

void DaemonSpeaker::run() {
  if (!machine_) return;
  if (machine_->conductor) {
    machine_->conductor->run_at(local_time());
  } else {
    machine_->sandbox.await_report(0us);
    check_alive();
  }
  collect_frames();
}

std::vector<int> DaemonSpeaker::descriptors() const {
  if (!machine_) return {};
  std::vector<int> descriptors = machine_->sandbox.descriptors();
  descriptors.push_back(machine_->tap.descriptor());
  return descriptors;
}

void DaemonSpeaker::collect_frames() {
  // Even the smallest buffer holds more frames than the first, and a flood must not hold the caller.
  constexpr int suspicious = 2;
  constexpr int most = 4096;
  int count = 0;
  for (; count < most; ++count) {
    const auto captured = machine_->tap.read();
    if (!captured) break;
    const Port* port = machine_->wiring.port_at(captured->ifindex);
    if (port == nullptr) continue;
    if (captured->outgoing) {
      machine_->collector.collect(*port, *captured);
      if (is_tunnel(port)) machine_->wiring.drain(*port);
    } else {
      ++machine_->arrivals;
    }
  }
  if (count == most) throw TargetFailure("sent {} frames without a pause", most);
  if (count > suspicious && machine_->tap.take_drops() != 0) {
    throw Error("{} sent faster than the testbed could record; raise net.core.rmem_max", daemon_->file.name);
  }
}

void DaemonSpeaker::check_alive() {
  const auto ending = machine_->sandbox.ending();
  const auto reload = machine_->sandbox.reload_ending();
  if (!ending && reload && !reload->succeeded())
    throw Error("the reload script of {} {}{}", daemon_->file.name, to_string(*reload), quote_log(log()));
  if (!ending || (machine_->asked_to_stop && !ending->crashed())) return;
  collect_frames();
  throw TargetExit("{}{}", to_string(*ending),
                   ending->succeeded() ? " (a start script has to stay in the foreground)" : "");
}

}  // namespace babelspec::testbed
