#pragma once

// What many conversations have shown, by rule: the entries of a report, and the files behind them.

#include <filesystem>

#include "conformance/explore/performance.hpp"

namespace babelspec::explore {

// What explore and play have in common.
struct Job {
  Target target;
  ClockKind clock = ClockKind::virtual_time;
  unsigned workers = 1;
  std::filesystem::path folder;  // For conversations and captures. If it is empty, none is written.
  // The command that plays a file again.
  std::function<std::string(const std::filesystem::path&)> rerun;
  // How many conversations are done, how many rules have failed, and what is under way. Any thread calls it.
  std::function<void(std::size_t, std::size_t, std::string_view)> on_progress;
};

// A conversation that breaks a rule.
struct Specimen {
  Conversation conversation;
  Breach breach;
  report::CaseResult result;
};

class Casebook {
 public:
  // `shelf` goes before the names of the files.
  explicit Casebook(const Job& job, std::string shelf = "") : job_(job), shelf_(std::move(shelf)) {}

  // What an earlier run has left would mislead.
  void remove_leftovers() const;

  void count(const Summary& summary);
  // Writes the conversation and its capture. Threads may call this side by side for different rules.
  void add(const Conversation& conversation, const Breach& breach, certify::Judgement judgement);
  // The same for a result that is no rule's.
  report::CaseResult keep(const Conversation& conversation, certify::Judgement judgement,
                          const std::string& name) const;

  const std::vector<Specimen>& specimens(std::size_t entry) const { return specimens_[entry]; }
  std::size_t failed_rules() const;
  // Adds an entry for each rule, and the totals.
  report::Report completed(report::Report report) const;

 private:
  std::string name_of(std::size_t entry, std::size_t index) const;
  report::CaseResult result_of(std::size_t entry) const;

  const Job& job_;
  const std::string shelf_;
  std::vector<std::vector<Specimen>> specimens_{entry_count};
  std::bitset<entry_count> exercised_;
  std::uint64_t conversations_ = 0;
  Duration protocol_time_{};
};

}  // namespace babelspec::explore
