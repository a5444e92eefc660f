// Two routers in one process, on a clock and a transport of our own. The link's round trip takes 65 ms.
// One router originates a prefix; the other measures the RTT and adds its penalty to the route's metric.

#include <algorithm>
#include <deque>
#include <iostream>
#include <reference/router/router.hpp>

namespace {

using namespace std::chrono_literals;

constexpr babel::InterfaceId cable = 1;

// Time passes only when main() says so.
struct ManualClock : babel::Clock {
  babel::Instant now() override { return present; }

  babel::Instant present{1h};
};

// One direction of the link.
class DelayLine : public babel::Transport {
 public:
  explicit DelayLine(babel::Clock& clock) : clock_(clock) {}

  void send(babel::InterfaceId, const babel::Datagram& datagram) override {
    // The payload is only lent, so it is copied.
    queue_.push_back({clock_.now() + 32'500us, datagram, {datagram.payload.begin(), datagram.payload.end()}});
  }

  babel::Instant next_arrival() const { return queue_.empty() ? babel::never : queue_.front().arrival; }

  void deliver_to(babel::Router& router) {
    for (; next_arrival() <= clock_.now(); queue_.pop_front()) {
      InFlight& packet = queue_.front();
      packet.datagram.payload = packet.octets;
      router.receive(cable, packet.datagram);
    }
  }

 private:
  struct InFlight {
    babel::Instant arrival;
    babel::Datagram datagram;
    babel::Bytes octets;
  };

  babel::Clock& clock_;
  std::deque<InFlight> queue_;
};

// A daemon would talk to the kernel here.
struct PrintedTable : babel::ForwardingTable {
  void forward(const babel::Prefix& prefix, const babel::Gateway& gateway) override {
    std::cout << "forward " << to_string(prefix) << " via " << to_string(gateway.address) << '\n';
  }
  void block(const babel::Prefix& prefix) override { std::cout << "block " << to_string(prefix) << '\n'; }
  void remove(const babel::Prefix& prefix) override { std::cout << "remove " << to_string(prefix) << '\n'; }
};

struct Host {
  Host(babel::Clock& clock, const char* address, std::uint64_t seed)
      : output(clock), random(seed), router({}, {clock, output, table, random}) {
    router.add_interface(cable, {}, {.link_local = babel::Address::parse(address)});
  }

  DelayLine output;
  PrintedTable table;
  babel::SeededRandom random;
  babel::Router router;  // Last, since the others have to outlive it.
};

}  // namespace

int main() {
  ManualClock clock;
  Host a(clock, "fe80::a", 1);
  Host b(clock, "fe80::b", 2);
  const babel::Prefix prefix = babel::Prefix::parse("2001:db8:a::/48").value();
  a.router.originate(prefix);

  for (const babel::Instant end = clock.present + 1min; clock.present < end;) {
    a.output.deliver_to(b.router);
    b.output.deliver_to(a.router);
    a.router.run_timers();
    b.router.run_timers();
    const babel::Instant next = std::min({a.router.next_deadline(), b.router.next_deadline(),
                                          a.output.next_arrival(), b.output.next_arrival()});
    clock.present = std::max(clock.present, next);
  }

  const babel::Duration rtt = b.router.neighbours().at(0).smoothed_rtt.value();
  const babel::Metric metric = b.router.selected_route(prefix).value().metric;
  std::cout << "RTT " << rtt / 1.0ms << " ms, metric " << to_string(metric) << '\n';
}
