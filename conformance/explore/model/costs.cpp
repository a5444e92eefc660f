// Appendix A of RFC 8966 and section 4 of RFC 9616: costs, and the choice between routes. None of this binds.

#include "conformance/explore/model/costs.hpp"

#include <cmath>

#include "conformance/explore/model/model.hpp"

namespace babelspec::explore {
namespace {

constexpr int lossless_etx = 256;
constexpr Duration timestamp_error = 2ms;

// The Rxcost of all of `ihus` that are in force during `span`, if they agree.
std::optional<int> steady_rxcost(const Words& ihus, Span span) {
  const Word* first = last_by(ihus, span.from);
  if (first == nullptr) return std::nullopt;
  const Metric cost = first->as<Ihu>().rxcost;
  const auto differs = [&](const Word* word) { return word->as<Ihu>().rxcost != cost; };
  return std::ranges::any_of(during(ihus, span), differs) ? std::nullopt : std::optional<int>(cost.value);
}

void check_cost(const Word& word, const Story& story, const Knowledge& knowledge, Findings& findings) {
  const auto& update = word.as<Update>();
  const Span span = around(word.time, knowledge.timing.patience() + knowledge.timing.lag(), 0s);
  std::optional<std::pair<const Offer*, CostRange>> unexplained;
  for (const Offer* offer : story.candidates(span)) {
    if (!offer->backs(update)) continue;
    const auto range = cost_range(*offer->neighbour, knowledge, span);
    if (!range) return;
    if (range->explains(update.metric.value - offer->distance.metric.value))
      return findings.exercise(range->most_penalty > 1 ? Rule::penalty_explained : Rule::cost_explained);
    unexplained = {offer, *range};
  }
  if (!unexplained) return;
  const auto& [offer, range] = *unexplained;
  const bool has_samples = offer->neighbour->rtts.size() > 1;
  const Word* given = last_by(offer->words, word.time);
  Finding finding{word.time,
                  fmt::format("the metric of {}, plus {} or by ETX {}", *given, range.txcost, range.etx),
                  to_string(word), &word, given};
  if (has_samples)
    finding.expected += fmt::format(", plus a penalty of {} to {}", range.least_penalty, range.most_penalty);
  findings.check(has_samples ? Rule::penalty_explained : Rule::cost_explained, false,
                 [&] { return finding; });
}

// Hysteresis may keep a dearer route for as long as it takes smoothed metrics to cross.
void check_choice(const Word& word, const Story& story, const Knowledge& knowledge, Findings& findings) {
  const auto& update = word.as<Update>();
  const Span span =
      around(word.time, 30 * std::max<Duration>(knowledge.timing.hello, 4s) + knowledge.timing.lag(), 0s);
  const auto candidates = story.candidates(span);
  if (candidates.size() < 2 || !story.is_calm(span) || story.is_often_filtered()) return;
  if (std::ranges::any_of(candidates,
                          [&](auto* offer) { return !cost_range(*offer->neighbour, knowledge, span); }))
    return;
  for (const Offer* offer : candidates) {
    const int metric = offer->distance.metric.value + cost_range(*offer->neighbour, knowledge, span)->high;
    if (metric > 0x7000) continue;
    findings.check(Rule::cheapest_route, update.metric.value < metric + clear_gain, [&] {
      const Word* given = last_by(offer->words, word.time);
      return Finding{word.time, fmt::format("a metric of {} at most, by the route of {}", metric, *given),
                     to_string(word), &word, given};
    });
  }
}

}  // namespace

bool CostRange::explains(int cost) const {
  const auto is_near = [&](int nominal, int slack) {
    return cost >= nominal + least_penalty - slack && cost <= nominal + most_penalty + slack;
  };
  return is_near(txcost, 0) || is_near(etx, 1 + etx / 32);
}

std::optional<CostRange> cost_range(const Adjacency& neighbour, const Knowledge& knowledge, Span span) {
  if (!neighbour.flawless.covers(span) || !neighbour.surely_up.covers(span)) return std::nullopt;
  const auto txcost = steady_rxcost(neighbour.ihus, span);
  if (!txcost) return std::nullopt;
  CostRange range{*txcost, std::max(*txcost, lossless_etx)};

  const auto& rtts = neighbour.rtts;
  const auto first = std::prev(std::ranges::upper_bound(rtts, span.from, {}, &RttBounds::time));
  const auto last = std::ranges::lower_bound(rtts, span.to, {}, &RttBounds::time);
  const Duration error = timestamp_error + knowledge.record.tolerance;
  if (last - rtts.begin() > 1) {
    const auto& curve = knowledge.record.curve;
    if (!curve) return std::nullopt;
    const Duration low = std::ranges::min_element(first, last, {}, &RttBounds::low)->low;
    const Duration high = std::ranges::max_element(first, last, {}, &RttBounds::high)->high;
    range.least_penalty = static_cast<int>(std::floor(curve->penalty_at(low - error)));
    range.most_penalty = static_cast<int>(std::ceil(curve->penalty_at(high + error)));
  }
  range.high = range.etx + range.etx / 32 + 1 + range.most_penalty;
  return range;
}

void check_costs(const Knowledge& knowledge, Findings& findings) {
  for (const auto& [destination, story] : knowledge.stories) {
    findings.turn_to(destination);
    for (const Word* word : story.updates) {
      if (!is_route(*word) || story.own.maybe.meets({dawn, word->time + 1us})) continue;
      check_cost(*word, story, knowledge, findings);
      check_choice(*word, story, knowledge, findings);
    }
  }
}

}  // namespace babelspec::explore
