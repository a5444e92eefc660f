#pragma once

#include <functional>
#include <optional>

#include "conformance/testbed/clock/shared_clock.hpp"
#include "conformance/testbed/sandbox/sandbox.hpp"
#include "conformance/testbed/vocabulary.hpp"

namespace babelspec::testbed {

// Drives the virtual clock of one sandbox, by way of the tracer in it. Its instants are the sandbox's
// CLOCK_MONOTONIC.
class Conductor {
 public:
  struct Options {
    Instant now;
    Duration wall_offset;  // From that clock to the time of day.
    std::uint64_t seed = 0;
    Duration patience;
  };

  // It is made before the sandbox runs its script. `tend` is called whenever the sandbox is slow to come to
  // rest, to empty its sockets, and may throw if a script has ended.
  Conductor(Sandbox& sandbox, const Options& options, std::function<void()> tend);
  Conductor(const Conductor&) = delete;
  Conductor& operator=(const Conductor&) = delete;
  ~Conductor();

  // To be called before anything is done to the sandbox from outside, since its threads wake at once.
  void disturb_at(Instant now);
  void step_wall_clock(Duration step) { shared_->wall_offset += step.count(); }

  // Sets the clock and lets everything run that can, until nothing can. Throws TargetFailure if that takes
  // more CPU time than the patience allows, and NeedsRealClock.
  void run_at(Instant now, std::optional<Request> order = {});
  Instant deadline() const { return deadline_; }

 private:
  struct Vigil {
    std::chrono::steady_clock::time_point since;
    Duration cpu_time;
  };

  bool take_turn(Request request);
  void keep_vigil();

  Sandbox& sandbox_;
  SharedClock* shared_ = nullptr;
  Duration patience_;
  std::function<void()> tend_;
  Instant deadline_ = never;
  bool disturbed_ = true;
  bool booted_ = false;
  std::optional<Vigil> vigil_;  // Since this run first seemed slow.
};

}  // namespace babelspec::testbed
