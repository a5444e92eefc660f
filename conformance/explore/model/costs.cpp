// Appendix A of RFC 8966 and section 4 of RFC 9616: costs, and the choice between routes.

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

// Follows the Updates for one destination, in order.
class Costing {
 public:
  Costing(const Story& story, const Knowledge& knowledge, Findings& findings)
      : story_(story), knowledge_(knowledge), findings_(findings) {}

  void check(const Word& word) {
    const auto& update = word.as<Update>();
    const Span lately = around(word.time, knowledge_.timing.patience() + knowledge_.timing.lag(), 0s);
    std::optional<std::pair<const Offer*, CostRange>> unexplained;
    for (const Offer* offer : story_.candidates(lately)) {
      if (!offer->backs(update)) continue;
      const Span span{std::max(lately.from, first_word_of(*offer->neighbour)), lately.to};
      const auto range = cost_range(*offer->neighbour, knowledge_, span);
      if (!range) return;
      const int cost = update.metric.value - offer->distance.metric.value;
      if (range->explains(cost)) {
        const bool certain =
            story_.candidates(lately).size() == 1 && (cost == range->txcost || cost == range->etx);
        if (certain && range->most_penalty == 0) precedents_[offer->neighbour] = {word.time, cost};
        return findings_.exercise(range->most_penalty == 0 ? Rule::cost_explained : Rule::penalty_explained);
      }
      unexplained = {offer, *range};
    }
    if (unexplained && !blames_void_offer(word)) report(word, *unexplained->first, unexplained->second);
  }

 private:
  struct Precedent {
    Instant time;
    int cost = 0;
  };

  Instant first_word_of(const Adjacency& neighbour) const {
    return (*std::ranges::find_if(story_.given, [&](const Word* word) { return neighbour.sent(*word); }))
        ->time;
  }

  // Any smaller metric backs an Update. But the link has not changed since its cost was seen, and that cost
  // and an offer that is void give this metric exactly.
  bool blames_void_offer(const Word& word) {
    const auto& update = word.as<Update>();
    const Span lately = around(word.time, knowledge_.timing.lag(), 0s);
    for (const Offer& offer : story_.offers) {
      const auto precedent = precedents_.find(offer.neighbour);
      const Word* given = last_by(offer.words, word.time);
      if (precedent == precedents_.end() || given == nullptr || !offer.backs(update) ||
          offer.maybe_usable.meets(lately) ||
          update.metric.value != offer.distance.metric.value + precedent->second.cost)
        continue;
      const auto range = cost_range(*offer.neighbour, knowledge_, {precedent->second.time, lately.to});
      if (!range || range->most_penalty != 0) continue;
      const bool unfeasible = offer.maybe_alive.meets(lately);
      const auto is_twin = [&](const Offer& other) {
        return other.distance == offer.distance && other.maybe_alive.meets(lately);
      };
      if (!unfeasible && std::ranges::any_of(story_.offers, is_twin)) continue;
      findings_.check(unfeasible ? Rule::route_feasible : Rule::replaced_route_dropped, false, [&] {
        return Finding{word.time,
                       fmt::format("no use of {}, which is {}. The link costs {}", *given,
                                   unfeasible ? "unfeasible" : "out of date", precedent->second.cost),
                       to_string(word),
                       &word,
                       given,
                       "going by the cost"};
      });
      return true;
    }
    return false;
  }

  void report(const Word& word, const Offer& offer, const CostRange& range) {
    const bool has_samples = offer.neighbour->rtts.size() > 1;
    const Word* given = last_by(offer.words, word.time);
    Finding finding{word.time,
                    fmt::format("the metric of {}, plus {} or by ETX {}", *given, range.txcost, range.etx),
                    to_string(word), &word, given};
    if (has_samples)
      finding.expected +=
          fmt::format(", plus a penalty of {} to {}", range.least_penalty, range.most_penalty);
    findings_.check(has_samples ? Rule::penalty_explained : Rule::cost_explained, false,
                    [&] { return finding; });
  }

  const Story& story_;
  const Knowledge& knowledge_;
  Findings& findings_;
  std::map<const Adjacency*, Precedent> precedents_;
};

// Hysteresis may keep a dearer route for as long as it takes smoothed metrics to cross.
void check_choice(const Word& word, const Story& story, const Knowledge& knowledge, Findings& findings) {
  const auto& update = word.as<Update>();
  const Span span =
      around(word.time, 30 * std::max<Duration>(knowledge.timing.hello, 4s) + knowledge.timing.lag(), 0s);
  const auto candidates = story.candidates(span);
  if (candidates.size() < 2 || !story.is_calm(span) || story.is_often_filtered()) return;
  std::map<const Offer*, CostRange> ranges;
  int wavering = 0;
  bool by_etx = false;
  for (const Offer* offer : candidates) {
    const auto range = cost_range(*offer->neighbour, knowledge, span);
    if (!range) return;
    ranges[offer] = *range;
    wavering = std::max(wavering, range->most_penalty - range->least_penalty);
    by_etx |= offer->backs(update) && update.metric.value - offer->distance.metric.value >= lossless_etx;
  }
  for (const Offer* offer : candidates) {
    const CostRange& range = ranges.at(offer);
    const int metric =
        offer->distance.metric.value + wavering + (by_etx ? range.high : range.txcost + range.most_penalty);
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
    Costing costing(story, knowledge, findings);
    for (const Word* word : story.updates) {
      if (!is_route(*word) || story.own.maybe.meets({dawn, word->time + 1us})) continue;
      costing.check(*word);
      check_choice(*word, story, knowledge, findings);
    }
  }
}

}  // namespace babelspec::explore
