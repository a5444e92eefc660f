#include "conformance/testbed/clock/tracer/signal_timers.hpp"

#include <sys/syscall.h>
#include <sys/time.h>

#include <climits>

#include "conformance/testbed/clock/tracer/proc.hpp"

namespace babelspec::testbed::tracer {
namespace {

constexpr int interval_timer_id = -1;
constexpr std::size_t most_timers = 10'000;

itimerval coarsen(const itimerspec& setting) {
  return {to_timeval(*from_timespec(setting.it_interval)), to_timeval(*from_timespec(setting.it_value))};
}

itimerspec refine(const itimerval& setting) {
  return {{setting.it_interval.tv_sec, setting.it_interval.tv_usec * 1000},
          {setting.it_value.tv_sec, setting.it_value.tv_usec * 1000}};
}

// C libraries disagree on the name of this field, which follows the others.
pid_t thread_of(const sigevent& event) { return (&event.sigev_notify)[1]; }

}  // namespace

Traps SignalTimers::traps() {
  return {
#ifdef SYS_alarm
      {SYS_alarm},
#endif
      {SYS_setitimer, {equals(0, ITIMER_REAL)}},
      {SYS_getitimer, {equals(0, ITIMER_REAL)}},
      {SYS_timer_create},
      {SYS_timer_settime},
      {SYS_timer_gettime},
      {SYS_timer_getoverrun},
      {SYS_timer_delete}};
}

bool SignalTimers::handle(const Thread& thread) {
  switch (thread.call.number()) {
    case SYS_timer_create: create(thread); return true;
    case SYS_timer_settime:
    case SYS_timer_gettime:
    case SYS_timer_getoverrun:
    case SYS_timer_delete: {
      const auto timer = std::ranges::find_if(timers_, [&](const Timer& each) {
        return each.process == thread.process->id && each.id == thread.int_argument(0);
      });
      if (timer != timers_.end() && timer->id != interval_timer_id) operate(thread, timer);
      return true;
    }
    default: return handle_interval_timer(thread);
  }
}

SignalTimers::Timer& SignalTimers::interval_timer(pid_t process) {
  for (Timer& timer : timers_) {
    if (timer.process == process && timer.id == interval_timer_id) return timer;
  }
  return timers_.emplace_back(Timer{process, interval_timer_id});
}

bool SignalTimers::handle_interval_timer(const Thread& thread) {
  const Registers& call = thread.call;
  const auto current = [&] { return interval_timer(thread.process->id).schedule.setting(shared_); };
  const auto set = [&](const Schedule& schedule) { interval_timer(thread.process->id).schedule = schedule; };
  switch (call.number()) {
#ifdef SYS_alarm
    case SYS_alarm: {
      const timespec left = current().it_value;
      const bool round_up = left.tv_nsec >= 500'000'000 || (left.tv_sec == 0 && left.tv_nsec != 0);
      thread.answer(left.tv_sec + (round_up ? 1 : 0));
      set(*Schedule::of({{}, {static_cast<unsigned>(call.argument(0))}}, std::nullopt, shared_));
      return true;
    }
#endif
    case SYS_getitimer: thread.answer_with(call.argument(1), coarsen(current())); return true;
    case SYS_setitimer: {
      const auto setting = call.argument(1) == 0 ? itimerval{} : thread.read<itimerval>(call.argument(1));
      const auto schedule = setting ? Schedule::of(refine(*setting), std::nullopt, shared_) : std::nullopt;
      if (!schedule) return true;  // The kernel refuses it.
      thread.answer_with(call.argument(2), coarsen(current()));
      set(*schedule);
      return true;
    }
    default: return false;
  }
}

void SignalTimers::create(const Thread& thread) {
  Timer timer{thread.process->id, next_id_++, thread.int_argument(0)};
  timer.event.sigev_value.sival_int = timer.id;
  timer.event.sigev_signo = SIGALRM;
  timer.event.sigev_notify = SIGEV_SIGNAL;
  const Word given = thread.call.argument(1);
  const auto event = given == 0 ? timer.event : thread.read<sigevent>(given);
  if (!event || !is_virtual(timer.clock)) return;
  if (timers_.size() >= most_timers) return thread.answer(-EAGAIN);
  timer.event = *event;
  timers_.push_back(timer);
  thread.answer_with(thread.call.argument(2), timer.id);
}

void SignalTimers::operate(const Thread& thread, std::vector<Timer>::iterator timer) {
  const Registers& call = thread.call;
  switch (call.number()) {
    case SYS_timer_gettime: return thread.answer_with(call.argument(1), timer->schedule.setting(shared_));
    case SYS_timer_getoverrun: return thread.answer(timer->overruns);
    case SYS_timer_delete: timers_.erase(timer); return thread.answer(0);
    default: break;
  }
  const auto setting = thread.read<itimerspec>(call.argument(2));
  const bool absolute = (thread.int_argument(1) & TIMER_ABSTIME) != 0;
  const auto clock = absolute ? std::optional(timer->clock) : std::nullopt;
  const auto schedule = setting ? Schedule::of(*setting, clock, shared_) : std::nullopt;
  if (!schedule) return thread.answer(setting ? -EINVAL : -EFAULT);
  thread.answer_with(call.argument(3), timer->schedule.setting(shared_));
  timer->schedule = *schedule;
}

Microseconds SignalTimers::deadline() const {
  Microseconds earliest = no_deadline;
  for (const Timer& timer : timers_) earliest = std::min(earliest, timer.schedule.next.monotonic(shared_));
  return earliest;
}

bool SignalTimers::fire() {
  return std::ranges::any_of(timers_, [&](Timer& timer) {
    const std::int64_t expiries = timer.schedule.take_expiries(shared_);
    if (expiries > 0) notify(timer, expiries);
    return expiries > 0;
  });
}

void SignalTimers::notify(Timer& timer, std::int64_t expiries) {
  if (timer.id == interval_timer_id) return void(::kill(timer.process, SIGALRM));
  if (timer.event.sigev_notify == SIGEV_NONE) return;
  const bool to_thread = timer.event.sigev_notify == SIGEV_THREAD_ID;
  const pid_t receiver = to_thread ? thread_of(timer.event) : timer.process;
  const int signal = timer.event.sigev_signo;
  // A timer has one signal on its way at most.
  const bool pending =
      timer.schedule.period != 0 && has_signal(receiver, to_thread ? "SigPnd:" : "ShdPnd:", signal);
  timer.overruns =
      static_cast<int>(std::min<std::int64_t>(expiries + (pending ? timer.overruns : -1), INT_MAX));
  if (pending) return;

  siginfo_t info{};
  info.si_signo = signal;
  info.si_code = SI_TIMER;
  info.si_timerid = timer.id;
  info.si_overrun = timer.overruns;
  info.si_value = timer.event.sigev_value;
  if (to_thread) {
    ::syscall(SYS_rt_tgsigqueueinfo, timer.process, receiver, signal, &info);
  } else {
    ::syscall(SYS_rt_sigqueueinfo, receiver, signal, &info);
  }
}

void SignalTimers::process_replaced(pid_t process) {
  std::erase_if(
      timers_, [&](const Timer& timer) { return timer.process == process && timer.id != interval_timer_id; });
}

void SignalTimers::process_ended(pid_t process) {
  std::erase_if(timers_, [&](const Timer& timer) { return timer.process == process; });
}

}  // namespace babelspec::testbed::tracer
