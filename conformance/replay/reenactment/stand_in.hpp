#pragma once

// --as: the reference router hears what one real router heard, and their choices are compared.

#include <map>
#include <set>

#include "conformance/replay/reenactment/understudy.hpp"

namespace babelspec::replay {

enum class Agreement : std::uint8_t {
  not_compared,  // The capture does not show where the real router's route came from.
  originated,
  same,
  other_metric,  // The same route, at a metric that is more than metric_tolerance off.
  other_route,
  retracted,  // By the real router, while the reference has a route.
  no_route,   // In the reference, which had one before, while the real router has one.
};

std::string_view to_string(Agreement agreement);  // Such as "other_route".

// How the real router's Updates for one destination compare with the reference's choice at the same moments.
struct Comparison {
  babel::Metric announced;  // In the last Update.
  Agreement last = Agreement::not_compared;
  std::optional<babel::Address> via;  // The next hop behind the last Update, if the capture decides it.
  std::uint64_t compared = 0;
  std::uint64_t differences = 0;
  std::uint64_t first_frame = 0;  // This and the next two are about the differences.
  std::uint64_t last_frame = 0;
  std::string last_difference;

  bool differs() const { return last > Agreement::same; }
};

class StandIn {
 public:
  // Routers smooth RTTs in their own ways, and announce small changes late.
  static constexpr int metric_tolerance = 10;

  explicit StandIn(std::vector<Place> places) : places_(std::move(places)) {}

  // Takes the packet that `analysis` has just taken in.
  void observe(const Analysis& analysis, const monitor::Packet& packet);
  // Learns the real router's ways from all that it sent, and only then compares. Throws Error if a place is
  // not in the capture.
  void finish(const Analysis& analysis);

  // Its interfaces; their ids in the router are the links'.
  const std::set<monitor::Speaker>& interfaces() const { return interfaces_; }
  const CostModels& models() const { return models_; }
  const std::set<babel::RouterId>& own_ids() const { return own_ids_; }
  const Understudy& reference() const { return *reference_; }
  const std::map<Destination, Comparison>& comparisons() const { return comparisons_; }

 private:
  std::optional<babel::Duration> sample_in(const monitor::Packet& packet,
                                           const std::optional<Measured>& measured,
                                           const Hearsay& hearsay) const;
  void impose_etx(const monitor::Speaker& neighbour, const Hearsay& hearsay);
  void compare(const monitor::Packet& packet, const babel::Update& update, const Hearsay& hearsay);
  const Offerer* source_of(const babel::Update& update, const std::vector<Offerer>& offerers) const;

  std::vector<Place> places_;
  std::set<monitor::Speaker> interfaces_;
  Spool spool_;
  std::uint64_t early_packets_ = 0;
  std::map<monitor::Speaker, babel::Duration> first_rtts_;
  std::set<Destination> extended_;
  std::set<monitor::LinkId> captured_here_;  // At the real router, so the capture's clock times what it does.
  CostModels models_;
  std::set<babel::RouterId> own_ids_;
  std::optional<Understudy> reference_;
  std::map<Destination, Comparison> comparisons_;
};

}  // namespace babelspec::replay
