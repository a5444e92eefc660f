#pragma once

// One conversation, played and judged.

#include <bitset>

#include "conformance/certify/case_runner.hpp"
#include "conformance/explore/entries.hpp"
#include "conformance/explore/model/findings.hpp"
#include "conformance/explore/play/player.hpp"

namespace babelspec::explore {

struct Breach {
  std::size_t entry = 0;
  std::string shape;
  std::size_t steps = 0;  // How many had begun by the time that it was certain.
  std::optional<Destination> about;

  bool is_like(const Breach& other) const { return entry == other.entry && shape == other.shape; }
};

struct Summary {
  std::vector<Breach> breaches;  // One of each rule and shape.
  std::bitset<entry_count> exercised;
  Duration protocol_time{};
  std::string skipped;  // Why the target cannot have this conversation.
  std::string error;    // Why it could not be played.

  const Breach* find(const Breach& like) const;
};

class Performance {
 public:
  // Throws only Interrupted and NeedsRealClock.
  Performance(Conversation conversation, const Target& target, ClockKind clock);

  const Summary& summary() const { return summary_; }
  // Its breach of that rule and shape, which it has to have, in words and with the capture.
  certify::Judgement explain(const Breach& breach);
  // The verdict of its expectations, filled into `blank`.
  certify::Judgement expectations(report::CaseResult blank);

 private:
  void judge_all();
  void note(std::size_t entry, std::string_view shape, Instant time, std::optional<Destination> about = {});
  certify::Scene explain_model(report::CaseResult& result, const Breach& breach) const;
  certify::Judgement with_evidence(report::CaseResult result, const certify::Scene& scene, std::size_t steps);

  const Conversation conversation_;
  Player player_;
  std::string ending_;  // How the target crashed or hung.
  std::string sanitizer_report_;
  Record record_;
  Findings findings_;
  Summary summary_;
};

}  // namespace babelspec::explore
