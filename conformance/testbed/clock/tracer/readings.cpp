#include "conformance/testbed/clock/tracer/readings.hpp"

#include <sys/syscall.h>
#include <sys/sysinfo.h>
#include <sys/time.h>
#include <sys/timex.h>

#include "conformance/testbed/clock/tracer/spin.hpp"

namespace babelspec::testbed::tracer {
namespace {

// The kernel fills in the rest of these.
bool amend_reading(Thread& thread, const SharedClock& shared) {
  const auto on_success = [&](auto amend) {
    thread.epilogue.emplace_back([amend](long result) { return result < 0 ? result : amend(result); });
    return true;
  };
  const auto amend_timex = [&](Word address) {
    return on_success([&thread, &shared, address](long result) {
      timex state = thread.read<timex>(address).value_or(timex{});
      state.time = to_timeval(shared.read(CLOCK_REALTIME));
      if ((state.status & STA_NANO) != 0) state.time.tv_usec *= 1000;
      thread.put(address, state);
      return result;
    });
  };
  switch (thread.call.number()) {
    case SYS_adjtimex: return amend_timex(thread.call.argument(0));
    case SYS_clock_adjtime: return amend_timex(thread.call.argument(1));
    case SYS_times:
      return on_success(
          [&shared](long) -> long { return shared.monotonic / (1'000'000 / ::sysconf(_SC_CLK_TCK)); });
    case SYS_sysinfo:
      return on_success([&thread, &shared](long result) {
        thread.put(thread.call.argument(0) + offsetof(struct sysinfo, uptime), shared.monotonic / 1'000'000);
        return result;
      });
    default: return false;
  }
}

}  // namespace

Traps reading_traps() {
  Traps traps{{SYS_gettimeofday}, {SYS_times},    {SYS_sysinfo},
              {SYS_sched_yield},  {SYS_adjtimex}, {SYS_clock_adjtime, {equals(0, CLOCK_REALTIME)}}};
#ifdef SYS_time
  traps.push_back({SYS_time});
#endif
  for (clockid_t clock = 0; clock <= CLOCK_TAI; ++clock) {
    if (is_virtual(clock)) traps.push_back({SYS_clock_gettime, {equals(0, clock)}});
  }
  return traps;
}

bool handle_reading(Thread& thread, SharedClock& shared) {
  const auto held = [&] { return hold_if_spinning(thread, shared, Spin::reading); };
  const Registers& call = thread.call;
  switch (call.number()) {
    case SYS_clock_gettime:
      if (!held()) thread.answer_with(call.argument(1), to_timespec(shared.read(thread.int_argument(0))));
      return true;
    case SYS_gettimeofday:
      if (held()) return true;
      thread.put(call.argument(1), (struct timezone){});
      thread.answer_with(call.argument(0), to_timeval(shared.read(CLOCK_REALTIME)));
      return true;
#ifdef SYS_time
    case SYS_time:
      if (const time_t now = shared.read(CLOCK_REALTIME) / 1'000'000; !held())
        thread.answer(thread.put(call.argument(0), now) ? now : -EFAULT);
      return true;
#endif
    case SYS_sched_yield: hold_if_spinning(thread, shared, Spin::poll); return true;
    default:
      if (!amend_reading(thread, shared)) return false;
      if (held()) thread.epilogue.clear();
      return true;
  }
}

}  // namespace babelspec::testbed::tracer
