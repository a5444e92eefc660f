#pragma once

#include "conformance/script/observation.hpp"
#include "conformance/script/pattern.hpp"
#include "conformance/testbed/network.hpp"

namespace babelspec::script {

using HeardList = std::vector<const Heard*>;

// Time and hindsight, which the bed and its neighbours share.
//
// Expectations look at what the target has sent since the last stimulus, and their windows are counted
// from it. Stimuli with no waiting between them count as one.
class Stage {
 public:
  Stage(ClockKind clock, std::uint64_t seed) : network_(clock, seed) {}

  Network& network() { return network_; }
  const Trace& trace() const { return trace_; }
  Instant now() const { return network_.now(); }
  bool real_time() const { return network_.clock() == ClockKind::real_time; }

  void wait(Duration duration) { wait_until(now() + duration); }
  void wait_until(Instant time, const std::function<bool()>& done = {});

  Mark here() const { return {trace_.heard().size(), now()}; }
  Mark stimulus() const { return stimulus_; }
  void note_stimulus();
  // Has the expectations that follow count from here instead, until the next stimulus.
  void look_back_to(Mark mark) { stimulus_ = mark; }

  // Windows come from the intervals that the target announces.
  Duration hello_interval() const { return trace_.hello_interval(); }
  Duration update_interval() const { return trace_.update_interval(); }
  // Enough for any TLV that is merely jittered.
  Duration patience() const { return std::max<Duration>(3 * hello_interval(), 3s); }
  // Enough for every selected route to be advertised again.
  Duration cycle() const { return update_interval() * 3 / 2 + patience(); }
  // Enough for an IHU to every neighbour.
  Duration ihu_cycle() const { return std::max(4 * patience(), 2 * trace_.ihu_interval()); }
  // How far off a measured time may be.
  Duration tolerance() const { return real_time() ? 30ms : 1ms; }

  // What matches and could be heard at `port`, or on any link if that is null.
  HeardList heard(const Pattern& pattern, Mark since, const Port* port = nullptr) const;
  // The first such TLV up to `deadline`, waiting for it if need be. Null if there is none.
  const Heard* await(const Pattern& pattern, Mark since, Instant deadline, const Port* port = nullptr);

  Observation hears(const Pattern& pattern, Duration within, const Port* port = nullptr);
  Observation never_hears(const Pattern& pattern, Duration during, const Port* port = nullptr);

 protected:
  Trace& recording() { return trace_; }

 private:
  Network network_;
  Trace trace_;
  Mark stimulus_;
  bool waited_ = true;
};

}  // namespace babelspec::script
