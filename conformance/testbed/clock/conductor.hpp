#pragma once

#include <functional>
#include <optional>
#include <span>

#include "conformance/testbed/clock/census.hpp"
#include "conformance/testbed/clock/shared_clock.hpp"
#include "conformance/testbed/sandbox/sandbox.hpp"
#include "conformance/testbed/vocabulary.hpp"

namespace babelspec::testbed {

// Drives the virtual clock of one sandbox. Its instants are the sandbox's CLOCK_MONOTONIC.
class Conductor {
 public:
  // Installs the clock library, so it is made before the sandbox runs its script. `tend` is called
  // whenever the sandbox is slow to come to rest, to empty its pipes and to notice that it has ended.
  Conductor(Sandbox& sandbox, Instant now, std::uint64_t seed, Duration patience, std::function<void()> tend);
  Conductor(const Conductor&) = delete;
  Conductor& operator=(const Conductor&) = delete;
  ~Conductor();

  void announce_input() { ++shared_->work; }
  void step_wall_clock(Duration step) { shared_->realtime_offset += step.count(); }

  // Sets the clock and lets everything run that can, until nothing can.
  // Throws TargetFailure if that takes more CPU time than the patience allows.
  void run_at(Instant now);
  Instant deadline() const;

 private:
  struct Vigil {
    std::chrono::steady_clock::time_point since;
    Duration cpu_time;
  };

  std::span<ThreadSlot> slots() const;
  bool is_due(const ThreadSlot& slot) const;
  bool is_parked(int thread) const;
  void wake(ThreadSlot& slot);
  bool await_outsiders();
  bool any_outsider_busy() const;
  std::uint64_t outsiders_turns() const;
  void take_census();
  void keep_vigil();

  const Sandbox& sandbox_;
  SharedClock* shared_ = nullptr;
  Census census_;
  Duration patience_;
  std::function<void()> tend_;
  std::uint32_t births_seen_ = 0;
  std::uint64_t turns_seen_ = 0;
  bool census_stale_ = true;
  bool booted_ = false;
  std::optional<Vigil> vigil_;  // Since this run first seemed slow.
};

}  // namespace babelspec::testbed
