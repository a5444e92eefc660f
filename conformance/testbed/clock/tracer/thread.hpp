#pragma once

#include <cerrno>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "conformance/testbed/clock/tracer/registers.hpp"
#include "conformance/testbed/clock/tracer/time.hpp"
#include "reference/router/environment.hpp"
#include "support/descriptor.hpp"

namespace babelspec::testbed::tracer {

// A fork starts as a copy of its parent's.
struct Process {
  pid_t id = 0;
  // A stream of its own, so that processes that run side by side do not race for their numbers.
  babel::SeededRandom random{0};
  Word shared_clock = 0;  // Where it has that mapped, if it has.
  // The further filters that it has been given.
  bool traps_receive_times = false;
  bool traps_socket_timeouts = false;
};

// A system call in which a thread waits without limit, until the tracer ends it.
struct Wait {
  Deadline deadline;
  bool expired = false;
};

struct Thread {
  pid_t id = 0;
  std::shared_ptr<Process> process;

  // From the start of a trapped call. These are what the thread gets back, but for the result.
  Registers call;
  // What is still to be done at the end of that call: each is given its result, and returns the result.
  std::vector<std::function<long(long)>> epilogue;
  std::optional<Wait> wait;
  // The deadline of a wait that a signal ended, and that the kernel starts again unless there is a handler.
  std::optional<Deadline> unfinished;
  // It is kept at the start of its call until then.
  std::optional<Microseconds> held_until;

  // How it spins: see spin.hpp.
  Microseconds spun_until = 0;
  Microseconds spin_step = 0;
  Microseconds coarse_wait_ended = 0;
  bool rounds_down = false;

  // Whether it is idle: see rest.cpp.
  Descriptor syscall_file;
  Descriptor stat_file;
  std::optional<std::uint64_t> asleep_at_cpu_time;

  // Its memory. These fail for a bad address, and for a thread that has been killed.
  bool read(Word address, std::span<std::byte> bytes) const;
  bool write(Word address, std::span<const std::byte> bytes) const;

  template <typename Value>
  std::optional<Value> read(Word address) const {
    Value value{};
    return read(address, std::as_writable_bytes(std::span(&value, 1))) ? std::optional(value) : std::nullopt;
  }
  // A null address stands for a result that is not wanted.
  template <typename Value>
  bool put(Word address, const Value& value) const {
    return address == 0 || write(address, std::as_bytes(std::span(&value, 1)));
  }

  int int_argument(std::size_t index) const { return static_cast<int>(call.argument(index)); }
  // Skips the call, which returns this.
  void answer(long result) const;
  // Answers 0, or EFAULT if the value cannot be written.
  template <typename Value>
  void answer_with(Word address, const Value& value) const {
    answer(put(address, value) ? 0 : -EFAULT);
  }
};

}  // namespace babelspec::testbed::tracer
