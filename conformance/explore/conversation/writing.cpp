#include "conformance/explore/conversation/file.hpp"
#include "conformance/explore/conversation/grammar.hpp"
#include "support/format.hpp"
#include "support/text.hpp"

namespace babelspec::explore {
namespace {

std::string clause_text(const Clause& clause, const std::string& neighbour) {
  const Phrase& phrase = phrase_of(clause.verb);
  std::vector<std::string> words;
  for (const std::string_view part : words_of(phrase.words)) {
    if (part == "[no]") {
      if (clause.has(Field::no)) words.emplace_back("no");
    } else if (part == "NAME") {
      words.push_back(neighbour);
    } else if (part == "PREFIX") {
      words.push_back(to_string(clause.destination.value()));
    } else if (const FieldForm* form = placeholder(part)) {
      words.push_back(print_value(*form, clause.get(form->field)));
    } else {
      words.emplace_back(part);
    }
  }
  for (const Field field : phrase.options) {
    if (!clause.has(field)) continue;
    const FieldForm& form = form_of(field);
    words.emplace_back(form.word);
    if (form.kind != FieldForm::Kind::flag) words.push_back(print_value(form, clause.get(field)));
  }
  return fmt::format("{}", fmt::join(words, " "));
}

}  // namespace

std::string to_string(const Step& step) {
  std::vector<std::string> clauses;
  clauses.reserve(step.clauses.size());
  for (const Clause& clause : step.clauses) clauses.push_back(clause_text(clause, step.neighbour));
  const Subject subject = phrase_of(step.verb()).subject;
  const std::string lead = subject == Subject::script   ? ""
                           : subject == Subject::target ? "target: "
                                                        : step.neighbour + ": ";
  return fmt::format("{}{}", lead, fmt::join(clauses, "; "));
}

std::string to_text(const Conversation& conversation, std::string_view comment) {
  std::string text;
  for (const char c : printable(comment)) {
    if (text.empty() || text.back() == '\n') text += "# ";
    text += c;
  }
  if (!text.empty() && text.back() != '\n') text += '\n';
  text += fmt::format("version {}\n", format_version);
  for (const Step& step : conversation) text += to_string(step) + '\n';
  return text;
}

}  // namespace babelspec::explore
