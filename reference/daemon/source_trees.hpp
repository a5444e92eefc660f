#pragma once

#include <array>
#include <set>
#include <vector>

#include "reference/daemon/redistribution.hpp"

namespace babelspec::daemon {

// Linux forwards destination first (RFC 9079 section 4), with one exception. Once a prefix other than ::/0
// has a tree of source-specific routes, its ordinary route is skipped, and packets from other sources go on
// to shorter prefixes. So that route needs stand-ins in the tree: copies from each half of the address space.
//
// This knows which prefixes have a tree. It changes no route.
class SourceTrees {
 public:
  static constexpr std::array<babel::Prefix, 2> halves{{{{}, 1}, {{{0x80}}, 1}}};

  void add(const PrefixPair& entry) { entries_.insert(entry); }
  void erase(const PrefixPair& entry) { entries_.erase(entry); }
  // The kernel's routes behind these are not babelref's. Returns the pairs that came or went.
  std::vector<PrefixPair> set_originated(std::set<PrefixPair> originated);

  bool has_tree(const babel::Prefix& prefix) const;
  // babelref's source-specific entries.
  std::vector<PrefixPair> entries_of(const babel::Prefix& prefix) const;
  // Where the prefix's ordinary entry is copied to. Nowhere if it has no tree.
  std::vector<PrefixPair> stand_ins(const babel::Prefix& prefix) const;
  // Whether a tree would hide an ordinary route that this node announces, and that has no stand-ins.
  bool would_hide_origin(const babel::Prefix& prefix) const;

 private:
  std::set<PrefixPair> entries_;
  std::set<PrefixPair> originated_;
};

}  // namespace babelspec::daemon
