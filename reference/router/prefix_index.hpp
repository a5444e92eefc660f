#pragma once

#include <cstdint>
#include <vector>

#include "reference/router/prefetch.hpp"
#include "reference/wire/address.hpp"

namespace babel {

// From prefixes to slots of the route table, by linear probing. It holds hashes in place of prefixes, so it
// is small, and grows without reading the table. Unlike in a library's hash table, the one cache line that
// a search will need is known beforehand.
class PrefixIndex {
 public:
  static constexpr std::uint32_t none = ~std::uint32_t{0};

  static std::uint32_t hash(const Prefix& prefix) {
    return static_cast<std::uint32_t>(std::hash<Prefix>{}(prefix));
  }

  std::size_t size() const { return size_; }
  void prefetch(std::uint32_t hash) const { babel::prefetch(&cells_[hash & mask_]); }

  // The first slot with this hash that `accept` agrees to, or none.
  template <typename Predicate>
  std::uint32_t find(std::uint32_t hash, Predicate accept) const {
    for (std::size_t position = hash & mask_;; position = after(position)) {
      const Cell cell = cells_[position];
      if (cell.slot == none || (cell.hash == hash && accept(cell.slot))) return cell.slot;
    }
  }

  void insert(std::uint32_t hash, std::uint32_t slot);
  // The slot is in the index.
  void erase(std::uint32_t hash, std::uint32_t slot);

 private:
  struct Cell {
    std::uint32_t hash = 0;
    std::uint32_t slot = none;
  };

  std::size_t after(std::size_t position) const { return (position + 1) & mask_; }
  void place(Cell cell);

  std::size_t mask_ = 15;
  std::vector<Cell> cells_ = std::vector<Cell>(mask_ + 1);
  std::size_t size_ = 0;
};

}  // namespace babel
