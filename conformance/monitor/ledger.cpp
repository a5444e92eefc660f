#include "conformance/monitor/ledger.hpp"

#include <utility>

namespace babelspec::monitor {

// A router that answers or passes on a scripted neighbour's nonsense may repeat it. That is for the case
// that sent the nonsense to judge, so a general rule stays out of it.
bool Ledger::provoked(Rule rule) const {
  const auto others_broke = [&](Rule cause) { return broken_by_others_[static_cast<std::size_t>(cause)]; };
  switch (rule) {
    case Rule::destination_scope: return others_broke(Rule::source_scope);
    case Rule::ports:
    case Rule::valid_router_id:
    case Rule::seqno_request_prefix:
    case Rule::seqno_request_hop_count: return others_broke(rule);
    case Rule::wildcard_update: return others_broke(Rule::wildcard_request) || others_broke(rule);
    default: return false;
  }
}

Finding* Ledger::breach(Account& account, Rule rule) {
  const auto index = static_cast<std::size_t>(rule);
  if (!account.judged) broken_by_others_.set(index);
  if (!account.judged || provoked(rule)) return nullptr;
  Tally& tally = account.tallies[index];
  ++tally.exercised;
  if (++tally.broken > max_each_) return nullptr;
  if (findings_.size() >= max_findings_) {
    ++dropped_;
    return nullptr;
  }
  return &findings_.emplace_back(Finding{.rule = rule, .speaker = account.speaker});
}

std::vector<Finding> Ledger::take_findings() { return std::exchange(findings_, {}); }

Finding* Judge::fail(Rule rule, std::uint64_t earlier_frame) {
  found_fault_ = true;
  Finding* finding = ledger_.breach(account_, rule);
  if (finding == nullptr) return nullptr;
  finding->time = time_;
  if (earlier_frame != 0 && earlier_frame != frame_) finding->frames.push_back(earlier_frame);
  if (frame_ != 0) finding->frames.push_back(frame_);
  return finding;
}

}  // namespace babelspec::monitor
