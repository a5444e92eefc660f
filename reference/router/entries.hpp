#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <memory>
#include <memory_resource>
#include <vector>

namespace babel {

// An array that lasts as long as `arena`, and is never destroyed.
template <typename T>
T* make_array(std::pmr::memory_resource& arena, std::size_t size) {
  static_assert(std::is_trivially_destructible_v<T>);
  T* const array = std::pmr::polymorphic_allocator<T>(&arena).allocate(size);
  std::uninitialized_value_construct_n(array, size);
  return array;
}

template <typename T>
class EntryPool;

// A destination's routes, or its sources: a short array that its table's EntryPool owns and resizes.
template <typename T>
class Entries {
 public:
  T* begin() { return data_; }
  T* end() { return data_ + size_; }
  const T* begin() const { return data_; }
  const T* end() const { return data_ + size_; }
  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }

 private:
  friend class EntryPool<T>;
  T* data_ = nullptr;
  std::uint32_t size_ = 0;
};

// Unlike the heap, it adds no header to an array. An array's room is the least power of two that holds it.
template <typename T>
class EntryPool {
 public:
  explicit EntryPool(std::pmr::memory_resource& arena) : arena_(arena) {}

  T& append(Entries<T>& entries, const T& entry) {
    resize(entries, entries.size_ + 1);
    return entries.data_[entries.size_ - 1] = entry;
  }

  // Returns how many went.
  template <typename Predicate>
  std::size_t erase_if(Entries<T>& entries, Predicate doomed) {
    const auto count = static_cast<std::uint32_t>(std::ranges::remove_if(entries, doomed).size());
    resize(entries, entries.size_ - count);
    return count;
  }

 private:
  static constexpr std::size_t chunk_size = 128;

  static std::uint32_t room_for(std::uint32_t size) { return size == 0 ? 0 : std::bit_ceil(size); }

  void resize(Entries<T>& entries, std::uint32_t size) {
    if (const std::uint32_t old_room = room_for(entries.size_); old_room != room_for(size)) {
      T* const data = size == 0 ? nullptr : take(room_for(size));
      std::copy_n(entries.data_, std::min(size, entries.size_), data);
      if (old_room != 0) free_[std::countr_zero(old_room)].push_back(entries.data_);
      entries.data_ = data;
    }
    entries.size_ = size;
  }

  T* take(std::size_t room) {
    std::vector<T*>& free = free_[std::countr_zero(room)];
    if (free.empty()) {
      const std::size_t size = std::max(room, chunk_size);
      T* const chunk = make_array<T>(arena_, size);
      for (std::size_t end = size; end != 0; end -= room) free.push_back(chunk + end - room);
    }
    T* const array = free.back();
    free.pop_back();
    return array;
  }

  std::pmr::memory_resource& arena_;
  std::array<std::vector<T*>, 32> free_;  // By the logarithm of their room.
};

}  // namespace babel
