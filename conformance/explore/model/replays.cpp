// Section 4.3 of RFC 8967, with the leeway of RFC 9467.

#include <set>

#include "conformance/explore/model/record.hpp"

namespace babelspec::explore {

void remove_replays(Record& record) {
  std::set<std::uint64_t> replays;
  for (Record::Neighbour& neighbour : record.neighbours) {
    std::map<Bytes, std::set<std::uint32_t>> counters;  // By Index.
    Bytes latest;
    for (const Word& word : record.given) {
      const auto* pc = word.is<PacketCounter>();
      if (pc == nullptr || word.link != neighbour.link || word.source != neighbour.address) continue;
      const Bytes index(pc->index.begin(), pc->index.end());
      const bool old_index = counters.contains(index) && index != latest;
      if (!old_index) latest = index;
      std::set<std::uint32_t>& seen = counters[index];
      if (!seen.insert(pc->counter).second) {
        replays.insert(word.frame);
      } else if (old_index || pc->counter != *seen.rbegin()) {
        neighbour.overtaken.add(moment(word.time));
      }
    }
  }
  std::erase_if(record.given, [&](const Word& word) { return replays.contains(word.frame); });
}

}  // namespace babelspec::explore
