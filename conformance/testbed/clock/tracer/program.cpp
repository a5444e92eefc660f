#include "conformance/testbed/clock/tracer/program.hpp"

#include <elf.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/ptrace.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include <csignal>

#include "conformance/testbed/clock/tracer/randomness.hpp"
#include "conformance/testbed/clock/tracer/refusal.hpp"
#include "conformance/testbed/sandbox/protocol.hpp"

namespace babelspec::testbed::tracer {
namespace {

// Lets the thread run to the start or the end of a call. If it dies instead, the tracer still hears of that.
bool run_to_call_stop(pid_t thread) {
  for (;;) {
    siginfo_t event{};
    if (::ptrace(PTRACE_SYSCALL, thread, nullptr, nullptr) != 0 ||
        ::waitid(P_PID, thread, &event, WEXITED | WSTOPPED | WNOWAIT | __WALL) != 0 ||
        event.si_code != CLD_TRAPPED) {
      return false;
    }
    if (event.si_status == (SIGTRAP | 0x80)) return true;
  }
}

// Has a thread that is about to start its program make some calls first, with its signals blocked.
class Detour {
 public:
  explicit Detour(const Thread& thread) : thread_(thread.id), entry_(Registers::of(thread_)) {
    const Word all = ~Word{0};
    ::ptrace(PTRACE_GETSIGMASK, thread_, sizeof blocked_, &blocked_);
    ::ptrace(PTRACE_SETSIGMASK, thread_, sizeof all, &all);
    code_ = ::ptrace(PTRACE_PEEKTEXT, thread_, entry_.instruction_pointer(), nullptr);
    open_ =
        ::ptrace(PTRACE_POKETEXT, thread_, entry_.instruction_pointer(), Registers::call_instruction) == 0;
  }
  Detour(const Detour&) = delete;
  Detour& operator=(const Detour&) = delete;

  ~Detour() {
    ::ptrace(PTRACE_POKETEXT, thread_, entry_.instruction_pointer(), code_);
    ::ptrace(PTRACE_SETSIGMASK, thread_, sizeof blocked_, &blocked_);
    entry_.store(thread_);
  }

  long call(long number, std::initializer_list<Word> arguments) {
    Registers registers = entry_;
    registers.set_number(number);
    for (std::size_t i = 0; const Word argument : arguments) registers.set_argument(i++, argument);
    registers.store(thread_);
    open_ = open_ && run_to_call_stop(thread_) && run_to_call_stop(thread_);
    return open_ ? Registers::of(thread_).result() : -ESRCH;
  }

 private:
  pid_t thread_;
  Registers entry_;
  Word blocked_ = 0;
  long code_ = 0;
  bool open_ = false;
};

// Returns 0 if that cannot be done, as after a chroot.
Word map_clock_file(const Thread& thread, Word stack, std::size_t size) {
  const std::string path = std::string(work_folder) + "/" + clock_file_name;
  const Word name = stack - path.size() - 1;
  if (!thread.write(name, std::as_bytes(std::span(path.c_str(), path.size() + 1)))) return 0;
  Detour detour(thread);
  const long file = detour.call(SYS_openat, {static_cast<Word>(AT_FDCWD), name, O_RDWR});
  if (file < 0) return 0;
  const long address = detour.call(
      SYS_mmap, {0, size, PROT_READ | PROT_WRITE | PROT_EXEC, MAP_SHARED, static_cast<Word>(file), 0});
  detour.call(SYS_close, {static_cast<Word>(file)});
  return address < 0 ? 0 : address;
}

// It follows the count of arguments and two lists that end with null.
Word auxiliary_vector(const Thread& thread, Word stack) {
  Word address = stack + sizeof(Word) * (thread.read<Word>(stack).value_or(0) + 2);
  while (thread.read<Word>(address).value_or(0) != 0) address += sizeof(Word);
  return address + sizeof(Word);
}

}  // namespace

void prepare_program(Thread& thread, std::size_t clock_file_size) {
  if (!run_to_call_stop(thread.id)) return;
  const Registers entry = Registers::of(thread.id);
  if (!entry.native()) throw Refusal("it is a 32-bit program");
  const Word mapped = thread.process->shared_clock =
      map_clock_file(thread, entry.stack_pointer(), clock_file_size);

  for (Word address = auxiliary_vector(thread, entry.stack_pointer());; address += sizeof(Elf64_auxv_t)) {
    const auto [type, value] = thread.read<Elf64_auxv_t>(address).value_or(Elf64_auxv_t{AT_NULL});
    if (type == AT_NULL) return;
    if (type == AT_RANDOM) write_random(thread, value.a_val, 16);
    if (type == AT_SYSINFO_EHDR)
      thread.put(address, mapped != 0 ? Elf64_auxv_t{type, {mapped + vdso_offset}} : Elf64_auxv_t{AT_IGNORE});
  }
}

}  // namespace babelspec::testbed::tracer
