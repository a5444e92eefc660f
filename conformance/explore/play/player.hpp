#pragma once

#include "conformance/explore/play/events.hpp"
#include "conformance/explore/play/partner.hpp"
#include "conformance/explore/play/probes.hpp"

namespace babelspec::explore {

// An expectation that did not hold.
struct Unmet {
  const Step* step = nullptr;
  script::Observation observation;
};

// Takes a fresh target through the steps of one conversation, and records what the model needs.
class Player {
 public:
  Player(const Conversation& conversation, const Target& target, ClockKind clock);

  // Ends with a quiet time, in which all that the steps made due has to come. Throws what the bed throws,
  // such as TargetFailure, and script::Outcome if the target lacks a feature.
  void play();
  // Of all that has happened, however play() ended.
  Record record() const;

  script::Bed& bed() { return bed_; }
  const std::optional<Unmet>& unmet() const { return unmet_; }  // The first.
  // When each step began.
  const std::vector<Instant>& times() const { return times_; }

 private:
  void require_features(const Clause& clause);
  void start();
  void take(const Step& step);
  void meet(const Step& step);
  void expect(const Step& step);
  void look_up();
  void fall_quiet();

  const Conversation& conversation_;
  script::Bed bed_;
  Events events_{bed_};
  Hearsay hearsay_;
  std::map<std::string, Partner> partners_;
  std::map<Destination, Probe> probes_;
  std::set<Destination> offered_;
  std::vector<Lookup> lookups_;
  std::vector<Instant> times_;
  std::optional<Unmet> unmet_;
  bool v4_via_v6_ = false;
};

}  // namespace babelspec::explore
