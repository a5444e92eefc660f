#include "conformance/certify/certification.hpp"

#include <cmath>
#include <condition_variable>
#include <mutex>
#include <thread>

#include "conformance/testbed/interruption.hpp"
#include "support/files.hpp"
#include "support/seconds.hpp"

namespace babelspec::certify {
namespace {

using report::Verdict;
using script::Basic;
using WallClock = std::chrono::steady_clock;

constexpr auto checkpoint_interval = std::chrono::seconds(3);

class Certification {
 public:
  Certification(const Job& job, report::Report report)
      : job_(job), settings_(job.settings), queue_(job.plan.basics), report_(std::move(report)) {
    settings_.lacking = &lacking_;
    std::ranges::copy_if(job.plan.cases, std::back_inserter(queue_),
                         [&](const Entry* entry) { return std::ranges::count(job.plan.basics, entry) == 0; });
    finished_.resize(queue_.size());
    if (job.defect.empty()) return;
    if (job.plan.basics.empty() || !job.plan.basics.front()->is_basic(Basic::starts))
      throw Error("{}", job.defect);
    lacking_ = set_of(Basic::starts);
  }

  report::Report run() {
    {
      std::vector<std::jthread> workers;
      while (workers.size() < std::min<std::size_t>(job_.workers, finished_.size()))
        workers.emplace_back([this] { work(); });
    }
    if (needs_real_clock_) std::rethrow_exception(needs_real_clock_);
    return snapshot();
  }

 private:
  struct Finished {
    report::CaseResult result;
    script::Notebook notebook;
    double wall_seconds;
  };
  struct Breach {
    std::size_t case_index;
    report::CaseResult result;
  };

  // Cases do not wait for the basics to be judged before they start, only before they count.
  void work() {
    std::unique_lock lock(mutex_);
    try {
      while (next_ < finished_.size() && report_.error.empty() && !abandoned_) {
        const std::size_t index = next_++;
        const RuleSet watched = rules_unbroken_before(index);
        lock.unlock();
        CaseRun run = index == 0 && !job_.defect.empty()
                          ? CaseRun{{failure_to_start(*queue_[index], job_.defect)}}
                          : run_case(*queue_[index], job_.target, settings_, watched);
        lock.lock();
        basic_judged_.wait(lock, [&] { return abandoned_ || basics_judged_ >= basics_before(index, run); });
        if (abandoned_) return;
        apply_basics(index, run);
        keep(index, std::move(run));
      }
      return;
    } catch (const testbed::Interrupted&) {  // NOLINT(bugprone-empty-catch): the missing results say so.
    } catch (const testbed::NeedsRealClock&) {
      if (!lock.owns_lock()) lock.lock();
      needs_real_clock_ = std::current_exception();
    } catch (const std::exception& error) {
      if (!lock.owns_lock()) lock.lock();
      report_.error = error.what();
    }
    if (!lock.owns_lock()) lock.lock();
    abandoned_ = true;
    basic_judged_.notify_all();
  }

  // How many basics have to be judged before this run can be.
  std::size_t basics_before(std::size_t index, const CaseRun& run) const {
    if (index < job_.plan.basics.size()) return index;
    if (!run.result.ending.empty()) return job_.plan.basics.size();
    if (run.relied_on.empty()) return 0;
    const Basic last = std::ranges::max(run.relied_on);
    return std::ranges::count_if(job_.plan.basics, [&](auto* entry) { return entry->basic->basic <= last; });
  }

  // Voids a run that relied on a basic which failed. Takes note if the run is a basic's own.
  void apply_basics(std::size_t index, CaseRun& run) {
    const Entry& entry = *queue_[index];
    const bool is_basic = index < job_.plan.basics.size();
    const bool failed = run.result.verdict == Verdict::fail && !run.notebook.basic_shown;
    // A route that is neither installed nor passed on is one fault, not two.
    if (is_basic && failed && entry.is_basic(Basic::relays)) run.relied_on.push_back(Basic::learns);
    // So is a crash that a basic has already shown.
    if (const auto same = endings_.find(run.result.ending); same != endings_.end())
      run.relied_on.push_back(same->second);
    const auto lacking =
        std::ranges::find_if(run.relied_on, [&](Basic basic) { return blockers_.contains(basic); });
    const Entry* blocker = lacking != run.relied_on.end() ? blockers_.at(*lacking) : nullptr;
    if (blocker != nullptr) {
      run = {};
      run.result = blank_result(entry, Verdict::inconclusive);
      run.result.blocked_by = blocker->id;
      run.result.message =
          fmt::format("not run, since the target does not {} ({})", blocker->basic->name, blocker->id);
    }
    if (!is_basic) return;
    if (blocker != nullptr || failed) {
      blockers_[entry.basic->basic] = blocker != nullptr ? blocker : &entry;
      lacking_ |= set_of(entry.basic->basic);
      if (!run.result.ending.empty()) endings_[run.result.ending] = entry.basic->basic;
    }
    ++basics_judged_;
    basic_judged_.notify_all();
  }

