#include "conformance/lab/netns/delay_line.hpp"

#include <arpa/inet.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <net/if.h>
#include <poll.h>

#include <map>
#include <random>
#include <sstream>

#include "conformance/testbed/packet_socket.hpp"
#include "support/error.hpp"

namespace babelspec::lab {
namespace {

using RealClock = std::chrono::steady_clock;

constexpr std::size_t max_frames_in_flight = 1000;  // As netem's default.

struct DelayConditions {
  double delay_ms = 0;
  double jitter_ms = 0;
  double loss_percent = 0;
};

DelayConditions parse_conditions(const std::string& line) {
  DelayConditions result;
  std::istringstream words(line);
  const auto read = [&](double& value, double max) { return words >> value && value >= 0 && value <= max; };
  if (std::string rest; read(result.delay_ms, 60'000) && read(result.jitter_ms, 60'000) &&
                        read(result.loss_percent, 100) && !(words >> rest)) {
    return result;
  }
  throw Error(R"(expected delay and jitter in milliseconds and loss in percent, as in "30 2 0.5"; got "{}")",
              line.substr(0, 80));
}

testbed::PacketSocket open_end(const std::string& name) {
  const sockaddr_ll interface{.sll_family = AF_PACKET,
                              .sll_protocol = htons(ETH_P_ALL),
                              .sll_ifindex = static_cast<int>(::if_nametoindex(name.c_str()))};
  if (interface.sll_ifindex == 0) throw Error("this network namespace has no interface {}", name);
  Descriptor socket(checked(::socket(AF_PACKET, SOCK_RAW | SOCK_CLOEXEC, 0), "open a packet socket"));
  // A veth leaves checksums unfinished. This header says so, and travels with the frame.
  const int on = 1;
  checked(::setsockopt(socket.get(), SOL_PACKET, PACKET_VNET_HDR, &on, sizeof on), "set up a packet socket");
  checked(::bind(socket.get(), reinterpret_cast<const sockaddr*>(&interface), sizeof interface),
          "use " + name);
  return testbed::PacketSocket(std::move(socket));
}

class DelayLine {
 public:
  DelayLine(const std::string& one, const std::string& other) : ends_{open_end(one), open_end(other)} {}

  void run() {
    while (true) {
      std::array<pollfd, 3> events{
          {{ends_[0].descriptor(), POLLIN}, {ends_[1].descriptor(), POLLIN}, {STDIN_FILENO, POLLIN}}};
      const auto wait = deliver_due_frames().count();
      const timespec timeout{wait / 1'000'000'000, wait % 1'000'000'000};
      ::ppoll(events.data(), events.size(), &timeout, nullptr);
      if (events[2].revents != 0 && !read_conditions()) return;
      for (const std::size_t end : {0, 1}) {
        if (events[end].revents != 0) take_frame(end);
      }
    }
  }

 private:
  struct InFlight {
    std::size_t to;
    babel::Bytes bytes;
  };

  // Returns false at the end of the input.
  bool read_conditions() {
    std::array<char, 256> block{};
    const ssize_t size = ::read(STDIN_FILENO, block.data(), block.size());
    for (const char c : std::span(block).first(std::max<ssize_t>(size, 0))) {
      line_ += c;
      if (c == '\n' || line_.size() > block.size()) {
        line_.pop_back();
        conditions_ = parse_conditions(std::exchange(line_, {}));
      }
    }
    return size > 0;
  }

  void take_frame(std::size_t end) {
    const auto frame = ends_[end].read();
    if (!frame || frame->outgoing || in_flight_.size() >= max_frames_in_flight) return;
    std::uniform_real_distribution<double> uniform;
    if (100 * uniform(random_) < conditions_.loss_percent) return;
    const std::chrono::duration<double, std::milli> delay(conditions_.delay_ms +
                                                          conditions_.jitter_ms * (2 * uniform(random_) - 1));
    in_flight_.emplace(RealClock::now() - frame->age + std::chrono::round<RealClock::duration>(delay),
                       InFlight{1 - end, {frame->bytes.begin(), frame->bytes.end()}});
  }

  // Returns how long it is until the next one.
  std::chrono::nanoseconds deliver_due_frames() {
    for (; !in_flight_.empty(); in_flight_.erase(in_flight_.begin())) {
      const auto& [time, frame] = *in_flight_.begin();
      if (const auto left = time - RealClock::now(); left.count() > 0) return left;
      ::send(ends_[frame.to].descriptor(), frame.bytes.data(), frame.bytes.size(), MSG_DONTWAIT);
    }
    return std::chrono::hours(1);
  }

  std::array<testbed::PacketSocket, 2> ends_;
  DelayConditions conditions_;
  std::string line_;
  std::multimap<RealClock::time_point, InFlight> in_flight_;
  std::mt19937_64 random_{std::random_device{}()};
};

}  // namespace

void run_delay_line(const std::string& one, const std::string& other) {
  if (one == other) throw Error("a delay line needs two different interfaces");
  DelayLine(one, other).run();
}

}  // namespace babelspec::lab
