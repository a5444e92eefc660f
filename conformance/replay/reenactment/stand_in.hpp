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

// Why an Update, or a destination, is not compared.
enum class Omission : std::uint8_t {
  not_announced,
  unauthenticated,
  only_retracted,
  not_offered,
  unsettled,
  never_routed
};

std::string_view to_string(Omission omission);  // Such as "not_offered".

// How the real router's Updates for one destination compare with the reference's choice at the same moments.
struct Comparison {
  babel::Metric announced;  // In the last Update.
  Agreement last = Agreement::not_compared;
  Omission omission = Omission::only_retracted;  // Of the last Update that was not compared.
  bool ever_originated = false;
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
  // What it heard of or announced, is not its own, and had no Update compared.
  const std::map<Destination, Omission>& omissions() const { return omissions_; }
  // Packets that the reference was not given, since the real router's authentication dropped them.
  std::uint64_t unauthenticated() const { return unauthenticated_; }

 private:
  std::optional<babel::Duration> sample_in(const monitor::Packet& packet,
                                           const std::optional<Measured>& measured,
                                           const Hearsay& hearsay) const;
  using Visitor = std::function<void(const monitor::Packet&, const std::optional<Measured>&)>;

  // Goes through what the real router sent and accepted. Returns how many packets it did not accept.
  std::uint64_t visit_accepted(const Gate& gate, const Visitor& visitor);
  void play(const monitor::Packet& packet, const std::optional<Measured>& measured, Hearsay& hearsay);
  void list_omissions(const Analysis& analysis, const Hearsay& hearsay, const Gate& gate);
  void impose_etx(const monitor::Speaker& neighbour, const Hearsay& hearsay);
  void compare(const monitor::Packet& packet, const babel::Update& update, const Hearsay& hearsay);
  const Offerer* source_of(const babel::Update& update, const std::vector<Offerer>& offerers) const;

  std::vector<Place> places_;
  std::set<monitor::Speaker> interfaces_;
  Spool spool_;
  std::uint64_t early_packets_ = 0;
  std::map<monitor::Speaker, babel::Duration> first_rtts_;
  std::set<monitor::LinkId> captured_here_;  // At the real router, so the capture's clock times what it does.
  CostModels models_;
  std::set<babel::RouterId> own_ids_;
  std::optional<Understudy> reference_;
  std::map<Destination, Comparison> comparisons_;
  std::map<Destination, Omission> omissions_;
  std::uint64_t unauthenticated_ = 0;
};

}  // namespace babelspec::replay
