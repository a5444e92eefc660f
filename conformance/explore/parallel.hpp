#pragma once

#include <atomic>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace babelspec::explore {

// Calls `task` for 0 to count - 1, side by side. After an exception no more is started, and it is rethrown.
inline void for_each_in_parallel(std::size_t count, unsigned workers,
                                 const std::function<void(std::size_t)>& task) {
  std::atomic<std::size_t> next = 0;
  std::once_flag failed;
  std::exception_ptr failure;
  const auto work = [&] {
    try {
      for (std::size_t index = next++; index < count; index = next++) task(index);
    } catch (...) {
      next = count;
      std::call_once(failed, [&] { failure = std::current_exception(); });
    }
  };
  {
    std::vector<std::jthread> threads;
    while (threads.size() < std::min<std::size_t>(workers, count)) threads.emplace_back(work);
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace babelspec::explore
