#include "conformance/certify/case_runner.hpp"

#include <atomic>
#include <ctime>

#include "conformance/certify/evidence.hpp"
#include "conformance/certify/finding.hpp"
#include "conformance/testbed/interruption.hpp"
#include "support/seconds.hpp"

namespace babelspec::certify {
namespace {

using report::Verdict;
using requirements::Requirement;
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
  // The cases of RFC 9616 choose for themselves which neighbours send timestamps.
  const bool own_mode = settings.mode == script::Mode::timestamps && entry.id.starts_with("rfc9616/");
  return {settings.clock,
          seed,
          salt,
          settings.real_time_limit,
          settings.lacking,
          entry.basic != nullptr ? std::optional(entry.basic->basic) : std::nullopt,
          own_mode ? std::nullopt : settings.mode};
}

std::vector<const Requirement*> covered_by(const Entry& entry) {
  std::vector<const Requirement*> covered;
  std::ranges::transform(entry.requirements, std::back_inserter(covered), requirements::find);
  return covered;
}

// Plays a case and keeps what decided it.
class Performance {
 public:
  Performance(const Entry& entry, const testbed::Target& target, const RunSettings& settings)
      : entry_(entry), settings_(settings), bed_(target, bed_options(entry, target, settings)) {
    run_.result = blank_result(entry, Verdict::pass);
    run_.notebook.covered = covered_by(entry);
  }

  CaseRun give(RuleSet watched) {
    bool alive = false;
    try {
      play();
      alive = true;
    } catch (const testbed::Interrupted&) {
      throw;
    } catch (const testbed::NeedsRealClock&) {
      throw;
    } catch (const script::Blocked&) {
      run_.result = blank_result(entry_, Verdict::inconclusive);
    } catch (const testbed::TargetFailure& failure) {
      blame_target(failure);
    } catch (const std::exception& error) {
      run_.result = blank_result(entry_, Verdict::error);
      run_.result.message = error.what();
    }
    run_.result.protocol_seconds = seconds(bed_.now());
    run_.relied_on = bed_.relied_on();
    finish(alive);

    const Verdict verdict = run_.result.verdict;
    if (verdict > Verdict::pass || (verdict == Verdict::pass && settings_.evidence == Evidence::always)) {
      attach_evidence(run_, scene_);
    }
    collect_breaches(watched);
    run_.wall_seconds = seconds(std::chrono::steady_clock::now() - start_);
    return std::move(run_);
  }

 private:
  void play() {
    try {
      entry_.script->run(bed_, run_.notebook);
      if (run_.notebook.checks == 0) throw Error("the case checked nothing");
    } catch (const Outcome& outcome) {
      scene_ = record_outcome(run_.result, outcome, bed_);
    }
    // A target that hangs on a stimulus would otherwise pass for ignoring it.
    if (run_.result.verdict != Verdict::skip) bed_.check_still_alive();
  }

  void blame_target(const testbed::TargetFailure& failure) {
    run_.result = blank_result(entry_, Verdict::error);
    if (!bed_.started()) {
      run_.result.message = fmt::format("the target did not start: it {}", failure.what());
      if (entry_.is_basic(script::Basic::starts))
        run_.result = failure_to_start(entry_, fmt::format("it {}", failure.what()));
      scene_ = {.moment = bed_.now()};
      return;
    }
    run_.target_exited = dynamic_cast<const testbed::TargetExit*>(&failure) != nullptr;
    run_.notebook.basic_shown = false;
    scene_ = record_crash(run_.result, failure.what(), bed_);
  }

  void finish(bool alive) {
    try {
      bed_.finish(alive);
      // NOLINTNEXTLINE(bugprone-empty-catch): the verdict stands, and the next case will say more.
    } catch (const Error&) {
    }
  }

  void attach_evidence(Judgement& judgement, const Scene& scene) {
    if (settings_.evidence != Evidence::never) certify::attach_evidence(judgement, scene, bed_);
  }

  void collect_breaches(RuleSet watched) {
    for (const monitor::RuleInfo& rule : monitor::rules()) {
      run_.exercised[static_cast<std::size_t>(rule.rule)] = bed_.monitor().tally(rule.rule).exercised != 0;
    }
    for (const monitor::Finding& finding : bed_.monitor().findings()) {
      if (!watched[static_cast<std::size_t>(finding.rule)] || run_.breaches.contains(finding.rule)) continue;
      const monitor::RuleInfo& rule = monitor::info(finding.rule);
      const Entry& entry = *std::ranges::find(suite(), &rule, &Entry::rule);
      Judgement& breach = run_.breaches[finding.rule];
      breach.result = blank_result(entry, Verdict::fail);
      attach_evidence(breach, record_breach(breach.result, finding, covered_by(entry), bed_));
    }
  }

  const Entry& entry_;
  const RunSettings& settings_;
  script::Bed bed_;
  CaseRun run_;
  Scene scene_;
  const std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace

report::CaseResult blank_result(const Entry& entry, Verdict verdict) {
  report::CaseResult result{entry.id, entry.title, verdict, entry.rule != nullptr, entry.requirements};
  if (entry.basic != nullptr) result.basic = entry.basic->name;
  return result;
}

report::CaseResult failure_to_start(const Entry& entry, const std::string& defect) {
  report::CaseResult result = blank_result(entry, Verdict::fail);
  blame(result, *covered_by(entry).front(), true);
  result.expected = "the target to keep running, and to send a packet on each link";
  result.seen = "that " + defect;
  result.hint = "Check the start script in its target file. If it only needs longer, set startup there";
  return result;
}

script::Journal::Steps steps_of(const Entry& entry) {
  const testbed::Target target = testbed::reference_target();
  script::Bed bed(target, bed_options(entry, target, {}));
  script::Notebook notebook{.covered = covered_by(entry)};
  bed.journal().start_telling();
  try {
    entry.script->run(bed, notebook);
  } catch (const Outcome& outcome) {
    bed.journal().tell("With the reference, the case ends here: " + outcome.observation.expected);
  }
  return bed.journal().steps();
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
  const double wall_seconds = first.wall_seconds + second.wall_seconds;
  CaseRun kept = std::move(second_counts ? second : first);
  kept.result.protocol_seconds = seconds;
  kept.wall_seconds = wall_seconds;
  kept.breaches = std::move(breaches);
  return kept;
}

}  // namespace babelspec::certify
