#pragma once

namespace babel {

// Starts to fetch a cache line, and changes nothing.
inline void prefetch(const void* address) {
  __builtin_prefetch(address);
  asm volatile("");  // Or GCC would drop the calls to any function that only prefetches.
}

}  // namespace babel
