#include "conformance/certify/finding.hpp"

#include <map>

#include "conformance/capture/describe.hpp"
#include "reference/wire/decoder.hpp"
#include "support/format.hpp"

namespace babelspec::certify {
namespace {

using babel::Instant;
using report::Verdict;
using report::Warning;
using requirements::Level;
using script::Act;
using Acts = std::vector<const Act*>;

constexpr std::size_t most_stimuli = 3;
constexpr std::size_t most_acts_searched = 200;

bool concerns(const Act& act, const std::optional<babel::Prefix>& prefix) {
  if (!prefix || act.frame == nullptr) return false;
  return std::ranges::any_of(babel::decode(act.frame->payload, act.frame->datagram.source),
                             [&](const babel::Tlv& tlv) {
                               const auto* update = std::get_if<babel::Update>(&tlv.body);
                               return update != nullptr && update->prefix == prefix;
                             });
}

// The last few, in order. Of the rounds of a loop, one stands for all: the last about `subject`, if any is.
Acts in_words(const Acts& acts, const std::optional<babel::Prefix>& subject,
              std::vector<std::string>& lines) {
  std::map<std::string, Acts> by_shape;
  for (const Act* act : std::span(acts).last(std::min(acts.size(), most_acts_searched))) {
    by_shape[script::shape_of(in_words(*act))].push_back(act);
  }
  std::map<const Act*, std::size_t> chosen;  // With how many others it stands for.
  for (const auto& [shape, alike] : by_shape) {
    if (alike.size() <= 2) {
      for (const Act* act : alike) chosen[act] = 0;
      continue;
    }
    const auto apt =
        std::find_if(alike.rbegin(), alike.rend(), [&](const Act* act) { return concerns(*act, subject); });
    chosen[apt == alike.rend() ? alike.back() : *apt] = alike.size() - 1;
  }
  while (chosen.size() > most_stimuli) chosen.erase(chosen.begin());
  Acts named;
  for (const auto& [act, others] : chosen) {
    const char* more = acts.size() > most_acts_searched ? " or more" : "";
    lines.push_back(to_string(*act) + (others == 0 ? "" : fmt::format(" (and {}{} like it)", others, more)));
    named.push_back(act);
  }
  return named;
}

// What was done from `from` on is the stimulus, or else what was done last. Nothing after `until` can be.
void name_stimuli(report::CaseResult& result, Scene& scene, const script::Bed& bed, Instant from,
                  Instant until, const std::optional<babel::Prefix>& subject = {}) {
  Acts acts;
  for (const Act& act : bed.journal().acts()) {
    if (act.time <= until) acts.push_back(&act);
  }
  if (acts.empty()) return;
  from = std::min(from, acts.back()->time - bed.tolerance());
  const auto first = std::ranges::find_if(acts, [&](const Act* act) { return act->time >= from; });
  in_words({acts.begin(), first}, subject, result.before);
  const Acts named = in_words({first, acts.end()}, subject, result.sent);
  for (const Act* act : named) {
    if (act->frame != nullptr) scene.stimuli.push_back(act->number);
  }
  scene.moment = named.front()->time;
  scene.last_stimulus = named.back()->time;
}

}  // namespace

void blame(report::CaseResult& result, const requirements::Requirement& broken, bool fails,
           std::string_view second_reading) {
  result.verdict = fails ? Verdict::fail : Verdict::warn;
  result.broken = broken.id;
  result.level = broken.level == Level::advice ? Level::should : broken.level;
  result.impact = broken.impact;
  if (fails) return;
  result.warning = binds(broken.level)             ? Warning::second_reading
                   : broken.level == Level::advice ? Warning::advice
                                                   : Warning::should;
  result.second_reading = second_reading;
}

Scene record_outcome(report::CaseResult& result, const script::Outcome& outcome, const script::Bed& bed) {
  const script::Observation& observation = outcome.observation;
  if (outcome.kind == script::Outcome::skip) {
    result.verdict = Verdict::skip;
    result.message = observation.expected;
    return {};
  }
  if (outcome.kind == script::Outcome::inconclusive) {
    result.verdict = Verdict::inconclusive;
    result.message =
        fmt::format("a control did not work: expected {}; saw {}", observation.expected, observation.seen);
  } else {
    blame(result, *outcome.broken, outcome.kind == script::Outcome::fail, outcome.second_reading);
    result.expected = observation.expected;
    result.seen = observation.seen;
  }
  result.hint = observation.hint;

  Scene scene{.moment = bed.stimulus().time};
  Instant until = bed.now();
  if (const script::Heard* effect = observation.evidence) {
    scene.effects = {effect->number};
    scene.effect_time = effect->time();
    if (effect->time() >= bed.stimulus().time) until = effect->time();
  }
  name_stimuli(result, scene, bed, bed.stimulus().time, until, observation.subject);
  return scene;
}

Scene record_crash(report::CaseResult& result, const std::string& ending, const script::Bed& bed) {
  result.verdict = Verdict::fail;
  result.level = Level::rule;
  result.impact = requirements::Impact::crash;
  result.ending = ending.substr(0, ending.find(':'));  // What follows differs from case to case.
  result.expected = "the target to keep running";
  result.seen = fmt::format("at {} it {}", capture::in_seconds(bed.now().time_since_epoch()), ending);

  Scene scene{.moment = bed.now()};
  name_stimuli(result, scene, bed, bed.stimulus().time, bed.now());
  // Of several packets that were sent together, or of those that keep a link up, this is the likely one.
  const auto& entries = bed.trace().entries();
  const auto last =
      std::ranges::find(entries, bed.last_arrival(), [](const auto& entry) { return entry.frame.get(); });
  if (last == entries.end() || bed.now() - last->frame->time > std::chrono::seconds(1)) return scene;
  scene.effects = {last->number};
  if (scene.stimuli != scene.effects) {
    result.seen += fmt::format(". The last to reach it was frame {}: {}", last->number,
                               capture::describe_exactly(last->frame->datagram));
  }
  return scene;
}

Scene record_breach(report::CaseResult& result, const monitor::Finding& finding,
                    std::span<const requirements::Requirement* const> covered, const script::Bed& bed) {
  const monitor::RuleInfo& rule = monitor::info(finding.rule);
  const bool fails = rule.level == monitor::Level::must;
  blame(result, *requirements::foremost(covered, fails || !rule.second_reading.empty()), fails,
        rule.second_reading);
  result.expected = rule.title;
  result.seen = fmt::format("{}at {}: {}",
                            finding.frames.empty() ? "" : fmt::format("frame {} ", finding.frames.back()),
                            capture::in_seconds(finding.time.time_since_epoch()), finding.seen);

  // What the target had just been sent may have brought the breach on, unless an earlier frame explains it.
  Scene scene{.effects = finding.frames, .moment = finding.time, .effect_time = finding.time};
  const Instant lately = finding.time - bed.patience();
  const auto is_recent = [&](const Act& act) { return act.time >= lately && act.time <= finding.time; };
  if (finding.frames.size() == 1 && std::ranges::any_of(bed.journal().acts(), is_recent)) {
    name_stimuli(result, scene, bed, finding.time, finding.time);
    result.before.clear();
  }
  return scene;
}

}  // namespace babelspec::certify
