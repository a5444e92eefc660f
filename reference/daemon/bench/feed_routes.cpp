// A neighbour that advertises many IPv6 /64 routes in random order, and reports what it cost the daemon at
// the far end to learn and install them: seconds of CPU time, and bytes of memory for each route.
//
// Usage: feed_routes INTERFACE ADDRESS DAEMON-PID ROUTES [KEY]

#include <net/if.h>

#include <fstream>
#include <numeric>
#include <random>
#include <thread>

#include "reference/daemon/babel_socket.hpp"
#include "reference/daemon/system_clock.hpp"
#include "reference/mac/authenticator.hpp"
#include "reference/mac/key_text.hpp"
#include "reference/wire/encoder.hpp"
#include "support/error.hpp"

namespace babelspec::daemon {
namespace {

using namespace babel;
using namespace std::chrono_literals;
using RealClock = std::chrono::steady_clock;

class Process {
 public:
  explicit Process(const std::string& pid) : folder_("/proc/" + pid + '/') {}

  double cpu_seconds() const { return std::stod(word("schedstat", 0)) / 1e9; }
  double anonymous_bytes() const {
    return (std::stod(word("statm", 1)) - std::stod(word("statm", 2))) * static_cast<double>(::getpagesize());
  }
  std::size_t kernel_routes() const { return std::stoul(word("net/rt6_stats", 3), nullptr, 16); }
  // The first socket's line follows a heading of 15 words, and its queues are its fifth.
  bool has_read_everything() const { return word("net/udp6", 15 + 4).ends_with(":00000000"); }

 private:
  std::string word(const char* name, int position) const {
    std::ifstream file(folder_ + name);
    std::string text;
    for (; position >= 0; --position) {
      if (!(file >> text)) throw Error("cannot read {}{}; has the daemon ended?", folder_, name);
    }
    return text;
  }

  std::string folder_;
};

class Feeder final : Transport {
 public:
  Feeder(const std::string& interface, const Address& address, const MacConfig& mac)
      : socket_(Family::ipv6, ::if_nametoindex(interface.c_str())), address_(address) {
    authenticator_.configure(0, mac);
  }

  // Keeps the link up meanwhile.
  template <typename Condition>
  void wait_until(Condition done) {
    for (; !done(); std::this_thread::sleep_for(500us)) {
      if (RealClock::now() > deadline_) throw Error("the daemon did not finish in time");
      answer_challenges();
      if (RealClock::now() < next_hello_) continue;
      next_hello_ = RealClock::now() + 1s;
      Encoder packet = new_packet();
      packet.add(Hello{.seqno = hello_seqno_ = hello_seqno_ + 1, .interval = Interval::of(4s)});
      packet.add(Ihu{.rxcost = {96}, .interval = Interval::of(12s)});
      send(packet);
    }
  }

  // Sends as many as fit one packet, and returns the rest.
  std::span<const std::uint32_t> advertise(std::span<const std::uint32_t> numbers) {
    Encoder packet = new_packet();
    for (; !numbers.empty(); numbers = numbers.subspan(1)) {
      Prefix prefix{{{0x20, 0x01, 0x0d, 0xb8}}, 64};
      store(prefix.address.octets, 4, 0x8000'0000 + numbers.front());
      const Update update{.interval = Interval::of(600s),
                          .prefix = prefix,
                          .router_id = RouterId{0xfeed},
                          .next_hop = address_};
      if (!packet.add(update)) break;
    }
    if (!packet.empty()) send(packet);
    return numbers;
  }

 private:
  Encoder new_packet() {
    return {address_, max_packet_size(Family::ipv6, 1500) - authenticator_.overhead(0)};
  }

  void answer_challenges() {
    while (const auto received = socket_.receive(buffer_))
      authenticator_.admit(0, address_, received->datagram);
  }

  void send(const Encoder& packet) {
    const Datagram datagram{
        .source = address_, .destination = multicast_group(Family::ipv6), .payload = packet.packet()};
    authenticator_.send(0, datagram);
  }

  void send(InterfaceId /*interface*/, const Datagram& datagram) override {
    if (const int error = socket_.send(datagram)) throw system_failure("send", error);
  }

  BabelSocket socket_;
  Address address_;
  SystemClock clock_;
  SecureRandom random_;
  Authenticator authenticator_{clock_, *this, random_};
  Bytes buffer_ = Bytes(0x10000);
  Seqno hello_seqno_;
  RealClock::time_point next_hello_;
  RealClock::time_point deadline_ = RealClock::now() + 9min;
};

void measure(Feeder&& feeder, const Process& daemon, std::size_t count) {
  std::vector<std::uint32_t> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  std::ranges::shuffle(numbers, std::mt19937(1));
  feeder.wait_until([settled = RealClock::now() + 6s] { return RealClock::now() > settled; });

  const double cpu_before = daemon.cpu_seconds();
  const double memory_before = daemon.anonymous_bytes();
  const std::size_t routes_before = daemon.kernel_routes();
  // A burst fits the smallest socket buffer, so no daemon loses a packet.
  for (std::span<const std::uint32_t> rest = numbers; !rest.empty();) {
    for (int burst = 0; burst < 16; ++burst) rest = feeder.advertise(rest);
    feeder.wait_until([&] { return daemon.has_read_everything(); });
  }
  feeder.wait_until([&] { return daemon.kernel_routes() >= routes_before + count; });
  fmt::print("{:.3f} {:.0f}\n", daemon.cpu_seconds() - cpu_before,
             (daemon.anonymous_bytes() - memory_before) / static_cast<double>(count));
}

}  // namespace
}  // namespace babelspec::daemon

int main(int argc, char** argv) {
  using namespace babelspec::daemon;
  try {
    if (argc != 5 && argc != 6) throw babelspec::Error("expected INTERFACE ADDRESS DAEMON-PID ROUTES [KEY]");
    babel::MacConfig mac;
    if (argc == 6) mac.keys = {babel::parse_key(argv[5])};
    measure({argv[1], babel::Address::parse(argv[2]).value(), mac}, Process(argv[3]), std::stoul(argv[4]));
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "feed_routes: %s\n", error.what());
    return 2;
  }
}
