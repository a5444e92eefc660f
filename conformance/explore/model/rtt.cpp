// Sections 3.2 and 4.1 of RFC 9616: what a neighbour's samples can add up to.

#include "conformance/explore/model/adjacency.hpp"

namespace babelspec::explore {
namespace {

// A sample that is older may be refused, and an average that has had none for this long may be dropped.
constexpr Duration surely_fresh = 1min;

// An average forgets at least this fast. The RFC's slowest keeps nine tenths.
Duration faded(Duration average, Duration sample) { return (average * 19 + sample) / 20; }

}  // namespace

std::vector<RttBounds> rtt_bounds(const Adjacency& neighbour, const Record& record) {
  std::map<std::uint32_t, Instant> stamped;  // When the target sent each timestamp.
  for (const Word& word : record.said) {
    if (word.is<Hello>() && word.as<Hello>().timestamp && word.link == neighbour.link)
      stamped.emplace(word.as<Hello>().timestamp->value, word.time);
  }
  std::vector<RttBounds> result{{dawn, 0s, 0s}};
  const Word* hello = nullptr;
  Instant last_sure = dawn;
  for (const Word* word : neighbour.given) {
    if (word->is<Hello>() && word->as<Hello>().timestamp) hello = word;
    if (!word->is<Ihu>() || !word->as<Ihu>().echo || hello == nullptr || hello->frame != word->frame)
      continue;
    const Echo echo = *word->as<Ihu>().echo;
    const auto sent = stamped.find(echo.origin.value);
    if (sent == stamped.end()) continue;
    const Duration sample = word->time - sent->second - (*hello->as<Hello>().timestamp - echo.receive);

    RttBounds next = result.back();
    next.time = word->time;
    const Span* run = neighbour.regular.find(word->time);
    const bool sure = run != nullptr && run->from < sent->second && word->time - sent->second < surely_fresh;
    const bool continues = sure && last_sure >= run->from && word->time - last_sure < surely_fresh;
    if (continues) {
      next.low = std::min(sample, faded(next.low, sample));
      next.high = std::max(sample, faded(next.high, sample));
    } else {
      // The average may start afresh, and some routers are wary enough to double their first sample.
      next = {word->time, 0s, std::max(next.high, 2 * sample)};
      result.back().low = 0s;
    }
    if (sure) last_sure = word->time;
    result.push_back(next);
  }
  if (record.end - result.back().time > surely_fresh) result.back().low = 0s;
  return result;
}

}  // namespace babelspec::explore
