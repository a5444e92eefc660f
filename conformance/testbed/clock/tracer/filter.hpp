#pragma once

// The seccomp filters that stop a thread at the calls that concern time.

#include <linux/filter.h>

#include <cstdint>
#include <vector>

namespace babelspec::testbed::tracer {

// A system call, with the conditions on its arguments under which it is trapped.
struct Trap {
  struct Condition {
    unsigned argument = 0;
    std::uint64_t mask = 0;  // With none, the argument is a pointer that must not be null.
    std::uint64_t value = 0;
  };

  long number = 0;
  std::vector<Condition> conditions;
};

using Traps = std::vector<Trap>;

constexpr Trap::Condition is_given(unsigned argument) { return {argument}; }
constexpr Trap::Condition equals(unsigned argument, std::uint32_t value) {
  return {argument, 0xffff'ffff, value};
}

std::vector<sock_filter> compile(const Traps& traps);

}  // namespace babelspec::testbed::tracer
