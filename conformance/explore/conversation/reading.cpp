#include <cctype>

#include "conformance/explore/conversation/coherence.hpp"
#include "conformance/explore/conversation/file.hpp"
#include "conformance/explore/conversation/grammar.hpp"
#include "support/error.hpp"
#include "support/files.hpp"
#include "support/format.hpp"
#include "support/text.hpp"

namespace babelspec::explore {
namespace {

using Words = std::vector<std::string>;

constexpr std::size_t longest_word = 64;
constexpr std::string_view optional_no = "[no]";
constexpr std::string_view name_letters = "abcdefghijklmnopqrstuvwxyz0123456789_-";

bool is_literal(std::string_view word) { return std::islower(static_cast<unsigned char>(word.front())) != 0; }

// A number and its unit become one word.
Words split(std::string_view text) {
  constexpr std::string_view units[] = {"h", "min", "s", "ms", "us"};
  Words words;
  for (const std::string_view word : words_of(text)) {
    if (word.size() > longest_word) throw Error("\"{}...\" is too long for a word", word.substr(0, 20));
    const bool after_number =
        !words.empty() && words.back().find_first_not_of("0123456789.") == std::string::npos;
    if (after_number && std::ranges::count(units, word) != 0) {
      words.back() += word;
    } else {
      words.emplace_back(word == "neighbor" && words.empty() ? "neighbour" : word);
    }
  }
  return words;
}

Error unknown_word(const std::string& word, std::vector<std::string_view> choices) {
  std::ranges::sort(choices);
  choices.erase(std::ranges::unique(choices).begin(), choices.end());
  if (choices.empty()) return {"\"{}\" is one word too many", word};
  const std::string list = fmt::format("{}", fmt::join(choices, ", "));
  if (word.empty()) return {"the step ends early. It goes on with one of: {}", list};
  if (const auto meant = nearest_word(word, choices))
    return {R"("{}" is not known here. Did you mean "{}"?)", word, *meant};
  return {"\"{}\" is not known here. These are: {}", word, list};
}

// How far the words follow a phrase's literals.
struct Fit {
  std::size_t literals = 0;
  std::size_t position = 0;
  std::string_view wanted;  // The literal that is not there. Empty if all are.
};

Fit fit(const Phrase& phrase, const Words& words) {
  Fit result;
  for (const std::string_view part : words_of(phrase.words)) {
    const std::string_view word =
        result.position < words.size() ? std::string_view(words[result.position]) : std::string_view();
    if (part == optional_no && word != "no") continue;
    const bool lacks_link = part == "LINK" && result.position == 0 && !word.starts_with("link");
    if (lacks_link || (is_literal(part) && word != part)) {
      result.wanted = lacks_link ? "link0" : part;
      break;
    }
    result.literals += is_literal(part) ? 1 : 0;
    ++result.position;
  }
  return result;
}

const Phrase& phrase_for(Subject subject, const Words& words) {
  const Phrase* best = nullptr;
  std::size_t most_literals = 0;
  std::map<std::size_t, std::vector<std::string_view>> wanted;  // By position.
  for (const Phrase& phrase : phrases()) {
    if (phrase.subject != subject) continue;
    const Fit found = fit(phrase, words);
    if (!found.wanted.empty()) {
      wanted[found.position].push_back(found.wanted);
    } else if (found.literals > most_literals) {
      best = &phrase;
      most_literals = found.literals;
    }
  }
  if (best != nullptr) return *best;
  const auto& [position, choices] = *wanted.rbegin();
  throw unknown_word(position < words.size() ? words[position] : "", choices);
}

void check_name(const std::string& name) {
  if (name.size() > 16 || !is_literal(name) || name.find_first_not_of(name_letters) != std::string::npos)
    throw Error("\"{}\" is no name: a letter, and up to 15 more letters or digits", name);
  if (name == "target" || name == "nobody") throw Error("a neighbour cannot be called \"{}\"", name);
}

class ClauseReader {
 public:
  ClauseReader(const Words& words, Step& step) : words_(words), step_(step) {}

  Clause read(const Phrase& phrase) {
    clause_.verb = phrase.verb;
    for (const std::string_view part : words_of(phrase.words)) {
      if (part == optional_no) {
        if (skip("no")) clause_.fields[Field::no] = 1;
      } else if (part == "NAME") {
        check_name(step_.neighbour = take("a name"));
      } else if (part == "PREFIX") {
        clause_.destination = {take_prefix()};
        if (skip("from")) clause_.destination->source = take_prefix();
      } else if (const FieldForm* form = placeholder(part)) {
        take_field(*form);
      } else {
        take(part);
      }
    }
    while (next_ < words_.size()) take_option(phrase);
    return clause_;
  }

