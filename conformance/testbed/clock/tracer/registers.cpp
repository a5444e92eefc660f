#include "conformance/testbed/clock/tracer/registers.hpp"

#include <elf.h>
#include <sys/ptrace.h>
#include <sys/uio.h>

#include <array>

namespace babelspec::testbed::tracer {

#if defined(__x86_64__)

namespace {
constexpr std::array argument_registers{&user_regs_struct::rdi, &user_regs_struct::rsi,
                                        &user_regs_struct::rdx, &user_regs_struct::r10,
                                        &user_regs_struct::r8,  &user_regs_struct::r9};
}

const Word Registers::call_instruction = 0x050f;

long Registers::number() const { return static_cast<long>(values_.orig_rax); }
void Registers::set_number(long number) { values_.orig_rax = values_.rax = number; }
Word Registers::argument(std::size_t index) const { return values_.*argument_registers[index]; }
void Registers::set_argument(std::size_t index, Word value) { values_.*argument_registers[index] = value; }
long Registers::result() const { return static_cast<long>(values_.rax); }
void Registers::set_result(long result) { values_.rax = result; }
Word Registers::instruction_pointer() const { return values_.rip; }
Word Registers::stack_pointer() const { return values_.rsp; }

void Registers::store(pid_t thread) const { ::ptrace(PTRACE_SETREGS, thread, nullptr, &values_); }

#elif defined(__aarch64__)

const Word Registers::call_instruction = 0xd4000001;

long Registers::number() const { return static_cast<long>(values_.regs[8]); }
Word Registers::argument(std::size_t index) const { return values_.regs[index]; }
void Registers::set_argument(std::size_t index, Word value) { values_.regs[index] = value; }
long Registers::result() const { return static_cast<long>(values_.regs[0]); }
void Registers::set_result(long result) { values_.regs[0] = result; }
Word Registers::instruction_pointer() const { return values_.pc; }
Word Registers::stack_pointer() const { return values_.sp; }

void Registers::set_number(long number) {
  // A call that is skipped has no end at which the register could be put back.
  if (number != -1) values_.regs[8] = number;
  renumbered_ = number;
}

void Registers::store(pid_t thread) const {
  iovec all{const_cast<user_regs_struct*>(&values_), sizeof values_};
  ::ptrace(PTRACE_SETREGSET, thread, NT_PRSTATUS, &all);
  if (!renumbered_) return;
  int number = static_cast<int>(*renumbered_);
  iovec call{&number, sizeof number};
  ::ptrace(PTRACE_SETREGSET, thread, NT_ARM_SYSTEM_CALL, &call);
}

#endif

Registers Registers::of(pid_t thread) {
  Registers registers;
  iovec all{&registers.values_, sizeof registers.values_};
  ::ptrace(PTRACE_GETREGSET, thread, NT_PRSTATUS, &all);
  registers.native_ = all.iov_len == sizeof registers.values_;
  return registers;
}

bool Registers::same_call(const Registers& other) const {
  return number() == other.number() && instruction_pointer() == other.instruction_pointer() &&
         stack_pointer() == other.stack_pointer();
}

}  // namespace babelspec::testbed::tracer
