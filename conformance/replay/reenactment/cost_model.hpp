#pragma once

// How a real router turns what it measures into costs. The wire does not say, but its metrics show it.

#include "conformance/replay/reenactment/hearsay.hpp"

namespace babelspec::replay {

struct CostModel {
  enum class Basis : std::uint8_t { given, assumed, confirmed, inferred };

  std::optional<babel::Metric> nominal_cost;  // The lowest rxcost in its IHUs.
  bool etx = false;
  babel::RttConfig curve;
  bool doubles_first_sample = false;  // As babeld and FRR do, to be wary of a new neighbour.
  Basis basis = Basis::assumed;       // Of the curve.

  babel::Metric cost_without_penalty(const Measures& measures) const;
  babel::Metric cost(const Measures& measures) const;
  // Routers differ most in their first few measurements.
  bool is_settled(const Measures& measures) const {
    return (!measures.stamps || measures.samples >= 2) && (!etx || measures.hellos >= 8);
  }
};

std::string_view to_string(CostModel::Basis basis);

using CostModels = std::map<monitor::LinkId, CostModel>;

class CostFitter {
 public:
  CostFitter(const std::set<monitor::Speaker>& interfaces, const Settings& settings);

  // A packet that the router sent, which `hearsay` has taken in.
  void observe(const monitor::Packet& packet, const Hearsay& hearsay);
  // The plainest models that account for its metrics.
  CostModels fit() const;

 private:
  static constexpr std::size_t max_clues = 1024;
  static constexpr std::size_t max_offerers = 8;

  struct Clue {
    babel::Metric metric;
    std::vector<Offerer> offerers;
    double weight = 0;
  };
  using Scope = std::optional<monitor::LinkId>;  // One link, or all.

  double misfit(const CostModels& models, Scope scope) const;
  std::vector<babel::Metric> implied_penalties(const CostModels& models, Scope scope) const;
  bool spans_several_rtts(Scope scope) const;
  void improve(CostModels& models, Scope scope) const;

  const Settings& settings_;
  CostModels models_;
  std::map<std::tuple<monitor::Speaker, std::uint64_t, int>, Clue> clues_;
};

}  // namespace babelspec::replay
