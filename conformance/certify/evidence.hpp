#pragma once

// What a report shows of a case's frames and of the target's log.

#include <optional>
#include <string>
#include <vector>

#include "conformance/report/report.hpp"
#include "conformance/script/bed.hpp"

namespace babelspec::certify {

// Where in a trace a finding lies.
struct Scene {
  std::vector<std::uint64_t> stimuli;  // Frame numbers.
  std::vector<std::uint64_t> effects;
  babel::Instant moment;  // When it began.
  std::optional<babel::Instant> last_stimulus;
  std::optional<babel::Instant> effect_time;
};

struct Judgement {
  report::CaseResult result;
  std::string capture;  // The pcapng file, unless the case passed or was skipped.
};

// Adds the capture and, unless it is a pass, the timeline and the log.
void attach_evidence(Judgement& judgement, const Scene& scene, script::Bed& bed);

// A pcapng file of the whole case, with comments on the scene's frames.
std::string capture_of(script::Bed& bed, const report::CaseResult& result, const Scene& scene);

// The frames around the scene.
std::vector<report::Packet> timeline_of(const script::Trace& trace, const Scene& scene);

// A few lines that the target printed as it was sent the stimulus, or as it sent the effect.
std::vector<std::string> logged_at(const script::Logbook& logbook, const Scene& scene);
std::vector<std::string> last_lines_of(const std::string& log);

}  // namespace babelspec::certify
