#include "reference/daemon/daemon.hpp"

#include <poll.h>
#include <sys/random.h>
#include <sys/signalfd.h>

#include <csignal>

#include "reference/daemon/control_socket.hpp"
#include "reference/daemon/interface.hpp"
#include "reference/daemon/log.hpp"
#include "reference/daemon/route_keeper.hpp"
#include "reference/daemon/system_clock.hpp"

namespace babelspec::daemon {
namespace {

// From one interface, before the timers and the other interfaces have their turn.
constexpr int datagrams_per_turn = 32;
constexpr std::chrono::seconds socket_retry_interval{5};

Descriptor catch_signals() {
  std::signal(SIGPIPE, SIG_IGN);
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGTERM, SIGINT}) sigaddset(&signals, signal);
  // A blocked signal arrives even if it is ignored, as SIGHUP is under nohup.
  struct sigaction inherited{};
  ::sigaction(SIGHUP, nullptr, &inherited);
  if (inherited.sa_handler != SIG_IGN) sigaddset(&signals, SIGHUP);
  ::sigprocmask(SIG_BLOCK, &signals, nullptr);
  return Descriptor(checked(::signalfd(-1, &signals, SFD_CLOEXEC | SFD_NONBLOCK), "catch signals"));
}

std::uint64_t random_seed() {
  std::uint64_t seed = 0;
  checked(::getrandom(&seed, sizeof seed, 0), "get a random seed");
  return seed;
}

class Daemon final : babel::Transport {
 public:
  Daemon(const Configuration& configuration, Reloader reloader)
      : reloader_(std::move(reloader)),
        routes_(configuration.kernel),
        router_(configuration.router, {clock_, authenticator_, routes_, random_}) {
    if (const std::size_t stale = routes_.clear()) log("removed {} routes of an earlier run", stale);
    log("router-id {}", router_.router_id());
    apply(configuration);
    follow_links([](const Interface& interface, const Error& error) {
      throw Error("{}: {}", interface.status.name, error.what());
    });
  }

  void run() {
    while (!stopping_) {
      authenticator_.run_timers();
      router_.run_timers();
      keeper_.run();
      wait_and_dispatch();
    }
  }

  void shut_down() { router_.shut_down(); }

 private:
  void wait_and_dispatch() {
    enum Place : std::size_t { signals, links, routes, first_interface };
    std::vector<pollfd> watched{
        {signals_.get(), POLLIN}, {links_.descriptor(), POLLIN}, {routes_.descriptor(), POLLIN}};
    for (const auto& [id, interface] : interfaces_) {
      watched.push_back({interface.socket ? interface.socket->descriptor() : -1, POLLIN});
    }
    for (const int descriptor : control_.descriptors()) watched.push_back({descriptor, POLLIN});

    const babel::Instant now = clock_.now();
    const babel::Instant deadline =
        std::min({router_.next_deadline(), authenticator_.next_deadline(), keeper_.deadline(), retry_time_});
    const auto wait = (std::clamp(deadline, now, now + std::chrono::hours(1)) - now).count();
    const timespec timeout{.tv_sec = static_cast<time_t>(wait / 1'000'000),
                           .tv_nsec = static_cast<long>(wait % 1'000'000 * 1000)};
    if (::ppoll(watched.data(), watched.size(), &timeout, nullptr) < 0 && errno != EINTR) {
      throw system_failure("wait for packets");
    }

    auto next = watched.begin() + first_interface;
    keeper_.in_batches([&] {
      for (auto& [id, interface] : interfaces_) {
        if (next++->revents != 0) receive(interface);
      }
    });
    if (watched[links].revents != 0 || retry_time_ <= now) follow_links_or_retry();
    if (watched[routes].revents != 0) keeper_.notice_routes();
    if (std::any_of(next, watched.end(), [](const pollfd& entry) { return entry.revents != 0; })) {
      control_.serve(std::bind_front(&Daemon::obey, this));
    }
    stopping_ = watched[signals].revents != 0;
  }

  void receive(Interface& interface) {
    for (int count = 0; count < datagrams_per_turn; ++count) {
      const auto received = interface.socket->receive(buffer_);
      if (!received) return;
      router_.receive(interface.id, received->datagram,
                      received->arrival ? clock_.from_wall_clock(*received->arrival) : clock_.now());
    }
  }

  void send(babel::InterfaceId id, const babel::Datagram& datagram) override {
    Interface& interface = interfaces_.at(id);
    if (!interface.socket) return;  // A challenge may have waited for its turn while the link went down.
    const int error = interface.socket->send(datagram);
    if (error == 0) return;
    ++send_failures_;
    if (std::exchange(interface.last_send_error, error) != error) {
      log("{}: {}", interface.status.name, system_failure("send", error).what());
    }
  }

