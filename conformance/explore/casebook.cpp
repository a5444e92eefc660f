#include "conformance/explore/casebook.hpp"

#include "conformance/explore/conversation/file.hpp"
#include "support/files.hpp"
#include "support/seconds.hpp"

namespace babelspec::explore {
namespace {

using report::Verdict;

constexpr std::string_view conversation_suffix = ".babel";
constexpr std::string_view capture_suffix = ".pcapng";

// One that was not confirmed tells less than a warning.
int weight_of(const Specimen& specimen) { return specimen.result.verdict == Verdict::inconclusive ? 0 : 1; }

}  // namespace

// The first of a rule is named by its id alone.
std::string Casebook::name_of(std::size_t entry, std::size_t index) const {
  return fmt::format("{}{}{}", shelf_, entries()[entry].id, index == 0 ? "" : fmt::format(".{}", index + 1));
}

void Casebook::remove_leftovers() const {
  const auto remove = [&](std::size_t entry, std::size_t index) {
    std::error_code ignored;
    const std::string stem = (job_.folder / name_of(entry, index)).string();
    return std::filesystem::remove(stem + std::string(conversation_suffix), ignored) &&
           std::filesystem::remove(stem + std::string(capture_suffix), ignored);
  };
  for (std::size_t entry = 0; entry < entry_count && !job_.folder.empty(); ++entry) {
    for (std::size_t index = 0; remove(entry, index);) ++index;
  }
}

void Casebook::count(const Summary& summary) {
  exercised_ |= summary.exercised;
  conversations_ += summary.exercised.any() ? 1 : 0;
  protocol_time_ += summary.protocol_time;
}

report::CaseResult Casebook::keep(const Conversation& conversation, certify::Judgement judgement,
                                  const std::string& name) const {
  report::CaseResult& result = judgement.result;
  if (job_.folder.empty() || judgement.capture.empty()) return result;
  const std::string comment =
      fmt::format("{} {}: {} {}\nExpected: {}\nSaw: {}", job_.target.name, job_.target.version,
                  to_string(result.verdict), result.id, result.expected, result.seen);
  result.conversation = name + std::string(conversation_suffix);
  result.capture = name + std::string(capture_suffix);
  write_file(job_.folder / result.conversation, to_text(conversation, comment));
  write_file(job_.folder / result.capture, judgement.capture);
  if (job_.rerun) result.rerun = job_.rerun(job_.folder / result.conversation);
  return result;
}

void Casebook::add(const Conversation& conversation, const Breach& breach, certify::Judgement judgement) {
  auto& specimens = specimens_[breach.entry];
  specimens.push_back({conversation, breach,
                       keep(conversation, std::move(judgement), name_of(breach.entry, specimens.size()))});
}

std::size_t Casebook::failed_rules() const {
  return std::ranges::count_if(specimens_, [](const std::vector<Specimen>& some) {
    return std::ranges::any_of(some,
                               [](const Specimen& each) { return each.result.verdict == Verdict::fail; });
  });
}

report::CaseResult Casebook::result_of(std::size_t entry) const {
  const auto& specimens = specimens_[entry];
  if (specimens.empty()) {
    report::CaseResult result =
        certify::blank_result(entries()[entry], exercised_[entry] ? Verdict::pass : Verdict::skip);
    if (!exercised_[entry]) result.message = "no conversation gave the target occasion to break the rule";
    return result;
  }
  const Specimen& best = *std::ranges::min_element(specimens, {}, [](const Specimen& each) {
    return std::pair(-weight_of(each), each.conversation.size());
  });
  report::CaseResult result = best.result;
  for (const Specimen& other : specimens) {
    if (&other == &best || other.result.conversation.empty()) continue;
    result.hint += fmt::format("{}{}{}", result.hint.empty() ? "The rule is also broken by " : ", and by ",
                               other.result.conversation,
                               other.breach.shape.empty() ? "" : " (" + other.breach.shape + ")");
  }
  return result;
}

report::Report Casebook::completed(report::Report report) const {
  for (std::size_t entry = 0; entry < entry_count; ++entry)
    report.cases.emplace_back(result_of(entry)).monitor = true;
  std::ranges::sort(report.cases, {}, [](const report::CaseResult& each) {
    return std::pair(requirements::section_of(each.id), each.id);
  });
  report.conversations = conversations_;
  report.protocol_seconds = seconds(protocol_time_);
  return report;
}

}  // namespace babelspec::explore
