#pragma once

#include "conformance/script/basics.hpp"
#include "conformance/script/journal.hpp"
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
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;
  virtual ~Stage() = default;

  Journal& journal() { return journal_; }
  const Journal& journal() const { return journal_; }

  // From here on the case shows nothing unless the target has this basic. Throws Blocked if it has not.
  virtual void rely_on(Basic basic) = 0;
  virtual bool is_stub() const = 0;
  virtual bool originates(const Prefix& prefix) const = 0;
  // Skips the case on a stub.
  void require_relaying() const;

  Network& network() { return network_; }
  const Trace& trace() const { return trace_; }
  Instant now() const { return network_.now(); }
  bool real_time() const { return network_.clock() == ClockKind::real_time; }

  void wait(Duration duration);
  void wait_until(Instant time, const std::function<bool()>& done = {});

  Mark here() const { return {trace_.heard().size(), now()}; }
  Mark stimulus() const { return stimulus_; }
  void note_stimulus();
  // A stimulus that is the last frame, or that is no packet at all.
  void note_sent(const std::string& deed);
  void note_deed(const std::string& deed) { journal_.add({now(), deed}); }
  void note_poll(const Prefix& prefix) { trace_.note_poll(prefix); }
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

  // The TLV that the case has just been handed to read a figure from. Null once time has passed.
  const Heard* reading() const { return reading_; }
  const Heard* note_reading(const Heard* heard) { return reading_ = heard; }
  // An earlier stimulus that did draw a TLV of this type, in words, for a failure to compare itself with.
  std::string precedent(const Pattern& pattern) const;
  void note_success(const Pattern& pattern, const Heard& effect);

 protected:
  virtual void before_waiting() = 0;
  // Skips the case if the target has no duty to send what this looks for.
  virtual void require_visible(const Pattern& pattern) const = 0;

  Trace& recording() { return trace_; }

 private:
  std::string window(std::string_view preposition, Duration length, const Port* port) const;

  Network network_;
  Trace trace_;
  Journal journal_;
  Mark stimulus_;
  std::optional<Act> last_sent_;
  std::map<TlvType, std::pair<Act, const Heard*>> precedents_;
  const Heard* reading_ = nullptr;
  bool waited_ = true;
};

}  // namespace babelspec::script
