#pragma once

#include <array>
#include <bitset>
#include <string>
#include <vector>

#include "conformance/monitor/packet.hpp"
#include "conformance/monitor/rules.hpp"

namespace babelspec::monitor {

struct Finding {
  Rule rule;
  Speaker speaker;
  std::vector<std::uint64_t> frames;  // The evidence, in order. The last one shows the breach, if one does.
  babel::Instant time;
  std::string seen;
};

// A rule passes only if it was exercised and never broken.
struct Tally {
  std::uint64_t exercised = 0;  // Times that it was judged, either way.
  std::uint64_t broken = 0;
};

// How one speaker has fared.
struct Account {
  Speaker speaker;
  bool judged = false;
  std::array<Tally, rule_count> tallies{};

  const Tally& operator[](Rule rule) const { return tallies[static_cast<std::size_t>(rule)]; }
};

// Keeps the findings, up to a limit. Breaches past it are still tallied.
class Ledger {
 public:
  Ledger(std::size_t max_findings, std::size_t max_per_speaker_and_rule)
      : max_findings_(max_findings), max_each_(max_per_speaker_and_rule) {}

  // Tallies a breach. Returns a finding to fill in, or null if none is to be kept.
  Finding* breach(Account& account, Rule rule);

  const std::vector<Finding>& findings() const { return findings_; }
  std::vector<Finding> take_findings();
  std::uint64_t dropped() const { return dropped_; }

 private:
  bool provoked(Rule rule) const;

  std::size_t max_findings_;
  std::size_t max_each_;
  std::vector<Finding> findings_;
  std::uint64_t dropped_ = 0;
  std::bitset<rule_count> broken_by_others_;
};

// Judges one speaker at one moment.
class Judge {
 public:
  // `frame` is 0 when it is silence that is being judged.
  Judge(Ledger& ledger, Account& account, std::uint64_t frame, babel::Instant time)
      : ledger_(ledger), account_(account), frame_(frame), time_(time) {}

  // `seen` returns the finding's text, and is called only if that is kept.
  template <typename Seen>
  void check(Rule rule, bool held, const Seen& seen, std::uint64_t earlier_frame = 0) {
    if (held) [[likely]] {
      pass(rule);
    } else if (Finding* finding = fail(rule, earlier_frame)) {
      finding->seen = seen();
    }
  }
  void pass(Rule rule) { ++account_.tallies[static_cast<std::size_t>(rule)].exercised; }

  // The same speaker at another moment.
  Judge about(std::uint64_t frame, babel::Instant time) const { return {ledger_, account_, frame, time}; }

  bool found_fault() const { return found_fault_; }

 private:
  Finding* fail(Rule rule, std::uint64_t earlier_frame);

  Ledger& ledger_;
  Account& account_;
  std::uint64_t frame_;
  babel::Instant time_;
  bool found_fault_ = false;
};

}  // namespace babelspec::monitor
