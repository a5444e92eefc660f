#include "reference/daemon/source_trees.hpp"

#include <iterator>

namespace babelspec::daemon {
namespace {

// The ordinary pair sorts before all that have its prefix.
auto first_specific(const std::set<PrefixPair>& pairs, const babel::Prefix& prefix) {
  const auto found = pairs.upper_bound(PrefixPair::ordinary(prefix));
  return found != pairs.end() && found->prefix == prefix ? found : pairs.end();
}

}  // namespace

std::vector<PrefixPair> SourceTrees::set_originated(std::set<PrefixPair> originated) {
  std::vector<PrefixPair> changed;
  std::ranges::set_symmetric_difference(originated_, originated, std::back_inserter(changed));
  originated_ = std::move(originated);
  return changed;
}

bool SourceTrees::has_tree(const babel::Prefix& prefix) const {
  return prefix.plen != 0 && (first_specific(entries_, prefix) != entries_.end() ||
                              first_specific(originated_, prefix) != originated_.end());
}

std::vector<PrefixPair> SourceTrees::entries_of(const babel::Prefix& prefix) const {
  const auto first = first_specific(entries_, prefix);
  return {first, std::find_if(first, entries_.end(),
                              [&](const PrefixPair& entry) { return entry.prefix != prefix; })};
}

std::vector<PrefixPair> SourceTrees::stand_ins(const babel::Prefix& prefix) const {
  std::vector<PrefixPair> free;
  if (!has_tree(prefix)) return free;
  for (const babel::Prefix& half : halves) {
    if (!entries_.contains({prefix, half}) && !originated_.contains({prefix, half}))
      free.push_back({prefix, half});
  }
  return free;
}

bool SourceTrees::would_hide_origin(const babel::Prefix& prefix) const {
  return prefix.plen != 0 && originated_.contains(PrefixPair::ordinary(prefix));
}

}  // namespace babelspec::daemon
