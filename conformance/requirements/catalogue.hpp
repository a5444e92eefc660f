#pragma once

// The rules of RFC 8966 and its extensions, read from data/*.toml. An entry there looks like this:
//
//   ["8966-3.3-ack-unicast"]          RFC, section and a slug. An id never changes.
//   level = "must"
//   impact = "none"                   What a network suffers when a router breaks the rule.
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
  advice,  // An example or a recommendation in an appendix.
};

std::string_view to_string(Level level);  // "must", "should", "rule" or "advice".
std::optional<Level> parse_level(std::string_view text);

inline bool binds(Level level) { return level == Level::must || level == Level::rule; }

// From the worst to the least. It is what follows among routers that exist, not what could be contrived.
enum class Impact {
  crash,
  loop,
  lost_route,  // A destination cannot be reached, or its packets take a dead path.
  lost_link,   // A working neighbour counts as down.
  none,        // At most more traffic, slower convergence or a dearer path.
};

std::string_view to_string(Impact impact);  // "crash", "loop", "lost-route", "lost-link" or "none".
std::optional<Impact> parse_impact(std::string_view text);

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
  Impact impact = Impact::none;
  std::string text;
  std::vector<std::string> occurrences;
  std::string unobservable;  // Why it cannot be seen from outside; empty if it can.
};

std::span<const Requirement> catalogue();  // In the RFCs' order.
const Requirement* find(std::string_view id);

// The one of `covered` that a check is about, unless it names another: for a binding check the first MUST or
// else the first rule, and for any other the first SHOULD or advice. Null if there is none.
const Requirement* foremost(std::span<const Requirement* const> covered, bool binding);

}  // namespace babelspec::requirements
