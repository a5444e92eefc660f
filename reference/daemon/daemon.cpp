#include "reference/daemon/daemon.hpp"

#include <poll.h>
#include <sys/random.h>
#include <sys/signalfd.h>

#include <csignal>

#include "reference/daemon/interface.hpp"
#include "reference/daemon/log.hpp"
#include "reference/daemon/status_socket.hpp"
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
  for (const int signal : {SIGTERM, SIGINT, SIGHUP, SIGCHLD}) sigaddset(&signals, signal);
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
  explicit Daemon(const Configuration& configuration)
      : routes_(configuration.kernel), router_(configuration.router, {clock_, *this, routes_, random_}) {
    if (const std::size_t stale = routes_.clear()) log("removed {} routes of an earlier run", stale);
    log("router-id {}", router_.router_id());
    for (const auto& [name, config] : configuration.interfaces) {
      interfaces_.push_back({static_cast<babel::InterfaceId>(interfaces_.size()), config, {name}});
    }
    for (const auto& [prefix, metric] : configuration.announcements) router_.originate(prefix, metric);
    follow_links([](const Interface& interface, const Error& error) {
      throw Error("{}: {}", interface.status.name, error.what());
    });
  }

  void run() {
    while (!stopping_) {
      wait_and_dispatch();
      // The kernel forwards by a route before any neighbour hears of it.
      routes_.flush();
      router_.run_timers();
      routes_.flush();
    }
  }

  void shut_down() {
    router_.shut_down();
    routes_.flush();
  }

 private:
  enum Watched : std::size_t { signals, links, status, first_interface };

  void wait_and_dispatch() {
    watched_ = {{signals_.get(), POLLIN}, {links_.descriptor(), POLLIN}, {status_.descriptor(), POLLIN}};
    for (const Interface& interface : interfaces_) {
      watched_.push_back({interface.socket ? interface.socket->descriptor() : -1, POLLIN});
    }
    const babel::Instant now = clock_.now();
    const babel::Instant deadline = std::min(router_.next_deadline(), retry_time_);
    const auto wait = (std::clamp(deadline, now, now + std::chrono::hours(1)) - now).count();
    const timespec timeout{wait / 1'000'000, wait % 1'000'000 * 1000};
    if (::ppoll(watched_.data(), watched_.size(), &timeout, nullptr) < 0 && errno != EINTR) {
      throw system_failure("wait for packets");
    }

    for (Interface& interface : interfaces_) {
      if (watched_[first_interface + interface.id].revents != 0) receive(interface);
    }
    if (watched_[links].revents != 0 || retry_time_ <= now) {
      retry_time_ = babel::never;
      follow_links([&](Interface& interface, const Error& error) {
        interface.set_state(error.what());
        retry_time_ = now + socket_retry_interval;
      });
    }
    if (watched_[signals].revents != 0) handle_signals();
    if (watched_[status].revents != 0)
      status_.serve([&](StatusFormat format) { return render_status(format); });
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
    Interface& interface = interfaces_[id];
    const int error = interface.socket->send(datagram);
    if (error == 0) return;
    ++send_failures_;
    if (std::exchange(interface.last_send_error, error) != error) {
      log("{}: {}", interface.status.name, system_failure("send", error).what());
    }
  }

  void follow_links(const std::function<void(Interface&, const Error&)>& on_failure) {
    const auto present = links_.survey();
    for (Interface& interface : interfaces_) {
      const auto link = present.find(interface.status.name);
      try {
        interface.follow(link == present.end() ? nullptr : &link->second, router_, routes_);
      } catch (const Error& error) {
        on_failure(interface, error);
      }
    }
  }

  void handle_signals() {
    signalfd_siginfo signal{};
    while (::read(signals_.get(), &signal, sizeof signal) == sizeof signal) {
      if (signal.ssi_signo != SIGCHLD) stopping_ = true;
    }
    status_.reap();
  }

  std::string render_status(StatusFormat format) const {
    Status snapshot{router_, {}, send_failures_, routes_.refusals()};
    for (const Interface& interface : interfaces_) snapshot.interfaces.push_back(interface.status);
    return format == StatusFormat::json ? status_json(snapshot) : status_text(snapshot);
  }

  Descriptor signals_ = catch_signals();
  StatusSocket status_;
  LinkWatcher links_;
  SystemClock clock_;
  babel::SeededRandom random_{random_seed()};
  KernelRoutes routes_;
  babel::Router router_;
  std::vector<Interface> interfaces_;  // By InterfaceId.

  std::vector<pollfd> watched_;
  babel::Bytes buffer_ = babel::Bytes(0x10000);
  babel::Instant retry_time_ = babel::never;
  std::uint64_t send_failures_ = 0;
  bool stopping_ = false;
};

}  // namespace

void run(const Configuration& configuration) {
  Daemon daemon(configuration);
  try {
    daemon.run();
  } catch (const Error&) {
    daemon.shut_down();
    throw;
  }
  daemon.shut_down();
  log("stopped");
}

}  // namespace babelspec::daemon
