#include "conformance/testbed/clock/tracer/filter.hpp"

#include <seccomp.h>
#include <sys/mman.h>

#include <memory>

#include "conformance/testbed/clock/tracer/refusal.hpp"
#include "support/descriptor.hpp"

namespace babelspec::testbed::tracer {

std::vector<sock_filter> compile(const Traps& traps) {
  const auto check = [](int result) {
    if (result < 0) throw Refusal::forbidden("seccomp", -result);
  };
  const std::unique_ptr<void, decltype(&seccomp_release)> filter(seccomp_init(SCMP_ACT_ALLOW),
                                                                 seccomp_release);
  // A program of another architecture is refused as it starts.
  check(seccomp_attr_set(filter.get(), SCMP_FLTATR_ACT_BADARCH, SCMP_ACT_ALLOW));
  for (const Trap& trap : traps) {
    std::vector<scmp_arg_cmp> comparisons;
    comparisons.reserve(trap.conditions.size());
    for (const auto& [argument, mask, value] : trap.conditions)
      comparisons.push_back({argument, mask == 0 ? SCMP_CMP_NE : SCMP_CMP_MASKED_EQ, mask, value});
    check(seccomp_rule_add_array(filter.get(), SCMP_ACT_TRACE(0), static_cast<int>(trap.number),
                                 static_cast<unsigned>(comparisons.size()), comparisons.data()));
  }

  const Descriptor file(::memfd_create("filter", MFD_CLOEXEC));
  check(seccomp_export_bpf(filter.get(), file.get()));
  std::vector<sock_filter> program(BPF_MAXINSNS);
  const ssize_t size = ::pread(file.get(), program.data(), program.size() * sizeof(sock_filter), 0);
  check(size < 0 ? -errno : 0);
  program.resize(size / sizeof(sock_filter));
  return program;
}

}  // namespace babelspec::testbed::tracer
