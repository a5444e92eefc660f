#include "conformance/certify/case_runner.hpp"

#include <atomic>
#include <ctime>

#include "conformance/certify/evidence.hpp"
#include "conformance/testbed/interruption.hpp"
#include "support/seconds.hpp"

namespace babelspec::certify {
namespace {

using report::Verdict;
using requirements::Level;
using script::Outcome;

// A case's run does not depend on which others are run, so it can be repeated alone.
script::BedOptions bed_options(const Entry& entry, const testbed::Target& target,
                               const RunSettings& settings) {
  std::uint64_t seed = settings.seed;
  for (const char c : entry.id) seed = babel::SeededRandom(seed + c).next();
  std::uint16_t salt = 1;
  if (target.cabled) {
    static std::atomic<std::uint16_t> next_salt = static_cast<std::uint16_t>(std::time(nullptr));
    salt = next_salt++;
  }
  return {settings.clock, seed, salt, settings.real_time_limit};
}

Level level_of_failure(const Entry& entry) {
  const auto is_must = [](const std::string& id) { return requirements::find(id)->level == Level::must; };
  return std::ranges::any_of(entry.requirements, is_must) ? Level::must : Level::rule;
}

// Plays a case and keeps what decided it.
class Performance {
 public:
  Performance(const Entry& entry, const testbed::Target& target, const RunSettings& settings)
      : entry_(entry), settings_(settings), bed_(target, bed_options(entry, target, settings)) {
    run_.result = blank_result(entry, Verdict::pass);
  }

  CaseRun give(RuleSet watched) {
    bool alive = false;
    try {
      play();
      alive = true;
    } catch (const testbed::Interrupted&) {
      throw;
    } catch (const testbed::TargetFailure& failure) {
      blame_target(failure);
    } catch (const std::exception& error) {
      run_.result = blank_result(entry_, Verdict::error);
      run_.result.message = error.what();
    }
    run_.result.protocol_seconds = seconds(bed_.now());
    finish(alive);

    const Verdict verdict = run_.result.verdict;
    if (verdict > Verdict::pass || (verdict == Verdict::pass && settings_.evidence == Evidence::always)) {
      attach_evidence(run_, frames_, moment_);
    }
    collect_breaches(watched);
    return std::move(run_);
  }

 private:
  void play() {
    try {
      entry_.script->run(bed_, run_.notebook);
      if (run_.notebook.checks == 0) throw Error("the case checked nothing");
    } catch (const Outcome& outcome) {
      record(outcome);
    }
    // A target that hangs on a stimulus would otherwise pass for ignoring it.
    if (run_.result.verdict != Verdict::skip) bed_.check_still_alive();
  }

  void record(const Outcome& outcome) {
    report::CaseResult& result = run_.result;
    const script::Observation& observation = outcome.observation;
    if (observation.evidence != nullptr) frames_ = {observation.evidence->number};
    moment_ = bed_.stimulus().time;
    if (outcome.kind == Outcome::skip) {
      result.verdict = Verdict::skip;
      result.message = observation.expected;
    } else if (outcome.kind == Outcome::inconclusive) {
      result.verdict = Verdict::inconclusive;
      result.message =
          fmt::format("a control did not work: expected {}; saw {}", observation.expected, observation.seen);
    } else {
      result.verdict = outcome.kind == Outcome::fail ? Verdict::fail : Verdict::warn;
      result.level = outcome.kind == Outcome::fail ? level_of_failure(entry_) : Level::should;
      result.expected = observation.expected;
      result.seen = observation.seen;
    }
  }

  void blame_target(const testbed::TargetFailure& failure) {
    report::CaseResult& result = run_.result = blank_result(entry_, Verdict::error);
    frames_.clear();
    moment_ = bed_.now();
    if (!bed_.started()) {
      result.message = fmt::format("the target did not start: it {}", failure.what());
      return;
    }
    run_.target_exited = dynamic_cast<const testbed::TargetExit*>(&failure) != nullptr;
    result.verdict = Verdict::fail;
    result.level = level_of_failure(entry_);
    result.expected = "the target to keep running";
    result.seen = fmt::format("at {} it {}", capture::in_seconds(moment_.time_since_epoch()), failure.what());
  }

