#pragma once

#include <absl/container/inlined_vector.h>

#include <algorithm>
#include <memory>

namespace babel {

// The interface table, or an interface's neighbours: entries that keep their addresses, in order of key.
// Every event visits them all. A tree would fetch them from memory one after another, and this all at once.
template <typename Key, typename Entry, std::size_t usual_size>
class SmallTable {
  using Row = std::pair<Key, std::unique_ptr<Entry>>;

 public:
  struct Iterator {
    const Row* row;

    Entry& operator*() const { return *row->second; }
    void operator++() { ++row; }
    bool operator==(const Iterator&) const = default;
  };

  Iterator begin() const { return {rows_.begin()}; }
  Iterator end() const { return {rows_.end()}; }
  std::size_t size() const { return rows_.size(); }

  Entry* find(const Key& key) const {
    const auto row = place_of(key);
    return row != rows_.end() && row->first == key ? row->second.get() : nullptr;
  }

  // `key` is not in the table yet.
  Entry& add(const Key& key, Entry entry = {}) {
    return *rows_.emplace(place_of(key), key, std::make_unique<Entry>(std::move(entry)))->second;
  }

  // Each entry goes before the next is judged, so `doomed` may read the table.
  template <typename Predicate>
  void erase_if(Predicate doomed) {
    for (auto row = rows_.begin(); row != rows_.end();)
      row = doomed(*row->second) ? rows_.erase(row) : row + 1;
  }
  void clear() { rows_.clear(); }

 private:
  const Row* place_of(const Key& key) const { return std::ranges::lower_bound(rows_, key, {}, &Row::first); }

  absl::InlinedVector<Row, usual_size> rows_;
};

}  // namespace babel
