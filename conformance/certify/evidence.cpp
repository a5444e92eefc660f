#include "conformance/certify/evidence.hpp"

#include <set>
#include <span>

#include "conformance/capture/describe.hpp"
#include "conformance/testbed/recorder.hpp"
#include "support/seconds.hpp"

namespace babelspec::certify {
namespace {

using script::Trace;

constexpr std::ptrdiff_t frames_before = 24;
constexpr std::ptrdiff_t frames_after = 12;
constexpr std::size_t most_lines = 6;
constexpr std::size_t longest_line = 200;
constexpr babel::Duration reaction_time = std::chrono::milliseconds(200);

bool is_among(std::span<const std::uint64_t> frames, const Trace::Entry& entry) {
  return std::ranges::count(frames, entry.number) != 0;
}

void shorten(std::vector<std::string>& lines) {
  for (std::string& line : lines) {
    if (line.size() > longest_line) line.replace(longest_line, line.size(), "...");
  }
}

}  // namespace

std::vector<std::string> logged_at(const script::Logbook& logbook, const Scene& scene) {
  std::vector<std::string> lines;
  const auto quote = [&](babel::Instant from, babel::Instant to, std::size_t limit) {
    for (const std::string& line : logbook.lines(from, to)) {
      if (lines.size() < limit && std::ranges::count(lines, line) == 0) lines.push_back(line);
    }
  };
  if (scene.last_stimulus) {
    quote(*scene.last_stimulus, *scene.last_stimulus + reaction_time, most_lines - 2);
    quote(scene.moment, scene.moment + reaction_time, most_lines - 2);
  }
  if (scene.effect_time)
    quote(*scene.effect_time - reaction_time, *scene.effect_time + reaction_time, most_lines);
  shorten(lines);
  return lines;
}

std::vector<std::string> last_lines_of(const std::string& log) {
  script::Logbook logbook;
  logbook.note({}, log);
  std::vector<std::string> lines = logbook.lines({}, {});
  lines.erase(lines.begin(), lines.end() - std::min<std::ptrdiff_t>(std::ssize(lines), most_lines));
  shorten(lines);
  return lines;
}

std::string capture_of(script::Bed& bed, const report::CaseResult& result, const Scene& scene) {
  const std::string stimulus =
      result.expected.empty() ? "The stimulus" : "The stimulus; expected " + result.expected;
  const std::string effect = result.explanation();
  testbed::Recorder recorder(bed.network().links(), result.id);
  for (const Trace::Entry& entry : bed.trace().entries()) {
    recorder.add(*entry.frame, is_among(scene.effects, entry)   ? effect
                               : is_among(scene.stimuli, entry) ? stimulus
                                                                : "");
  }
  return recorder.bytes();
}

std::vector<report::Packet> timeline_of(const Trace& trace, const Scene& scene) {
  const auto& entries = trace.entries();
  std::set<std::ptrdiff_t> shown;
  const auto show_around = [&](auto centre) {
    const std::ptrdiff_t index = centre - entries.begin();
    for (auto i = std::max<std::ptrdiff_t>(index - frames_before, 0);
         i < std::min(index + frames_after, std::ssize(entries)); ++i) {
      shown.insert(i);
    }
  };
  show_around(std::ranges::lower_bound(entries, scene.moment, {},
                                       [](const Trace::Entry& entry) { return entry.frame->time; }));
  for (const auto* frames : {&scene.stimuli, &scene.effects}) {
    for (const std::uint64_t number : *frames)
      show_around(std::ranges::lower_bound(entries, number, {}, &Trace::Entry::number));
  }

  std::vector<report::Packet> timeline;
  for (const std::ptrdiff_t index : shown) {
    const Trace::Entry& entry = entries[index];
    const testbed::Frame& frame = *entry.frame;
    timeline.push_back({.frame = entry.number,
                        .time = seconds(frame.time),
                        .link = frame.from->link->name,
                        .from = to_string(frame.datagram.source),
                        .to = to_string(frame.datagram.destination),
                        .from_target = entry.from_target,
                        .text = capture::describe_exactly(frame.datagram),
                        .highlighted = is_among(scene.effects, entry),
                        .stimulus = is_among(scene.stimuli, entry)});
  }
  return timeline;
}

void attach_evidence(Judgement& judgement, const Scene& scene, script::Bed& bed) {
  report::CaseResult& result = judgement.result;
  judgement.capture = capture_of(bed, result, scene);
  if (result.verdict == report::Verdict::pass) return;
  result.timeline = timeline_of(bed.trace(), scene);
  const std::string log = bed.log();
  result.log = log.substr(log.size() - std::min<std::size_t>(log.size(), 2000));
  const bool running = bed.started() && result.ending.empty();
  result.logged = running ? logged_at(bed.logbook(), scene) : last_lines_of(log);
}

}  // namespace babelspec::certify
