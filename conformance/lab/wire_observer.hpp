#pragma once

#include <set>
#include <unordered_map>

#include "conformance/lab/result.hpp"
#include "conformance/monitor/monitor.hpp"
#include "conformance/monitor/rtt_tracker.hpp"
#include "conformance/testbed/recorder.hpp"

namespace babelspec::lab {

// All that a run learns from packets: the capture, the monitor's findings, RTTs and advertised metrics.
// It is made once every node is attached.
class WireObserver {
 public:
  WireObserver(const Scenario& scenario, testbed::Network& network, RunResult& result);

  void sent(std::size_t node, const testbed::Frame& frame);
  void arrived(const testbed::Port& port, const testbed::Frame& frame);
  void stopped(std::size_t node, const testbed::Device& device);
  // `whole` says that the run reached its end, so that a silence is a node's own.
  void finish(bool whole);

 private:
  static constexpr std::size_t max_capture_bytes = std::size_t{256} << 20;

  monitor::LinkId view_of(const testbed::Port& port) const;
  Instant in_order(Instant time) { return latest_ = std::max(latest_, time); }
  void follow_metrics(std::size_t node, std::size_t link);
  void collect_findings();

  const Scenario& scenario_;
  testbed::Network& network_;
  RunResult& result_;
  testbed::Recorder recorder_;
  monitor::Monitor monitor_;
  monitor::RttTracker rtts_;
  monitor::Packet packet_;
  Instant latest_;
  std::uint64_t frames_ = 0;
  bool capture_full_ = false;
  // Entries are never removed, but a later frame reuses the address of one that is gone.
  std::unordered_map<const testbed::Frame*, std::uint64_t> numbers_;
  std::map<RouteKey, std::set<std::size_t>> advertised_on_;
};

}  // namespace babelspec::lab
