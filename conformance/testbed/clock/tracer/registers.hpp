#pragma once

#include <sys/types.h>
#include <sys/user.h>

#include <cstddef>
#include <cstdint>
#include <optional>

namespace babelspec::testbed::tracer {

using Word = std::uint64_t;

// A stopped thread's registers, as a system call sees them. All that depends on the architecture is here.
class Registers {
 public:
  // What makes a system call, in the low bytes.
  static const Word call_instruction;

  // Those of a thread that has been killed are zero, and storing them does nothing.
  static Registers of(pid_t thread);
  void store(pid_t thread) const;

  // False for a 32-bit program, whose calls have other numbers.
  bool native() const { return native_; }

  long number() const;
  // At the start of a call this changes it, or with -1 skips it. Elsewhere it prepares the next.
  void set_number(long number);
  Word argument(std::size_t index) const;
  void set_argument(std::size_t index, Word value);
  long result() const;
  void set_result(long result);
  Word instruction_pointer() const;
  Word stack_pointer() const;

  // Whether both show one call, made from one place.
  bool same_call(const Registers& other) const;

 private:
  user_regs_struct values_{};
  bool native_ = true;
  [[maybe_unused]] std::optional<long> renumbered_;  // On aarch64 the kernel keeps the number apart.
};

}  // namespace babelspec::testbed::tracer