 private:
  const std::string& take(std::string_view what) {
    if (next_ == words_.size()) throw Error("{} is missing after \"{}\"", what, words_.back());
    return words_[next_++];
  }

  bool skip(std::string_view word) {
    const bool there = next_ < words_.size() && words_[next_] == word;
    next_ += there ? 1 : 0;
    return there;
  }

  Prefix take_prefix() {
    const std::string& word = take("a prefix");
    if (const auto prefix = Prefix::parse(word)) return *prefix;
    throw Error("\"{}\" is no prefix. One looks like 2001:db8::/48, with no bit set beyond its length", word);
  }

  void take_field(const FieldForm& form) {
    const std::int64_t value = form.kind == FieldForm::Kind::flag ? 1 : parse_value(form, take("a value"));
    if (!clause_.fields.emplace(form.field, value).second) throw Error("\"{}\" is given twice", form.word);
  }

  void take_option(const Phrase& phrase) {
    std::vector<std::string_view> choices;
    for (const Field field : phrase.options) {
      if (skip(choices.emplace_back(form_of(field).word))) return take_field(form_of(field));
    }
    throw unknown_word(words_[next_], choices);
  }

  const Words& words_;
  Step& step_;
  Clause clause_;
  std::size_t next_ = 0;
};

Step read_step(std::string_view line) {
  Step step;
  Subject subject = Subject::script;
  if (const std::size_t colon = line.find(':'); colon != std::string_view::npos) {
    if (const Words before = split(line.substr(0, colon)); before.size() == 1) {
      subject = before[0] == "target" ? Subject::target : Subject::neighbour;
      if (subject == Subject::neighbour) check_name(step.neighbour = before[0]);
      line.remove_prefix(colon + 1);
    }
  }
  while (step.clauses.empty() || (!words_of(line).empty() && step.clauses.size() <= max_messages)) {
    const std::size_t end = std::min(line.find(';'), line.size());
    const Words words = split(line.substr(0, end));
    step.clauses.push_back(ClauseReader(words, step).read(phrase_for(subject, words)));
    line.remove_prefix(std::min(end + 1, line.size()));
  }
  return step;
}

// What editors, mail and web pages do to a file.
std::string normalised(std::string_view text) {
  constexpr std::pair<std::string_view, std::string_view> replacements[] = {
      {"\xef\xbb\xbf", ""}, {"\r\n", "\n"}, {"\r", "\n"}, {"\xc2\xa0", " "}};
  std::string result;
  while (!text.empty()) {
    const auto* found =
        std::ranges::find_if(replacements, [&](const auto& each) { return text.starts_with(each.first); });
    const bool plain = found == std::end(replacements);
    if (plain) result += static_cast<char>(std::tolower(static_cast<unsigned char>(text.front())));
    if (!plain) result += found->second;
    text.remove_prefix(plain ? 1 : found->first.size());
  }
  return result;
}

void check_version(const Words& words, bool first) {
  if (!first) throw Error("the version has to come first");
  if (words.size() == 2 && words[1] == std::to_string(format_version)) return;
  throw Error("this babelspec reads version {} of conversations. A later version needs a later babelspec",
              format_version);
}

}  // namespace

Conversation parse_conversation(std::string_view text, const std::string& file) {
  if (text.find('\0') != std::string_view::npos)
    throw Error("{}: this is not UTF-8 text. If it is UTF-16, save it as UTF-8", file);
  const std::string plain = normalised(text);
  Conversation conversation;
  Coherence coherence;
  int number = 0;
  for (std::string_view rest = plain; !rest.empty();) {
    const std::size_t end = std::min(rest.find('\n'), rest.size());
    std::string_view line = rest.substr(0, end);
    line = line.substr(0, line.find('#'));
    rest.remove_prefix(std::min(end + 1, rest.size()));
    ++number;
    try {
      const auto words = words_of(line);
      if (words.empty()) continue;
      if (words.front() == "version") {
        check_version(split(line), conversation.empty());
        continue;
      }
      conversation.push_back(read_step(line));
      conversation.back().line = number;
      coherence.add(conversation.back());
    } catch (const Error& error) {
      throw Error("{}:{}: {}", file, number, printable(error.what()));
    }
  }
  return conversation;
}

Conversation read_conversation(const std::filesystem::path& path) {
  const std::string text = read_file(path, max_file_octets);
  Conversation conversation = parse_conversation(text, path.string());
  // A router can go wrong with no step at all, and the file that says so has a version.
  if (conversation.empty() && normalised(text).find("\nversion ") == std::string::npos)
    throw Error("{}: the file holds no step", path.string());
  return conversation;
}

}  // namespace babelspec::explore
