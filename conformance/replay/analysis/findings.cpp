#include "conformance/replay/analysis/findings.hpp"

#include <algorithm>

namespace babelspec::replay {

void FindingBook::add(const monitor::Finding& finding, babel::Duration when) {
  const std::pair key(finding.speaker, finding.rule);
  if (groups_.size() == max_groups_ && !groups_.contains(key)) {
    ++dropped_;
    return;
  }
  Breaches& group = groups_.try_emplace(key, Breaches{finding, when}).first->second;
  const std::uint64_t frame = finding.frames.back();
  if (!group.frames.empty() && group.frames.back() == frame) return;
  group.more_frames = group.frames.size() == Breaches::max_frames;
  if (!group.more_frames) group.frames.push_back(frame);
}

std::vector<Breaches> FindingBook::sorted(const monitor::Monitor& monitor) const {
  std::vector<Breaches> all;
  for (const monitor::Account& account : monitor.accounts()) {
    auto group = groups_.lower_bound({account.speaker, monitor::Rule{}});
    for (; group != groups_.end() && group->first.first == account.speaker; ++group) {
      all.emplace_back(group->second).count = account[group->first.second].broken;
    }
  }
  std::ranges::sort(all, {}, [](const Breaches& each) {
    return std::tuple(!each.is_failure(), each.frames.front(), each.first.rule, each.first.speaker);
  });
  return all;
}

}  // namespace babelspec::replay
