#pragma once

// One entry of the source table, rebuilt from the target's own Updates (RFC 8966 section 3.7.3).

#include "conformance/explore/model/adjacency.hpp"

namespace babelspec::explore {

struct Distance {
  Seqno seqno;
  Metric metric;

  friend bool operator==(Distance, Distance) = default;
};

// Nobody knows when an entry is collected, so at any time there are several that it might be.
class Source {
 public:
  // `updates` are the finite ones for this source.
  Source(const Words& updates, const std::vector<Instant>& restarts);

  Spans surely_feasible(Distance offered) const;
  Spans surely_unfeasible(Distance offered) const;
  // Whether `seqno` is one more than that of a distance which the entry may have had.
  bool may_ask_for(Seqno seqno, Span when) const;
  // The Update that set the distance at `time`. Null if there is none.
  const Word* setter(Instant time) const;

 private:
  struct Epoch {
    Span span;
    std::vector<Distance> distances;
    bool maybe_absent = true;
    const Word* setter = nullptr;
  };

  std::vector<Epoch> epochs_;
};

}  // namespace babelspec::explore