  void follow_links(const std::function<void(Interface&, const Error&)>& on_failure) {
    const auto present = links_.survey();
    bool disturbed = false;
    for (auto& [id, interface] : interfaces_) {
      const auto found = present.find(interface.status.name);
      const Link* link = found == present.end() ? nullptr : &found->second;
      try {
        interface.follow(link, router_, routes_);
      } catch (const Error& error) {
        on_failure(interface, error);
      }
      disturbed |= interface.socket && link->disturbed;
    }
    keeper_.notice_links(disturbed);
  }

  void follow_links_or_retry() {
    retry_time_ = babel::never;
    follow_links([&](Interface& interface, const Error& error) {
      interface.set_state(error.what());
      retry_time_ = clock_.now() + socket_retry_interval;
    });
  }

  // An interface keeps its id for as long as its name stays in the configuration.
  Interface& interface_named(const std::string& name) {
    for (auto& [id, interface] : interfaces_) {
      if (interface.status.name == name) return interface;
    }
    const babel::InterfaceId id = next_id_++;
    return interfaces_[id] = {.id = id, .status = {name}};
  }

  // Changes only what differs. The caller then follows the links.
  void apply(const Configuration& configuration) {
    for (auto entry = interfaces_.begin(); entry != interfaces_.end();) {
      Interface& interface = entry->second;
      const bool kept =
          std::ranges::count(configuration.interfaces, interface.status.name, &NamedInterface::name) != 0;
      if (!kept) {
        interface.shut_down(router_);
        authenticator_.configure(interface.id, {});
      }
      entry = kept ? std::next(entry) : interfaces_.erase(entry);
    }
    for (const auto& [name, config, mac] : configuration.interfaces) {
      Interface& interface = interface_named(name);
      interface.reconfigure(config, router_);
      authenticator_.configure(interface.id, mac.config);
      interface.status.keys = mac.config.keys;
      interface.status.verifies = mac.config.verify;
    }

    babel::RouterConfig config = configuration.router;
    for (babel::FilterRule& rule : config.filters) {
      if (rule.interface) rule.interface = interface_named(configuration.interfaces[*rule.interface].name).id;
    }
    if (config.source_specific) routes_.probe_source_prefixes();
    router_.reconfigure(std::move(config));
    keeper_.configure(configuration);
    running_ = configuration;
    running_.router.router_id = router_.router_id();
  }

  // Returns why the configuration was refused, or nothing.
  std::string reload() {
    Configuration next;
    try {
      next = reloader_(running_);
    } catch (const std::exception& error) {
      log("not reloaded: {}", error.what());
      return hide_keys(error.what());
    }
    apply(next);
    follow_links_or_retry();
    log("reloaded");
    return {};
  }

  ControlSocket::Answer obey(Command command) {
    if (command == Command::reload) return [refusal = reload()] { return refusal; };
    Status status{.router_id = router_.router_id(),
                  .seqno = router_.seqno(),
                  .neighbours = router_.neighbours(),
                  .routes = router_.routes(),
                  .counters = router_.counters(),
                  .send_failures = send_failures_,
                  .kernel_refusals = routes_.refusals(),
                  .mac = authenticator_.status()};
    for (const auto& [id, interface] : interfaces_) status.interfaces[id] = interface.status;
    return std::bind_front(command == Command::status_json ? status_json : status_text, std::move(status));
  }

  Descriptor signals_ = catch_signals();
  ControlSocket control_;
  LinkWatcher links_;
  SystemClock clock_;
  babel::SeededRandom random_{random_seed()};
  babel::SecureRandom secure_random_;
  babel::Authenticator authenticator_{clock_, *this, secure_random_};
  Reloader reloader_;
  Configuration running_;
  KernelRoutes routes_;
  babel::Router router_;
  RouteKeeper keeper_{router_, routes_, clock_};
  std::map<babel::InterfaceId, Interface> interfaces_;
  babel::InterfaceId next_id_ = 0;

  babel::Bytes buffer_ = babel::Bytes(0x10000);
  babel::Instant retry_time_ = babel::never;
  std::uint64_t send_failures_ = 0;
  bool stopping_ = false;
};

}  // namespace

void run(const Configuration& configuration, const Reloader& reloader) {
  Daemon daemon(configuration, reloader);
  try {
    daemon.run();
  } catch (const std::exception&) {
    daemon.shut_down();
    throw;
  }
  daemon.shut_down();
  log("stopped");
}

}  // namespace babelspec::daemon
