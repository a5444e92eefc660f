#pragma once

// The few names that the mutator and the router target share. A route is only contested, and a request only
// forwarded, when several TLVs happen to name the same prefix and source.

#include <array>

#include "reference/wire/tlv.hpp"

namespace babelspec::fuzz {

inline constexpr babel::RouterId own_router_id{1};

inline constexpr std::array<babel::Prefix, 6> favourite_prefixes{{
    {{{0x20, 0x01, 0x0d, 0xb8, 0, 1}}, 48},
    {{{0x20, 0x01, 0x0d, 0xb8}}, 32},
    {{{0x20, 0x01, 0x0d, 0xb8, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2}}, 128},
    {{{10, 1}, babel::Family::ipv4}, 17},
    {{{}, babel::Family::ipv4}, 0},
    {{{0xff, 2}}, 16},
}};

// Of the prefix's family, for `which` of 0 or 1.
inline babel::Prefix favourite_source(const babel::Prefix& prefix, std::size_t which) {
  return babel::Prefix::of({{0x20, 0x01, 0x0d, 0xb8}, prefix.family()}, which == 0 ? 3 : 32);
}

}  // namespace babelspec::fuzz
