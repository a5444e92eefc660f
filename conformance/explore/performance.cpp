#include "conformance/explore/performance.hpp"

#include "conformance/certify/finding.hpp"
#include "conformance/explore/conversation/file.hpp"
#include "conformance/explore/model/model.hpp"
#include "conformance/testbed/interruption.hpp"
#include "support/seconds.hpp"

namespace babelspec::explore {
namespace {

using report::Verdict;

constexpr std::size_t most_steps_shown = 24;

// The first line of a report by one of the sanitizers or by Valgrind.
std::string sanitizer_report_in(const script::Bed& bed) {
  constexpr std::string_view marks[] = {"Sanitizer: ", ": runtime error: ", "== Invalid ",
                                        "uninitialised value"};
  std::vector<std::string> lines = bed.logbook().lines({}, bed.now());
  std::ranges::copy(certify::last_lines_of(bed.log()), std::back_inserter(lines));
  for (const std::string& line : lines) {
    if (std::ranges::any_of(marks, [&](auto mark) { return line.find(mark) != std::string::npos; }))
      return line;
  }
  return "";
}

}  // namespace

const Breach* Summary::find(const Breach& like) const {
  const auto found = std::ranges::find_if(breaches, [&](const Breach& each) { return each.is_like(like); });
  return found == breaches.end() ? nullptr : &*found;
}

Performance::Performance(Conversation conversation, const Target& target, ClockKind clock)
    : conversation_(std::move(conversation)), player_(conversation_, target, clock) {
  try {
    player_.play();
  } catch (const Interrupted&) {
    throw;
  } catch (const NeedsRealClock&) {
    throw;
  } catch (const script::Outcome& skip) {
    summary_.skipped = skip.observation.expected;
  } catch (const Unavailable& lack) {
    summary_.skipped = lack.what();
  } catch (const TargetFailure& failure) {
    (player_.bed().started() ? ending_ : summary_.error) = failure.what();
    if (!summary_.error.empty()) summary_.error = "the target did not start: it " + summary_.error;
  } catch (const std::exception& error) {
    summary_.error = error.what();
  }
  summary_.protocol_time = player_.bed().now().time_since_epoch();
  if (summary_.skipped.empty() && summary_.error.empty()) judge_all();
}

void Performance::note(std::size_t entry, std::string_view shape, Instant time,
                       std::optional<Destination> about) {
  const auto begun = std::ranges::upper_bound(player_.times(), time) - player_.times().begin();
  const Breach breach{entry, std::string(shape), static_cast<std::size_t>(begun), about};
  if (summary_.find(breach) == nullptr) summary_.breaches.push_back(breach);
}

void Performance::judge_all() {
  script::Bed& bed = player_.bed();
  sanitizer_report_ = sanitizer_report_in(bed);
  summary_.exercised.set(entry_of(Rule::keeps_running)).set(entry_of(Rule::no_sanitizer_report));
  if (!sanitizer_report_.empty()) note(entry_of(Rule::no_sanitizer_report), "", bed.now());
  // A target that has hung breaks every promise, and that would be one fault told many times.
  if (!ending_.empty())
    return note(entry_of(Rule::keeps_running), script::shape_of(ending_.substr(0, ending_.find(':'))),
                bed.now());

  bed.finish(true);
  for (const monitor::RuleInfo& rule : monitor::rules())
    summary_.exercised[entry_of(rule.rule)] = bed.monitor().tally(rule.rule).exercised != 0;
  for (const monitor::Finding& finding : bed.monitor().findings())
    note(entry_of(finding.rule), "", finding.time);

  record_ = player_.record();
  findings_ = judge(record_);
  for (std::size_t rule = 0; rule < rule_count; ++rule) {
    if (findings_.exercised()[rule]) summary_.exercised.set(rule);
  }
  for (const auto& [rule, about, finding] : findings_.kept())
    note(entry_of(rule), finding.shape, finding.time, about);
}

certify::Scene Performance::explain_model(report::CaseResult& result, const Breach& breach) const {
  const auto& [rule, about, finding] =
      *std::ranges::find_if(findings_.kept(), [&](const Findings::Kept& each) {
        return entry_of(each.rule) == breach.entry && each.finding.shape == breach.shape;
      });
  certify::blame(result, *requirements::find(info(rule).requirement), binds(breach.entry),
                 info(rule).second_reading);
  result.expected = finding.expected;
  result.seen = finding.seen;
  certify::Scene scene{.moment = finding.time};
  if (finding.stimulus != nullptr) {
    scene.stimuli = {finding.stimulus->frame};
    scene.last_stimulus = scene.moment = finding.stimulus->time;
  }
  if (finding.effect != nullptr) {
    scene.effects = {finding.effect->frame};
    scene.effect_time = finding.effect->time;
  }
  return scene;
}

certify::Judgement Performance::explain(const Breach& breach) {
  const certify::Entry& entry = entries()[breach.entry];
  const script::Bed& bed = player_.bed();
  report::CaseResult result = certify::blank_result(entry, Verdict::fail);
  certify::Scene scene;
  if (breach.entry == entry_of(Rule::keeps_running)) {
    scene = certify::record_crash(result, ending_, bed);
  } else if (breach.entry == entry_of(Rule::no_sanitizer_report)) {
    scene = certify::record_crash(result, "printed a sanitizer's report", bed);
    result.expected = "no sanitizer's report";
    result.seen = sanitizer_report_;
  } else if (entry.rule == nullptr) {
    scene = explain_model(result, breach);
  } else {
    std::vector<const requirements::Requirement*> covered;
    std::ranges::transform(entry.requirements, std::back_inserter(covered), requirements::find);
    const auto finding =
        std::ranges::find(bed.monitor().findings(), entry.rule->rule, &monitor::Finding::rule);
    scene = certify::record_breach(result, *finding, covered, bed);
  }
  return with_evidence(std::move(result), scene, summary_.find(breach)->steps);
}

certify::Judgement Performance::expectations(report::CaseResult blank) {
  blank.protocol_seconds = seconds(summary_.protocol_time);
  blank.message = summary_.skipped + summary_.error;
  blank.verdict = !summary_.skipped.empty() ? Verdict::skip
                  : !summary_.error.empty() ? Verdict::error
                                            : Verdict::pass;
  const auto& unmet = player_.unmet();
  if (blank.verdict != Verdict::pass || (!unmet && ending_.empty())) return {blank};
  if (!unmet) {
    const certify::Scene scene = certify::record_crash(blank, ending_, player_.bed());
    return with_evidence(std::move(blank), scene, player_.times().size());
  }
  const std::size_t before = unmet->step - conversation_.data();
  blank.verdict = Verdict::fail;
  blank.expected = fmt::format("line {}: {}", unmet->step->line, unmet->observation.expected);
  blank.seen = unmet->observation.seen;
  certify::Scene scene{.moment = player_.times()[before]};
  if (const script::Heard* effect = unmet->observation.evidence) {
    scene.effects = {effect->number};
    scene.effect_time = effect->time();
  }
  return with_evidence(std::move(blank), scene, before);
}

certify::Judgement Performance::with_evidence(report::CaseResult result, const certify::Scene& scene,
                                              std::size_t steps) {
  result.before.clear();
  result.sent.clear();
  const std::size_t first = steps - std::min(steps, most_steps_shown);
  if (first > 0) result.sent.push_back(fmt::format("({} earlier steps)", first));
  for (std::size_t i = first; i < steps; ++i)
    result.sent.push_back(
        fmt::format("{:>10}  {}", in_seconds(player_.times()[i]), to_string(conversation_[i])));
  result.protocol_seconds = seconds(summary_.protocol_time);
  certify::Judgement judgement{std::move(result)};
  certify::attach_evidence(judgement, scene, player_.bed());
  return judgement;
}

}  // namespace babelspec::explore
