#pragma once

// For faults that overrule the authenticator.

#include "conformance/certify/tests/rig.hpp"

namespace babelspec::faults {

using ArrivalTest = std::function<bool(const Arrival&)>;

inline void also_admit(Rig& rig, const ArrivalTest& test) {
  rig.wiring.admits = [test](const Arrival& it) { return test(it) || it.admitted; };
}

inline void refuse(Rig& rig, const ArrivalTest& test) {
  rig.wiring.admits = [test](const Arrival& it) { return !test(it) && it.admitted; };
}

inline Bytes copied(ByteView bytes) { return {bytes.begin(), bytes.end()}; }

// A signed packet's PC, beside what the authenticator had last accepted from that sender.
struct Step {
  const Arrival& arrival;
  Bytes index;
  std::uint32_t counter;
  std::optional<Bytes> known_index;
  std::uint32_t highest;  // With that Index.

  bool same_index() const { return known_index == index; }
  bool multicast() const { return arrival.datagram.destination.is_multicast(); }
};

// `verdict` says whether each such packet is accepted.
inline void judge_steps(Rig& rig, const std::function<bool(const Step&)>& verdict) {
  std::map<Address, std::pair<std::optional<Bytes>, std::uint32_t>> known;
  rig.wiring.admits = [verdict, known](const Arrival& it) mutable {
    const auto* pc = it.find<PacketCounter>();
    if (!it.is_signed || pc == nullptr) return it.admitted;
    auto& [index, highest] = known[it.datagram.source];
    const Step step{it, copied(pc->index), pc->counter, index, highest};
    if (it.admitted) {
      highest = step.same_index() ? std::max(highest, pc->counter) : pc->counter;
      index = step.index;
    }
    return verdict(step);
  };
}

}  // namespace babelspec::faults
