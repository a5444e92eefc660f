#include "conformance/testbed/clock/tracer/waits.hpp"

#include <linux/futex.h>
#include <sys/ptrace.h>
#include <sys/syscall.h>

#include <utility>

#include "conformance/testbed/clock/tracer/spin.hpp"

namespace babelspec::testbed::tracer {
namespace {

// What the kernel makes of an interrupted call, which no program sees (include/linux/errno.h).
constexpr long restart_if_asked = -512;
constexpr long restart_always = -513;
constexpr long restart_unless_handled = -514;
constexpr long restart_from_block = -516;

// Too new for some systems' headers. They are the same on every architecture.
constexpr long sys_epoll_pwait2 = 441;
constexpr long sys_futex_waitv = 449;
constexpr long sys_futex_wait = 455;
constexpr int futex_lock_pi2 = 13;

enum class Unit : std::uint8_t { milliseconds, timeval, timespec };

enum class Kind : std::uint8_t {
  plain,
  counts_down,  // The time that is left replaces the limit.
  select,       // The same, and a timeout empties the three sets.
  sleep,        // The limit cannot be left out. The next argument receives what is left of it.
};

struct TimedCall {
  long number;
  unsigned limit;  // The argument.
  Unit unit;
  long timed_out;
  Kind kind = Kind::plain;
};

constexpr TimedCall timed_calls[] = {
#ifdef SYS_poll
    {SYS_poll, 2, Unit::milliseconds, 0},
    {SYS_epoll_wait, 3, Unit::milliseconds, 0},
    {SYS_select, 4, Unit::timeval, 0, Kind::select},
#endif
    {SYS_ppoll, 2, Unit::timespec, 0, Kind::counts_down},
    {SYS_pselect6, 4, Unit::timespec, 0, Kind::select},
    {SYS_epoll_pwait, 3, Unit::milliseconds, 0},
    {sys_epoll_pwait2, 3, Unit::timespec, 0},
    {SYS_nanosleep, 0, Unit::timespec, 0, Kind::sleep},
    {SYS_clock_nanosleep, 2, Unit::timespec, 0, Kind::sleep},
    {SYS_futex, 3, Unit::timespec, -ETIMEDOUT},
    {sys_futex_waitv, 3, Unit::timespec, -ETIMEDOUT},
    {sys_futex_wait, 4, Unit::timespec, -ETIMEDOUT},
    {SYS_rt_sigtimedwait, 2, Unit::timespec, -EAGAIN},
    {SYS_semtimedop, 3, Unit::timespec, -EAGAIN},
    {SYS_mq_timedreceive, 4, Unit::timespec, -ETIMEDOUT},
    {SYS_mq_timedsend, 4, Unit::timespec, -ETIMEDOUT},
    {SYS_io_getevents, 4, Unit::timespec, 0},
    {SYS_io_pgetevents, 4, Unit::timespec, 0},
};

// For the other operations, that argument is no time.
constexpr int futex_waits[] = {FUTEX_WAIT, FUTEX_WAIT_BITSET, FUTEX_WAIT_REQUEUE_PI, FUTEX_LOCK_PI,
                               futex_lock_pi2};

// The clock of which the limit is a reading. A duration has none.
std::optional<clockid_t> clock_of_limit(const Thread& thread) {
  switch (thread.call.number()) {
    case SYS_clock_nanosleep:
      if ((thread.int_argument(1) & TIMER_ABSTIME) == 0) return std::nullopt;
      return thread.int_argument(0);
    case SYS_futex: {
      const int operation = thread.int_argument(1) & FUTEX_CMD_MASK;
      if (operation == FUTEX_WAIT) return std::nullopt;
      const bool wall = operation == FUTEX_LOCK_PI || (thread.int_argument(1) & FUTEX_CLOCK_REALTIME) != 0;
      return wall ? CLOCK_REALTIME : CLOCK_MONOTONIC;
    }
    case sys_futex_waitv: return thread.int_argument(4);
    case sys_futex_wait: return thread.int_argument(5);
    case SYS_mq_timedreceive:
    case SYS_mq_timedsend: return CLOCK_REALTIME;
    default: return std::nullopt;
  }
}

std::optional<Microseconds> read_limit(const Thread& thread, const TimedCall& call) {
  const Word argument = thread.call.argument(call.limit);
  if (call.unit == Unit::milliseconds) return Microseconds{thread.int_argument(call.limit)} * 1000;
  if (call.unit == Unit::timeval) return from_timeval(thread.read<timeval>(argument).value_or(timeval{-1}));
  return from_timespec(thread.read<timespec>(argument).value_or(timespec{-1}));
}

void remove_limit(const Thread& thread, const TimedCall& call) {
  Registers endless = thread.call;
  if (call.kind == Kind::sleep) {
    endless.set_number(SYS_ppoll);
    for (std::size_t i = 0; i < 4; ++i) endless.set_argument(i, 0);
  } else {
    endless.set_argument(call.limit, call.unit == Unit::milliseconds ? ~Word{0} : 0);
  }
  endless.store(thread.id);
}

void empty_sets(const Thread& thread) {
  const std::size_t descriptors = std::clamp(thread.int_argument(0), 0, 1 << 20);
  const std::vector<std::byte> empty((descriptors + 63) / 64 * 8);
  for (std::size_t set = 1; set <= 3; ++set) {
    if (thread.call.argument(set) != 0) thread.write(thread.call.argument(set), empty);
  }
}

// Leaves in memory what the kernel would have, had it known the limit.
void report_back(const Thread& thread, const TimedCall& call, long result, Microseconds left) {
  if (call.kind == Kind::select && result == 0) empty_sets(thread);
  if (call.kind == Kind::select || call.kind == Kind::counts_down) {
    const Word limit = thread.call.argument(call.limit);
    call.unit == Unit::timeval ? thread.put(limit, to_timeval(left)) : thread.put(limit, to_timespec(left));
  }
  if (call.kind == Kind::sleep && result != 0 && !clock_of_limit(thread))
    thread.put(thread.call.argument(call.limit + 1), to_timespec(left));
}

}  // namespace

Traps wait_traps() {
  constexpr std::uint64_t sign = 0x8000'0000;
  Traps traps;
  for (const TimedCall& call : timed_calls) {
    const auto limited =
        call.unit == Unit::milliseconds ? Trap::Condition{call.limit, sign} : is_given(call.limit);
    if (call.number != SYS_futex) {
      traps.push_back({call.number, {limited}});
      continue;
    }
    for (const std::uint64_t operation : futex_waits)
      traps.push_back({call.number, {{1, static_cast<std::uint32_t>(FUTEX_CMD_MASK), operation}, limited}});
  }
  return traps;
}

void begin_wait(Thread& thread, Deadline deadline, long timed_out) {
  thread.wait = {thread.unfinished.value_or(deadline)};
  thread.epilogue.emplace_back([&thread, timed_out](long result) {
    const Wait wait = *std::exchange(thread.wait, std::nullopt);
    const bool interrupted = result == -EINTR || result == restart_if_asked || result == restart_always ||
                             result == restart_unless_handled || result == restart_from_block;
    if (!interrupted) return result;
    if (wait.expired) return timed_out;
    // With a limit, a handler ends the call whatever its flags say. A traced thread is also woken by
    // signals that it ignores, and then has to go on waiting. The interruption makes sure that the kernel
    // looks at the result again.
    thread.unfinished = wait.deadline;
    ::ptrace(PTRACE_INTERRUPT, thread.id, nullptr, nullptr);
    return result == restart_always ? result : restart_unless_handled;
  });
}

bool handle_wait(Thread& thread, SharedClock& shared) {
  const TimedCall* call = std::ranges::find(timed_calls, thread.call.number(), &TimedCall::number);
  if (call == std::end(timed_calls)) return false;
  const std::optional<clockid_t> clock = clock_of_limit(thread);
  const std::optional<Microseconds> limit = read_limit(thread, *call);
  const clockid_t named = call->number == SYS_clock_nanosleep ? thread.int_argument(0) : CLOCK_MONOTONIC;
  if (!limit || !is_virtual(clock.value_or(named))) return true;  // The kernel deals with it.

  // A wait may end late. Here that saves the polls.
  const bool coarse = !clock && *limit > 0 && *limit % 1000 == 0;
  const Microseconds rounding = coarse && thread.rounds_down ? 995 : 0;
  const Deadline deadline = clock ? Deadline{*limit, *clock} : Deadline::after(*limit + rounding, shared);
  if (!thread.unfinished && (clock ? deadline.left(shared) : *limit) == 0) {
    // To the kernel's clock, a reading that is past may be years away.
    if (hold_if_spinning(thread, shared, Spin::poll) || !clock) return true;
  }

  remove_limit(thread, *call);
  begin_wait(thread, deadline, call->timed_out);
  thread.epilogue.emplace_back(
      [&thread, &shared, call, coarse, deadline = thread.wait->deadline](long result) {
        const Microseconds left = deadline.left(shared);
        if (coarse && left == 0) thread.coarse_wait_ended = shared.monotonic;
        report_back(thread, *call, result, left);
        return result;
      });
  return true;
}

}  // namespace babelspec::testbed::tracer
