#include "conformance/replay/reenactment/cost_model.hpp"

#include <algorithm>

#include "reference/router/rtt.hpp"

namespace babelspec::replay {
namespace {

using namespace std::chrono_literals;

constexpr int etx_unit = 256;
// A filter or a race can put one metric off by any amount, and must not decide the fit.
constexpr int greatest_error = 20;
constexpr double good_fit = 3;

bool is_within(std::optional<monitor::LinkId> scope, const Offerer& offerer) {
  return scope.value_or(offerer.neighbour.link) == offerer.neighbour.link;
}

}  // namespace

babel::Metric CostModel::cost_without_penalty(const Measures& measures) const {
  if (!etx) return measures.txcost;
  return babel::Metric::saturating(std::max<std::int64_t>(measures.txcost.value, etx_unit) *
                                   measures.rxcost.value / etx_unit);
}

babel::Metric CostModel::cost(const Measures& measures) const {
  return cost_without_penalty(measures) +
         babel::rtt_penalty(measures.rtt + (doubles_first_sample ? measures.first_share : 0us), curve);
}

std::string_view to_string(CostModel::Basis basis) {
  switch (basis) {
    case CostModel::Basis::given: return "given";
    case CostModel::Basis::assumed: return "assumed";
    case CostModel::Basis::confirmed: return "confirmed";
    case CostModel::Basis::inferred: break;
  }
  return "inferred";
}

CostFitter::CostFitter(const std::set<monitor::Speaker>& interfaces, const Settings& settings)
    : settings_(settings) {
  for (const monitor::Speaker& interface : interfaces) models_[interface.link].curve = settings.rtt;
}

void CostFitter::observe(const monitor::Packet& packet, const Hearsay& hearsay) {
  for (const babel::Tlv& tlv : packet.tlvs) {
    if (const auto* ihu = tlv.accepted<babel::Ihu>(); ihu && ihu->rxcost.finite() && ihu->rxcost.value != 0) {
      CostModel& model = models_.at(packet.link);
      const bool varies = model.nominal_cost.value_or(ihu->rxcost) != ihu->rxcost;
      model.nominal_cost = std::min(model.nominal_cost.value_or(babel::infinity), ihu->rxcost);
      model.etx = model.nominal_cost->value >= etx_unit &&
                  (model.nominal_cost->value == etx_unit || varies || model.etx);
    }
    const auto* update = tlv.accepted<babel::Update>();
    if (update == nullptr || !update->prefix || update->is_retraction()) continue;
    std::vector<Offerer> offerers = hearsay.offerers(*update);
    const auto is_settled = [&](const Offerer& each) {
      return models_.at(each.neighbour.link).is_settled(each.measures);
    };
    if (offerers.empty() || offerers.size() > max_offerers || !std::ranges::all_of(offerers, is_settled))
      continue;
    const Offerer& first = offerers.front();
    const std::tuple key(first.neighbour, first.measures.samples, update->metric.value - first.metric.value);
    if (clues_.size() == max_clues && !clues_.contains(key)) continue;
    ++clues_.try_emplace(key, Clue{update->metric, std::move(offerers)}).first->second.weight;
  }
}

// The mean distance of a metric from the nearest that the models allow.
double CostFitter::misfit(const CostModels& models, Scope scope) const {
  double errors = 0;
  double weights = 0;
  for (const auto& [key, clue] : clues_) {
    if (std::ranges::none_of(clue.offerers, [&](const Offerer& each) { return is_within(scope, each); }))
      continue;
    int error = greatest_error;
    for (const Offerer& offerer : clue.offerers) {
      const babel::Metric metric = offerer.metric + models.at(offerer.neighbour.link).cost(offerer.measures);
      error = std::min(error, std::abs(metric.value - clue.metric.value));
    }
    errors += clue.weight * error;
    weights += clue.weight;
  }
  return weights == 0 ? 0 : errors / weights;
}

// A few of the values of max-rtt-penalty that would each account for one metric.
std::vector<babel::Metric> CostFitter::implied_penalties(const CostModels& models, Scope scope) const {
  constexpr int probe = 10000;
  std::vector<babel::Metric> all;
  for (const auto& [key, clue] : clues_) {
    for (const Offerer& offerer : clue.offerers) {
      CostModel model = models.at(offerer.neighbour.link);
      model.curve.max_rtt_penalty = {0};
      const int nominal = model.cost(offerer.measures).value;
      model.curve.max_rtt_penalty = {probe};
      const int share = model.cost(offerer.measures).value - nominal;
      const std::int64_t penalty = clue.metric.value - offerer.metric.value - nominal;
      if (is_within(scope, offerer) && share >= probe / 20 && penalty > 0)
        all.push_back(std::min(babel::Metric::saturating((penalty * probe + share / 2) / share),
                               babel::Metric{0xfffe}));
    }
  }
  std::ranges::sort(all);
  std::vector<babel::Metric> few;
  for (std::size_t eighth = 1; eighth < 8 && !all.empty(); ++eighth)
    few.push_back(all[all.size() * eighth / 8]);
  return few;
}

// A few points, or one RTT, lie on any number of curves.
bool CostFitter::spans_several_rtts(Scope scope) const {
  babel::Duration least = babel::Duration::max();
  babel::Duration most{};
  int clues = 0;
  for (const auto& [key, clue] : clues_) {
    for (const Offerer& offerer : clue.offerers) {
      if (!is_within(scope, offerer) || offerer.measures.samples == 0) continue;
      ++clues;
      least = std::min(least, offerer.measures.rtt);
      most = std::max(most, offerer.measures.rtt + offerer.measures.first_share);
    }
  }
  return clues >= 8 && most * 4 / 5 > least;
}

void CostFitter::improve(CostModels& models, Scope scope) const {
  double best = misfit(models, scope);
  const auto changed = [&](CostModels trial, const auto& change) {
    for (auto& [link, model] : trial) {
      if (scope.value_or(link) == link) change(model);
    }
    return trial;
  };
  // One round of trials. Its best takes over only if it is clearly better than what was plainer.
  const auto try_all = [&](const std::vector<CostModels>& trials) {
    double bar = best * 0.75 - 0.25;
    for (const CostModels& trial : trials) {
      const double error = misfit(trial, scope);
      if (error >= bar) continue;
      best = bar = error;
      models = trial;
    }
  };
  const auto with_penalties = [&](const CostModels& base, bool any, std::vector<CostModels>& trials) {
    for (const bool doubles : {false, true}) {
      const CostModels habit = changed(base, [&](CostModel& model) { model.doubles_first_sample = doubles; });
      trials.push_back(habit);
      if (settings_.penalty_given) continue;
      // The usual ones are none, the RFC's, and that of a tunnel in babeld and BIRD.
      for (const babel::Metric penalty :
           any ? implied_penalties(habit, scope) : std::vector<babel::Metric>{{0}, {150}, {96}})
        trials.push_back(changed(habit, [&](CostModel& model) { model.curve.max_rtt_penalty = penalty; }));
    }
  };

  if (scope && models.at(*scope).nominal_cost >= babel::Metric{etx_unit})
    try_all({changed(models, [](CostModel& model) { model.etx = !model.etx; })});
  if (scope && best <= good_fit) return;
  for (const bool any : {false, true}) {
    std::vector<CostModels> trials;
    with_penalties(models, any, trials);
    try_all(trials);
  }
  if (best <= good_fit / 2 || settings_.bounds_given || !spans_several_rtts(scope)) return;
  std::vector<CostModels> trials;
  for (const babel::Duration low : {10ms, 1ms, 5ms, 20ms, 30ms, 50ms, 100ms}) {
    for (const babel::Duration high :
         {120ms, 20ms, 40ms, 50ms, 60ms, 80ms, 100ms, 150ms, 200ms, 250ms, 300ms, 400ms, 500ms, 1000ms}) {
      if (low >= high) continue;
      const CostModels base = changed(models, [&](CostModel& model) {
        model.curve.rtt_min = low;
        model.curve.rtt_max = high;
      });
      with_penalties(base, false, trials);
      with_penalties(base, true, trials);
    }
  }
  try_all(trials);
}

CostModels CostFitter::fit() const {
  constexpr std::size_t max_links_apart = 16;
  CostModels models = models_;
  improve(models, std::nullopt);
  for (const auto& [link, first_guess] : models_) {
    if (models_.size() <= max_links_apart) improve(models, link);
    CostModel& model = models.at(link);
    const auto shows_curve = [&, id = link](const auto& entry) {
      return std::ranges::any_of(entry.second.offerers, [&](const Offerer& each) {
        return each.neighbour.link == id && each.measures.rtt > model.curve.rtt_min;
      });
    };
    const auto shape = [](const babel::RttConfig& curve) {
      return std::tuple(curve.rtt_min, curve.rtt_max, curve.max_rtt_penalty);
    };
    using enum CostModel::Basis;
    model.basis = shape(model.curve) != shape(first_guess.curve)                                 ? inferred
                  : settings_.penalty_given || settings_.bounds_given                            ? given
                  : std::ranges::any_of(clues_, shows_curve) && misfit(models, link) <= good_fit ? confirmed
                                                                                                 : assumed;
  }
  return models;
}

}  // namespace babelspec::replay
