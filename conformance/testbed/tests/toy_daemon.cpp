// Just enough of a router to be started: it sends a Hello a second on each of $INTERFACES.
//
//   toy_daemon WAIT [ON_PACKET]
//
// WAIT is how it passes the second. ON_PACKET is how it misbehaves once it has heard a neighbour.

#include <net/if.h>
#include <netinet/in.h>
#include <poll.h>
#include <sys/epoll.h>
#include <sys/syscall.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include <chrono>
#include <condition_variable>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <functional>
#include <map>
#include <mutex>
#include <sstream>
#include <thread>

#include "reference/wire/datagram.hpp"
#include "reference/wire/encoder.hpp"

namespace {

using namespace std::chrono_literals;
using Actions = std::map<std::string, std::function<void()>>;

constexpr timespec second{1, 0};

void wait_for_timerfd() {
  const int timer = timerfd_create(CLOCK_MONOTONIC, 0);
  const itimerspec setting{{}, second};
  timerfd_settime(timer, 0, &setting, nullptr);
  pollfd event{timer, POLLIN, 0};
  poll(&event, 1, -1);
  close(timer);
}

// The sleeper hands over through a pipe, in which this thread blocks where the clock library cannot see.
void wait_for_thread() {
  int ends[2];
  if (pipe(ends) != 0) std::abort();
  std::jthread sleeper([&] {
    sleep(1);
    close(ends[1]);
  });
  char nothing = 0;
  if (read(ends[0], &nothing, 1) != 0) std::abort();
  close(ends[0]);
}

void spin(const std::function<void()>& turn) {
  for (const auto end = std::chrono::steady_clock::now() + 1s; std::chrono::steady_clock::now() < end;)
    turn();
}

Actions ways_to_wait() {
  return {
      {"poll", [] { poll(nullptr, 0, 1000); }},
      {"pselect", [] { pselect(0, nullptr, nullptr, nullptr, &second, nullptr); }},
      {"nanosleep", [] { std::this_thread::sleep_for(1s); }},
      {"timerfd", wait_for_timerfd},
      {"thread", wait_for_thread},
      {"spin", [] { spin([] {}); }},
      {"zero_timeout", [] { spin([] { poll(nullptr, 0, 0); }); }},
      {"system_call", [] { syscall(SYS_clock_nanosleep, CLOCK_MONOTONIC, 0, &second, nullptr); }},
      {"epoll",
       [epoll = epoll_create1(0)] {
         epoll_event event{};
         epoll_wait(epoll, &event, 1, 1000);
       }},
      {"alarm",
       [] {
         std::signal(SIGALRM, [](int) {});
         alarm(1);
         poll(nullptr, 0, -1);
       }},
      {"condition",
       [] {
         std::mutex mutex;
         std::unique_lock lock(mutex);
         std::condition_variable().wait_for(lock, 1s, [] { return false; });
       }},
  };
}

[[noreturn]] void for_ever(const std::function<void()>& turn) {
  for (;;) turn();
}

Actions misdeeds(const std::function<void()>& send_hellos) {
  const auto fork_many = [] {
    for (int count = 0; count < 300; ++count) {
      if (fork() == 0) for_ever(pause);
    }
  };
  return {
      {"nothing", [] {}},
      {"crash", [] { std::raise(SIGSEGV); }},
      {"exit", [] { std::exit(3); }},
      {"spin", [] { for_ever([] { getppid(); }); }},
      {"block", [] { for_ever(pause); }},
      {"flood", [=] { for_ever(send_hellos); }},
      {"chatter", [] { for_ever([] { std::puts("\x1b[31m<chatter>"); }); }},
      {"fork", fork_many},
  };
}

}  // namespace

int main(int argc, char** argv) {
  const char* interfaces = std::getenv("INTERFACES");
  if (argc < 2 || interfaces == nullptr) return 2;
  std::signal(SIGTERM, SIG_IGN);

  const int udp = socket(AF_INET6, SOCK_DGRAM, 0);
  sockaddr_in6 group{.sin6_family = AF_INET6, .sin6_port = htons(babel::babel_port)};
  if (bind(udp, reinterpret_cast<sockaddr*>(&group), sizeof group) != 0) return 2;
  std::memcpy(&group.sin6_addr, babel::multicast_group(babel::Family::ipv6).octets.data(),
              sizeof group.sin6_addr);
  const int off = 0;
  setsockopt(udp, IPPROTO_IPV6, IPV6_MULTICAST_LOOP, &off, sizeof off);

  std::vector<unsigned> ifindices;
  std::istringstream names(interfaces);
  for (std::string name; names >> name;) {
    const ipv6_mreq membership{group.sin6_addr, ifindices.emplace_back(if_nametoindex(name.c_str()))};
    setsockopt(udp, IPPROTO_IPV6, IPV6_JOIN_GROUP, &membership, sizeof membership);
  }

  babel::Seqno seqno;
  const auto send_hellos = [&] {
    babel::Encoder encoder({}, 512);
    encoder.add(babel::Hello{.seqno = seqno = seqno + 1, .interval = babel::Interval::of(2s)});
    for (const unsigned ifindex : ifindices) {
      group.sin6_scope_id = ifindex;
      sendto(udp, encoder.packet().data(), encoder.packet().size(), 0, reinterpret_cast<sockaddr*>(&group),
             sizeof group);
    }
  };
  const auto wait = ways_to_wait().at(argv[1]);
  const auto misbehave = misdeeds(send_hellos).at(argc > 2 ? argv[2] : "nothing");
  for_ever([&] {
    send_hellos();
    wait();
    if (recv(udp, nullptr, 0, MSG_DONTWAIT) == 0) misbehave();
  });
}
