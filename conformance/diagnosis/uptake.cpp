// Routes that a neighbour does not take up. That shows only if it passes on others from the same speaker.

#include <algorithm>

#include "conformance/diagnosis/inquiry.hpp"

namespace babelspec::diagnosis {
namespace {

using Entry = Routes::Entry;

enum Sort : std::uint8_t { plain, source_specific, v4_via_v6, only_in_large_packets, sorts };

Sort sort_of(const Entry& entry) {
  if (entry.first.source_prefix) return source_specific;
  if (entry.second.v4_via_v6) return v4_via_v6;
  return entry.second.smallest_packet > large_packet ? only_in_large_packets : plain;
}

struct Offer {
  std::uint64_t made = 0;
  std::uint64_t passed_on = 0;
  const Entry* example = nullptr;
};

class Uptake {
 public:
  explicit Uptake(Inquiry& inquiry) : inquiry_(inquiry) {
    for (const Entry& entry : inquiry.routes.all()) {
      if (entry.second.announcements == 0) continue;
      Table& table = tables_[entry.first.speaker];
      table.entries.push_back(&entry);
      ++table.count[sort_of(entry)];
      if (entry.second.lowest.value != 0) continue;
      table.own_id = entry.second.router_id;
      interfaces_[entry.second.router_id].insert(entry.first.speaker);
    }
  }

  void examine(const Adjacency& adjacency) {
    const auto table = tables_.find(adjacency.from.speaker);
    if (table == tables_.end() || table->second.count[plain] == table->second.entries.size()) return;
    if (!adjacency.pair.works() || inquiry_.troubled.contains(adjacency.to.speaker)) return;
    const std::set<monitor::Speaker> receiver = interfaces_of(adjacency.to.speaker);
    const babel::Instant met = adjacency.forth.spells().back().since;
    std::array<Offer, sorts> offers;
    for (const Entry* entry : table->second.entries) {
      const Route& route = entry->second;
      // It has had a whole round of Updates in which to pass the route on.
      const babel::Duration offered_for = adjacency.to.last_time - std::max(met, route.steady_since);
      if (!route.metric.finite() || offered_for < route.interval.duration() * 3 / 2) continue;
      const auto heard = announcement(receiver, entry->first);
      if (heard && *heard <= route.lowest) continue;  // It has the route from elsewhere.
      Offer& offer = offers[sort_of(*entry)];
      ++offer.made;
      offer.passed_on += heard ? 1 : 0;
      if (offer.example == nullptr || entry->first < offer.example->first) offer.example = entry;
    }
    const bool passes_on = offers[plain].passed_on != 0;
    judge_encoding(adjacency, receiver, offers[source_specific], source_specific, passes_on);
    judge_encoding(adjacency, receiver, offers[v4_via_v6], v4_via_v6, passes_on);
    const Offer& large = offers[only_in_large_packets];
    if (!passes_on || large.made < 10 || large.passed_on != 0) return;
    inquiry_.diagnose(
        about(adjacency, Kind::large_packet_loss, {large.example->second.last_frame},
              fmt::format("Large packets seem to be lost from {} to {}, which passes on routes that came in "
                          "small ones but none of "
                          "the {} that came in packets of over {} octets.",
                          adjacency.from.address(), adjacency.to.address(), large.made, large_packet),
              std::string(check_mtu)));
  }

 private:
  struct Table {
    std::vector<const Entry*> entries;
    std::array<std::size_t, sorts> count{};
    std::optional<babel::RouterId> own_id;
  };

  // Those of one router originate routes with one router-id.
  std::set<monitor::Speaker> interfaces_of(const monitor::Speaker& speaker) const {
    const auto table = tables_.find(speaker);
    if (table == tables_.end() || !table->second.own_id) return {speaker};
    return interfaces_.at(*table->second.own_id);
  }

  // The lowest metric with which a router has announced a destination.
  std::optional<babel::Metric> announcement(const std::set<monitor::Speaker>& router,
                                            const RouteKey& key) const {
    babel::Metric lowest = babel::infinity;
    for (const monitor::Speaker& speaker : router) {
      if (const Route* route = inquiry_.routes.find({key.prefix, key.source_prefix, speaker}))
        lowest = std::min(lowest, route->lowest);
    }
    return lowest.finite() ? std::optional(lowest) : std::nullopt;
  }

  void judge_encoding(const Adjacency& adjacency, const std::set<monitor::Speaker>& receiver,
                      const Offer& offer, Sort sort, bool passes_on) {
    const auto uses_it = [&](const monitor::Speaker& speaker) {
      return tables_.contains(speaker) && tables_.at(speaker).count[sort] != 0;
    };
    if (offer.made == 0 || offer.passed_on != 0 || std::ranges::any_of(receiver, uses_it)) return;
    const bool sourced = sort == source_specific;
    Diagnosis found = about(
        adjacency, Kind::unused_encoding, {offer.example->second.last_frame},
        fmt::format(
            "{} announces {}, such as {}, and {} never uses that encoding{}.", adjacency.from.address(),
            counted(offer.made, sourced ? "source-specific route" : "v4-via-v6 route"),
            destination_of(offer.example->first), adjacency.to.address(),
            passes_on ? ", although it passes on the other routes" : "; split horizon may be the reason"),
        fmt::format("that {} supports RFC {}", adjacency.to.address(), sourced ? 9079 : 9229));
    passes_on ? inquiry_.diagnose(std::move(found)) : inquiry_.remark(std::move(found));
  }

  Inquiry& inquiry_;
  std::unordered_map<monitor::Speaker, Table> tables_;
  std::map<babel::RouterId, std::set<monitor::Speaker>> interfaces_;
};

}  // namespace

void examine_uptake(Inquiry& inquiry) {
  Uptake uptake(inquiry);
  for (const Adjacency& adjacency : inquiry.adjacencies) uptake.examine(adjacency);
}

}  // namespace babelspec::diagnosis
