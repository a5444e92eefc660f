#pragma once

// The rules of RFC 8966 and RFC 9616, read from data/*.toml. An entry there looks like this:
//
//   ["8966-3.3-ack-unicast"]          RFC, section and a slug. An id never changes.
//   level = "must"
//   occurrences = ["3.3", "4.6.4"]    The section of each MUST (or SHOULD) that the entry stands for.
//   text = "..."                      Our paraphrase.
//   unobservable = "..."              Only if no case can exist: why.
//
// A keyword that the RFC repeats is listed with the rule's one entry. When a keyword governs several rules,
// the first of them lists it. RECOMMENDED is not counted, nor are the keywords' definitions.

#include <compare>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace babelspec::requirements {

enum class Level {
  must,
  should,  // Also RECOMMENDED.
  rule,    // Binding, but stated without a keyword.
};

std::string_view to_string(Level level);  // "must", "should" or "rule".
std::optional<Level> parse_level(std::string_view text);

// A place in an RFC. Places sort as on a contents page: 3.2 before 3.10 before Appendix A.
struct Section {
  int rfc = 0;
  std::string number;  // "3.8.1.2" or "A.1"; empty for the RFC as a whole.

  bool operator==(const Section&) const = default;
  std::strong_ordering operator<=>(const Section& other) const;

  std::string_view title() const;        // Empty if the section is unknown.
  std::vector<Section> lineage() const;  // The RFC, each enclosing section, and this one.
};

std::string to_string(const Section& section);  // "RFC 8966 section 4.4", "RFC 8966 appendix B".

// The section that a case id (rfc8966/4.4/slug) or a requirement id (8966-4.4-slug) names.
std::optional<Section> section_of(std::string_view id);

struct Requirement {
  std::string id;
  Section section;
  Level level = Level::rule;
  std::string text;
  std::vector<std::string> occurrences;
  std::string unobservable;  // Why it cannot be seen from outside; empty if it can.
};

std::span<const Requirement> catalogue();  // In the RFCs' order.
const Requirement* find(std::string_view id);

}  // namespace babelspec::requirements
