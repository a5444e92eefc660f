#pragma once

#include "conformance/explore/search/generator.hpp"
#include "conformance/explore/search/shrinker.hpp"

namespace babelspec::explore {

struct Catch {
  std::uint64_t tries = 0;
  Breach breach;
  Conversation conversation;  // Shrunk.
};

// The first breach among a seed's first conversations, of the one entry if that is given.
inline std::optional<Catch> hunt(const Target& target, std::uint64_t seed, std::uint64_t conversations,
                                 std::optional<std::size_t> entry = {}) {
  const auto summary_of = [&](const Conversation& steps) {
    return Performance(steps, target, ClockKind::virtual_time).summary();
  };
  for (std::uint64_t number = 0; number < conversations; ++number) {
    Conversation steps = generate(target, ClockKind::virtual_time, seed, number);
    const Summary summary = summary_of(steps);
    if (!summary.error.empty()) throw Error(summary.error);
    const auto breach = std::ranges::find_if(
        summary.breaches, [&](const Breach& each) { return !entry || each.entry == entry; });
    if (breach == summary.breaches.end()) continue;
    shrink(steps, *breach, [&](const Conversation& candidate) {
      const Summary again = summary_of(candidate);
      return again.find(*breach) != nullptr ? std::optional(*again.find(*breach)) : std::nullopt;
    });
    return Catch{number + 1, *breach, steps};
  }
  return std::nullopt;
}

}  // namespace babelspec::explore
