#pragma once

#include <functional>
#include <span>

#include "reference/router/route_table.hpp"

namespace babel {

// A large route table spends its time waiting for memory: for the index, then for the destination, then for
// its entries. Those waits overlap if each step is asked for a whole batch at once. Nothing here changes the
// table, and what is returned lasts until the next call.
class Lookahead {
 public:
  // A little more than a common packet has updates.
  static constexpr std::size_t batch_size = 80;

  explicit Lookahead(RouteTable& table) : table_(table) {}

  // For each of the first items, the destination that its prefix probably has, or null.
  template <typename Items, typename Projection>
  std::span<Destination*> guess(const Items& items, Projection prefix_of) {
    std::array<std::uint32_t, batch_size> hashes;
    std::size_t count = 0;
    for (auto item = items.begin(); item != items.end() && count < batch_size; ++item, ++count) {
      hashes[count] = PrefixIndex::hash(std::invoke(prefix_of, *item));
      table_.index_.prefetch(hashes[count]);
    }
    for (std::size_t i = 0; i < count; ++i) {
      const std::uint32_t slot = table_.index_.find(hashes[i], [](std::uint32_t) { return true; });
      batch_[i] = nullptr;
      if (slot == PrefixIndex::none) continue;
      batch_[i] = &table_.slot(slot);
      prefetch_destination(*batch_[i]);
      prefetch(&table_.alarms_.time(slot));
    }
    return std::span(batch_).first(count);
  }

  // For a dump: the destinations that are `wanted` in the batch of slots from `first`.
  template <typename Predicate>
  std::span<Destination*> sift(std::size_t first, Predicate wanted) {
    if (first == 0) open_pages();
    const std::size_t slots = table_.slots();
    std::size_t count = 0;
    for (std::size_t slot = first; slot < std::min(slots, first + batch_size); ++slot) {
      if (slot + batch_size < slots) prefetch_destination(table_.slot(slot + batch_size));
      Destination& destination = table_.slot(slot);
      prefetch_sources(destination);
      batch_[count] = &destination;
      count += wanted(destination);  // A branch would be unpredictable.
    }
    return std::span(batch_).first(count);
  }

  static void prefetch_destination(const Destination& destination) {
    prefetch(&destination.choice);
    prefetch(&destination.hold_timer);
  }
  static void prefetch_sources(const Destination& destination) { prefetch(destination.sources.begin()); }
  static void prefetch_entries(const Destination& destination) {
    prefetch_sources(destination);
    for (const Route& route : destination.routes) prefetch(&route);
  }

 private:
  // Even a prefetch waits for a page that is not in the TLB, so a dump's first pages are opened together.
  void open_pages() {
    constexpr std::size_t step = 32;  // Less than a page of destinations.
    const std::size_t end = std::min(table_.slots(), 32 * step);
    for (std::size_t slot = 0; slot < end; slot += step) prefetch_destination(table_.slot(slot));
    for (std::size_t slot = 0; slot < end; slot += step) prefetch_sources(table_.slot(slot));
  }

  RouteTable& table_;
  std::array<Destination*, batch_size> batch_;
};

}  // namespace babel
