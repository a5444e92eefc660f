#include "reference/router/prefix_index.hpp"

#include <utility>

namespace babel {

void PrefixIndex::insert(std::uint32_t hash, std::uint32_t slot) {
  if (++size_ > cells_.size() / 5 * 4) {
    const std::vector<Cell> old = std::exchange(cells_, std::vector<Cell>(2 * cells_.size()));
    mask_ = cells_.size() - 1;
    for (const Cell cell : old) {
      if (cell.slot != none) place(cell);
    }
  }
  place({hash, slot});
}

void PrefixIndex::place(Cell cell) {
  std::size_t position = cell.hash & mask_;
  while (cells_[position].slot != none) position = after(position);
  cells_[position] = cell;
}

void PrefixIndex::erase(std::uint32_t hash, std::uint32_t slot) {
  std::size_t gap = hash & mask_;
  while (cells_[gap].slot != slot) gap = after(gap);
  // A search stops at a gap, so each later cell that was placed across it moves back.
  for (std::size_t position = after(gap); cells_[position].slot != none; position = after(position)) {
    if (((position - cells_[position].hash) & mask_) < ((position - gap) & mask_)) continue;
    cells_[gap] = cells_[position];
    gap = position;
  }
  cells_[gap] = {};
  --size_;
}

}  // namespace babel
