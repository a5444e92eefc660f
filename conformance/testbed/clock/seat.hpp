#pragma once

namespace babelspec::testbed {

// Keeps this thread, and the processes that it starts, on one CPU for as long as it has a Seat. They take
// turns anyway, and waking a thread on another CPU costs several times as much. No result depends on it.
class Seat {
 public:
  Seat();
  Seat(const Seat&) = delete;
  Seat& operator=(const Seat&) = delete;
  ~Seat();
};

}  // namespace babelspec::testbed
