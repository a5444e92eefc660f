// Just enough of a router to be started: it sends a Hello a second on each of $INTERFACES.
//
//   toy_daemon WAIT [ON_PACKET]
//
// WAIT is how it passes the second. ON_PACKET is how it misbehaves once it has heard a neighbour.

#include <net/if.h>
#include <netinet/in.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <sstream>

#include "conformance/testbed/tests/ways_to_wait.hpp"
#include "reference/wire/datagram.hpp"
#include "reference/wire/encoder.hpp"

namespace {

using namespace std::chrono_literals;
using toy::Actions;

// This file's clock stays real. The naps are long, so that virtual time outruns it on a busy machine too.
void watch_uptime() {
  const auto uptime = [] {
    double seconds = 0;
    std::ifstream("/proc/uptime") >> seconds;
    return seconds;
  };
  for (const double end = uptime() + 1; uptime() < end;) sleep(5);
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
      {"io_uring", [] { syscall(SYS_io_uring_setup, 1, nullptr); }},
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
  const auto wait = std::string_view(argv[1]) == "uptime" ? watch_uptime : toy::ways_to_wait().at(argv[1]);
  const auto misbehave = misdeeds(send_hellos).at(argc > 2 ? argv[2] : "nothing");
  for_ever([&] {
    send_hellos();
    wait();
    if (recv(udp, nullptr, 0, MSG_DONTWAIT) == 0) misbehave();
  });
}
