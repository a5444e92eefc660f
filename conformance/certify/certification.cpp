#include "conformance/certify/certification.hpp"

#include <mutex>
#include <thread>

#include "conformance/testbed/interruption.hpp"
#include "support/files.hpp"
#include "support/seconds.hpp"

namespace babelspec::certify {
namespace {

using report::Verdict;
using WallClock = std::chrono::steady_clock;

constexpr auto checkpoint_interval = std::chrono::seconds(3);

class Certification {
 public:
  Certification(const Job& job, report::Report report)
      : job_(job), report_(std::move(report)), finished_(job.plan.cases.size()) {}

  report::Report run() {
    {
      std::vector<std::jthread> workers;
      while (workers.size() < std::min<std::size_t>(job_.workers, finished_.size()))
        workers.emplace_back([this] { work(); });
    }
    return snapshot();
  }

 private:
  struct Finished {
    report::CaseResult result;
    script::Notebook notebook;
  };
  struct Breach {
    std::size_t case_index;
    report::CaseResult result;
  };

  void work() {
    std::unique_lock lock(mutex_);
    try {
      while (next_ < finished_.size() && report_.error.empty()) {
        const std::size_t index = next_++;
        const RuleSet watched = rules_unbroken_before(index);
        lock.unlock();
        CaseRun run = run_case(*job_.plan.cases[index], job_.target, job_.settings, watched);
        lock.lock();
        keep(index, std::move(run));
      }
    } catch (const testbed::Interrupted&) {  // NOLINT(bugprone-empty-catch): the missing results say so.
    } catch (const std::exception& error) {
      if (!lock.owns_lock()) lock.lock();
      report_.error = error.what();
    }
  }

  // A rule's report shows its breach in the earliest case, whichever worker finishes first.
  RuleSet rules_unbroken_before(std::size_t index) const {
    RuleSet rules;
    for (const Entry* entry : job_.plan.rules) {
      const auto known = breaches_.find(entry->rule->rule);
      rules[static_cast<std::size_t>(entry->rule->rule)] =
          known == breaches_.end() || known->second.case_index > index;
    }
    return rules;
  }

  void keep(std::size_t index, CaseRun run) {
    const std::string rerun = job_.command + " --only " + run.result.id;
    if (run.result.verdict > Verdict::pass) run.result.rerun = rerun;
    exercised_ |= run.exercised;
    for (auto& [rule, breach] : run.breaches) {
      if (!rules_unbroken_before(index)[static_cast<std::size_t>(rule)]) continue;
      breach.result.rerun = rerun + " --only " + breach.result.id;
      save_capture(breach);
      breaches_[rule] = {index, std::move(breach.result)};
    }
    if (!job_.plan.cases_are_stimulus) save_capture(run);
    if (job_.on_result) job_.on_result(run.result);
    finished_[index] = {std::move(run.result), std::move(run.notebook)};

    if (job_.on_checkpoint && report_.error.empty() &&
        WallClock::now() > last_checkpoint_ + checkpoint_interval) {
      job_.on_checkpoint(snapshot());
      last_checkpoint_ = WallClock::now();
    }
  }

  // The verdict is kept even if its capture cannot be.
  void save_capture(Judgement& judgement) {
    if (job_.folder.empty()) return;
    const std::string name = judgement.result.id + ".pcapng";
    try {
      std::error_code ignored;
      // An earlier run's would mislead.
      if (judgement.capture.empty()) return void(std::filesystem::remove(job_.folder / name, ignored));
      write_file(job_.folder / name, judgement.capture);
      judgement.result.capture = name;
    } catch (const Error& error) {
      report_.error = error.what();
    }
  }

  report::CaseResult result_of_rule(const Entry& entry) const {
    if (const auto breach = breaches_.find(entry.rule->rule); breach != breaches_.end())
      return breach->second.result;
    if (exercised_[static_cast<std::size_t>(entry.rule->rule)]) return blank_result(entry, Verdict::pass);
    report::CaseResult result = blank_result(entry, Verdict::skip);
    result.message = "the target sent nothing that the rule applies to";
    return result;
  }

  report::Report snapshot() const {
    report::Report report = report_;
    std::map<const Entry*, report::CaseResult> results;  // Entries are in one array, so this sorts them.
    for (std::size_t i = 0; i < finished_.size(); ++i) {
      if (!finished_[i]) {
        report.interrupted = report.error.empty();
        continue;
      }
      const auto& [result, notebook] = *finished_[i];
      report.protocol_seconds += result.protocol_seconds;
      // A case that could not be run leaves the rules with less to go on, so it is reported even as a
      // stimulus.
      if (job_.plan.cases_are_stimulus && result.verdict != Verdict::error) continue;
      results[job_.plan.cases[i]] = result;
      std::ranges::copy(notebook.measurements, std::back_inserter(report.measurements));
      std::ranges::copy(notebook.series, std::back_inserter(report.series));
    }
    for (const Entry* entry : job_.plan.rules) results[entry] = result_of_rule(*entry);
    for (auto& [entry, result] : results) report.cases.push_back(std::move(result));
    report.wall_seconds += seconds(WallClock::now() - start_);
    return report;
  }

  const Job& job_;
  const WallClock::time_point start_ = WallClock::now();

  std::mutex mutex_;  // Guards all that follows.
  report::Report report_;
  std::size_t next_ = 0;
  std::vector<std::optional<Finished>> finished_;
  RuleSet exercised_;
  std::map<monitor::Rule, Breach> breaches_;
  WallClock::time_point last_checkpoint_ = start_;
};

}  // namespace

report::Report certify(const Job& job, report::Report report) {
  return Certification(job, std::move(report)).run();
}

}  // namespace babelspec::certify