  bool was_asked_for(std::size_t index) const {
    return index >= job_.plan.basics.size() || std::ranges::count(job_.plan.cases, queue_[index]) != 0;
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
    if (run.result.verdict > Verdict::pass && run.result.blocked_by.empty()) run.result.rerun = rerun;
    if (!was_asked_for(index)) {
      run.exercised.reset();
      run.breaches.clear();
    }
    exercised_ |= run.exercised;
    for (auto& [rule, breach] : run.breaches) {
      if (!rules_unbroken_before(index)[static_cast<std::size_t>(rule)]) continue;
      breach.result.rerun = rerun + " --only " + breach.result.id;
      save_capture(breach);
      breaches_[rule] = {index, std::move(breach.result)};
    }
    if ((!job_.plan.cases_are_stimulus && was_asked_for(index)) || is_failed_basic(index)) save_capture(run);
    if (job_.on_result && was_asked_for(index)) job_.on_result(run.result);
    finished_[index] = {std::move(run.result), std::move(run.notebook), run.wall_seconds};

    if (job_.on_checkpoint && report_.error.empty() &&
        WallClock::now() > last_checkpoint_ + checkpoint_interval) {
      job_.on_checkpoint(snapshot());
      last_checkpoint_ = WallClock::now();
    }
  }

  bool is_failed_basic(std::size_t index) const {
    return std::ranges::any_of(blockers_,
                               [&](const auto& blocker) { return blocker.second == queue_[index]; });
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

  bool blocks_any(const Entry& entry) const {
    for (std::size_t i = 0; i < finished_.size() && entry.basic != nullptr; ++i) {
      if (finished_[i] && finished_[i]->result.blocked_by == entry.id && was_asked_for(i)) return true;
    }
    return false;
  }

  report::Report snapshot() const {
    report::Report report = report_;
    std::map<const Entry*, report::CaseResult> results;  // Entries are in one array, so this sorts them.
    for (std::size_t i = 0; i < finished_.size(); ++i) {
      if (!finished_[i]) {
        report.interrupted = report.error.empty();
        continue;
      }
      const auto& [result, notebook, wall_seconds] = *finished_[i];
      if (was_asked_for(i)) report.protocol_seconds += result.protocol_seconds;
      // A case that could not be run leaves the rules with less to go on, so it is reported even as a
      // stimulus.
      const bool missed = result.verdict == Verdict::error || !result.blocked_by.empty();
      const bool wanted = was_asked_for(i) && (!job_.plan.cases_are_stimulus || missed);
      if (!wanted && !blocks_any(*queue_[i])) continue;
      results[queue_[i]] = result;
      report.timings.push_back({result.id, std::round(wall_seconds * 1000) / 1000});
      std::ranges::copy(notebook.measurements, std::back_inserter(report.measurements));
      std::ranges::copy(notebook.series, std::back_inserter(report.series));
    }
    for (const Entry* entry : job_.plan.rules) results[entry] = result_of_rule(*entry);
    for (auto& [entry, result] : results) report.cases.push_back(std::move(result));
    report.wall_seconds += seconds(WallClock::now() - start_);
    return report;
  }

  const Job& job_;
  RunSettings settings_;
  std::vector<const Entry*> queue_;  // The basics, then the other cases.
  std::atomic<script::BasicSet> lacking_ = 0;
  const WallClock::time_point start_ = WallClock::now();

  std::mutex mutex_;  // Guards all that follows.
  report::Report report_;
  std::size_t next_ = 0;
  std::vector<std::optional<Finished>> finished_;
  std::condition_variable basic_judged_;
  std::size_t basics_judged_ = 0;
  std::map<Basic, const Entry*> blockers_;  // For each that is lacking, the case whose failure is why.
  std::map<std::string, Basic> endings_;    // How the target crashed in those cases.
  bool abandoned_ = false;
  std::exception_ptr needs_real_clock_;
  RuleSet exercised_;
  std::map<monitor::Rule, Breach> breaches_;
  WallClock::time_point last_checkpoint_ = start_;
};

}  // namespace

report::Report certify(const Job& job, report::Report report) {
  return Certification(job, std::move(report)).run();
}

}  // namespace babelspec::certify