  void finish(bool alive) {
    try {
      bed_.finish(alive);
      // NOLINTNEXTLINE(bugprone-empty-catch): the verdict stands, and the next case will say more.
    } catch (const Error&) {
    }
  }

  void attach_evidence(Judgement& judgement, std::span<const std::uint64_t> frames, babel::Instant moment) {
    if (settings_.evidence == Evidence::never) return;
    report::CaseResult& result = judgement.result;
    judgement.capture = capture_of(bed_, result.id, frames, result.explanation());
    if (result.verdict == Verdict::pass) return;
    result.timeline = timeline_of(bed_.trace(), frames, moment);
    const std::string log = bed_.log();
    result.log = log.substr(log.size() - std::min<std::size_t>(log.size(), 2000));
  }

  void collect_breaches(RuleSet watched) {
    for (const monitor::RuleInfo& rule : monitor::rules()) {
      run_.exercised[static_cast<std::size_t>(rule.rule)] = bed_.monitor().tally(rule.rule).exercised != 0;
    }
    for (const monitor::Finding& finding : bed_.monitor().findings()) {
      if (!watched[static_cast<std::size_t>(finding.rule)] || run_.breaches.contains(finding.rule)) continue;
      const monitor::RuleInfo& rule = monitor::info(finding.rule);
      const Entry& entry = *std::ranges::find(suite(), &rule, &Entry::rule);
      const bool binding = rule.level == monitor::Level::must;
      Judgement& breach = run_.breaches[finding.rule];
      breach.result = blank_result(entry, binding ? Verdict::fail : Verdict::warn);
      breach.result.level = binding ? level_of_failure(entry) : Level::should;
      breach.result.expected = rule.title;
      breach.result.seen = fmt::format(
          "{}at {}: {}", finding.frames.empty() ? "" : fmt::format("frame {} ", finding.frames.back()),
          capture::in_seconds(finding.time.time_since_epoch()), finding.seen);
      attach_evidence(breach, finding.frames, finding.time);
    }
  }

  const Entry& entry_;
  const RunSettings& settings_;
  script::Bed bed_;
  CaseRun run_;
  std::vector<std::uint64_t> frames_;
  babel::Instant moment_;
};

}  // namespace

report::CaseResult blank_result(const Entry& entry, Verdict verdict) {
  return {entry.id, entry.title, verdict, entry.rule != nullptr, entry.requirements};
}

CaseRun run_case(const Entry& entry, const testbed::Target& target, const RunSettings& settings,
                 RuleSet watched) {
  CaseRun first = Performance(entry, target, settings).give(watched);
  const bool bad_news = first.result.verdict > Verdict::pass || !first.breaches.empty();
  if (settings.clock == testbed::ClockKind::virtual_time || !bad_news) return first;

  // On the real clock a busy machine can make a good target look late, so bad news has to repeat.
  // What a single packet shows needs no second look, and a crash is never forgiven.
  CaseRun second = Performance(entry, target, settings).give(watched);
  auto breaches = std::move(first.breaches);
  std::erase_if(breaches, [&](const auto& breach) {
    return monitor::info(breach.first).needs == monitor::Vantage::complete &&
           !second.breaches.contains(breach.first);
  });
  const double seconds = first.result.protocol_seconds + second.result.protocol_seconds;
  const bool second_counts =
      !first.target_exited && (second.target_exited || second.result.verdict < first.result.verdict);
  CaseRun kept = std::move(second_counts ? second : first);
  kept.result.protocol_seconds = seconds;
  kept.breaches = std::move(breaches);
  return kept;
}

}  // namespace babelspec::certify
