// Runs each workload at a large but usual size and at ten times that, and compares CPU time and memory.

#include <fmt/core.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "conformance/replay/tests/flood.hpp"
#include "reference/router/tests/rig.hpp"
#include "support/toml_file.hpp"

namespace babelspec::bench {
namespace {

using namespace babel;
using namespace babel::test;
using replay::test::AnalysedFlood;
using replay::test::Flood;

// Caches alone make a tenfold job take up to twice its share. A quadratic one takes ten times its share.
constexpr double allowed_ratio = 25;

// A router learns routes from some neighbours on one link, and announces them on another.
struct Relay : Rig {
  Relay(std::uint32_t neighbours, std::uint32_t routes_each) {
    for (const InterfaceId id : {0, 1}) add_interface(id);
    for (std::uint32_t i = 0; i < neighbours; ++i) add_peer(0);
    run_for(5s);
    std::size_t first = 0;
    for (const Peer& peer : peers()) {
      hear_many(peer, routes_each, [&](std::size_t n) { return peer.update(numbered_prefix(first + n)); });
      first += routes_each;
    }
  }
  using Rig::peers;
};

void routes(std::uint32_t count) { Relay(1, count).run_for(2min); }

// Each link's cost changes every few seconds, as it does when it follows an RTT.
void neighbours(std::uint32_t count) {
  Relay relay(count, 1000);
  for (int round = 0; round < 15; ++round) {
    for (const Peer& peer : relay.peers()) {
      relay.hear_tlvs(peer, Ihu{.rxcost = {97}, .interval = {1200}});
      relay.run_for(Duration(4s) / count);
    }
  }
}

void pending_requests(std::uint32_t count) {
  Relay relay(1, count);
  const Peer& asker = relay.add_peer(1);
  for (std::uint32_t first = 0; first < count; first += 1000) {
    relay.hear_many(asker, 1000, [&](std::size_t n) {
      return SeqnoRequest{{}, {1}, 64, {7}, numbered_prefix(first + n)};
    });
    relay.run_for(100ms);
  }
  relay.run_for(20s);
}

void toml_keys(std::uint32_t count) {
  std::string text;
  for (std::uint32_t n = 0; n < count; ++n) text += fmt::format("[[t]]\nk = {}\n", n);
  const TomlTable file = TomlTable::parse(text, "file");
  for (const TomlTable& table : file.tables("t")) table.integer("k", 0, count);
  file.refuse_unknown_keys();
}

struct Workload {
  const char* name;
  std::uint32_t usual;
  void (*run)(std::uint32_t size);
};

constexpr Workload workloads[] = {
    {"router: routes", 50'000, routes},
    {"router: neighbours, 1,000 routes each", 30, neighbours},
    {"router: pending requests", 10'000, pending_requests},
    {"replay: speakers", 1'600, [](std::uint32_t n) { AnalysedFlood(n, Flood::new_speaker); }},
    {"replay: findings", 1'000,
     [](std::uint32_t n) { AnalysedFlood(n, Flood::new_offender).analysis.findings(); }},
    {"replay: links", 400, [](std::uint32_t n) { AnalysedFlood(n, Flood::new_link); }},
    {"replay: pairs", 6'000, [](std::uint32_t n) { AnalysedFlood(n, Flood::new_pair); }},
    {"replay: routes", 100'000,
     [](std::uint32_t n) { AnalysedFlood(n / Flood::routes_per_frame, Flood::new_routes); }},
    {"TOML: tables", 5'000, toml_keys},
};

struct Cost {
  double milliseconds = 1e9;
  double mebibytes = 0;
};

// The least of three runs, each in a process of its own.
Cost measure(const Workload& workload, std::uint32_t size) {
  Cost cost;
  for (int run = 0; run < 3; ++run) {
    const pid_t child = checked(::fork(), "start a process");
    if (child == 0) {
      workload.run(size);
      ::_exit(0);
    }
    int status = 0;
    rusage usage{};
    if (::wait4(child, &status, 0, &usage) < 0 || status != 0) throw Error("{} failed", workload.name);
    const auto milliseconds = [](timeval time) {
      return static_cast<double>(time.tv_sec * 1'000'000 + time.tv_usec) / 1000;
    };
    cost = {std::min(cost.milliseconds, milliseconds(usage.ru_utime) + milliseconds(usage.ru_stime)),
            static_cast<double>(usage.ru_maxrss) / 1024};
  }
  return cost;
}

}  // namespace
}  // namespace babelspec::bench

int main() {
  using namespace babelspec::bench;
  fmt::print("{:38} {:>7} {:>26} {:>24}\n", "", "size", "CPU ms, at 1 and 10 times", "peak MiB");
  bool linear = true;
  for (const Workload& workload : workloads) {
    const Cost usual = measure(workload, workload.usual);
    const Cost large = measure(workload, 10 * workload.usual);
    const double time = large.milliseconds / usual.milliseconds;
    const double memory = large.mebibytes / usual.mebibytes;
    const bool within = time <= allowed_ratio && memory <= 11;
    fmt::print("{:38} {:7} {:9.1f} {:9.1f} x{:<5.1f} {:9.1f} {:7.1f} x{:<5.1f}{}\n", workload.name,
               workload.usual, usual.milliseconds, large.milliseconds, time, usual.mebibytes, large.mebibytes,
               memory, within ? "" : " GROWS FASTER THAN THE JOB");
    std::fflush(stdout);
    linear &= within;
  }
  return linear ? 0 : 1;
}
