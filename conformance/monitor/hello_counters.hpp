#pragma once

#include <vector>

#include "reference/wire/types.hpp"

namespace babelspec::monitor {

// Tells whether one address stands for several interfaces, as in a capture that mixes links. Each interface
// numbers its Multicast Hellos apart, so the seqnos keep returning to a count that they had left. After a
// restart they do not return.
class HelloCounters {
 public:
  void add(babel::Seqno seqno);
  bool several() const { return evidence_ >= enough; }

 private:
  static constexpr int for_a_return = 16;  // Each Hello that is no return takes one away.
  static constexpr int enough = 40;

  std::vector<babel::Seqno> counts_;  // The one that was used last is last.
  int evidence_ = 0;
};

}  // namespace babelspec::monitor
