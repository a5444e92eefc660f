#pragma once

#include <bitset>
#include <string>

#include "conformance/explore/model/knowledge.hpp"
#include "conformance/explore/model/rules.hpp"
#include "support/format.hpp"

namespace babelspec::explore {

struct Finding {
  Instant time;  // By when it was certain.
  std::string expected;
  std::string seen;
  const Word* effect = nullptr;
  const Word* stimulus = nullptr;
  // What sets it apart from other breaches of the rule, in a few words that hold no number.
  std::string_view shape;
};

// Keeps the first finding of each rule, shape and destination.
class Findings {
 public:
  struct Kept {
    Rule rule;
    std::optional<Destination> about;
    Finding finding;
  };

  // Findings are about this destination until another is named.
  void turn_to(std::optional<Destination> destination) { about_ = destination; }

  // `make` returns a Finding, and is called only if the rule did not hold.
  bool check(Rule rule, bool held, const auto& make) {
    exercise(rule);
    if (!held) keep(rule, make());
    return held;
  }
  // The target had occasion to break the rule.
  void exercise(Rule rule) { exercised_.set(static_cast<std::size_t>(rule)); }

  // Once a binding rule has broken, whatever else is found about that destination may only follow from it.
  void drop_consequences();

  // The earliest first, once consequences have been dropped.
  const std::vector<Kept>& kept() const { return kept_; }
  const std::bitset<rule_count>& exercised() const { return exercised_; }

 private:
  void keep(Rule rule, Finding finding);

  std::vector<Kept> kept_;
  std::bitset<rule_count> exercised_;
  std::optional<Destination> about_;
};

// Such as "frame 41 at 12.204 s, on link0: Hello(...)".
std::string to_string(const Word& word);
std::string in_seconds(Instant time);
// Such as "from 12 s to 48 s".
std::string to_string(Span span);

}  // namespace babelspec::explore
