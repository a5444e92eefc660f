#include "conformance/testbed/clock/tracer/descriptor_timers.hpp"

#include <poll.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <sys/timerfd.h>

#include "conformance/testbed/clock/tracer/proc.hpp"
#include "conformance/testbed/clock/tracer/refusal.hpp"

namespace babelspec::testbed::tracer {
namespace {

// 0 for a timer that was never set, and no value for what is no timer.
std::optional<time_t> tag_of(const Descriptor& file) {
  itimerspec setting{};
  if (::timerfd_gettime(file.get(), &setting) != 0) return std::nullopt;
  return setting.it_interval.tv_sec;
}

clockid_t clock_of(const Descriptor& timer) {
  const std::string info = read_proc(open_proc(::getpid(), "fdinfo/" + std::to_string(timer.get())));
  return static_cast<clockid_t>(proc_field(info, "clockid:"));
}

void add_expiries(const Descriptor& timer, std::uint64_t count) {
  std::uint64_t unread = 0;
  pollfd event{timer.get(), POLLIN, 0};
  if (::poll(&event, 1, 0) == 1 && ::read(timer.get(), &unread, sizeof unread) > 0) count += unread;
  // TFD_IOC_SET_TICKS, whose header clashes with the C library's.
  if (::ioctl(timer.get(), _IOW('T', 0, std::uint64_t), &count) != 0)
    throw Refusal::forbidden("setting a timerfd's count");
}

}  // namespace

Traps DescriptorTimers::traps() { return {{SYS_timerfd_settime}, {SYS_timerfd_gettime}}; }

bool DescriptorTimers::handle(const Thread& thread) {
  const long number = thread.call.number();
  if (number != SYS_timerfd_settime && number != SYS_timerfd_gettime) return false;
  const Descriptor file = borrow_descriptor(thread.id, thread.process->id, thread.int_argument(0));
  const std::optional<Tag> tag = tag_of(file);
  if (!tag) return true;  // The kernel refuses it.
  if (number == SYS_timerfd_gettime) {
    thread.answer_with(thread.call.argument(1), setting(*tag));
  } else {
    set(thread, file, *tag != 0 ? *tag : ++last_tag_);
  }
  return true;
}

void DescriptorTimers::set(const Thread& thread, const Descriptor& file, Tag tag) {
  const auto wanted = thread.read<itimerspec>(thread.call.argument(2));
  const bool absolute = (thread.int_argument(1) & TFD_TIMER_ABSTIME) != 0;
  const auto clock = absolute ? std::optional(clock_of(file)) : std::nullopt;
  const auto schedule = wanted ? Schedule::of(*wanted, clock, shared_) : std::nullopt;
  if (!schedule) return;

  // This also forgets the expiries that were not read.
  const itimerspec tagged{.it_interval = {tag}};
  ::timerfd_settime(file.get(), 0, &tagged, nullptr);
  thread.answer_with(thread.call.argument(3), setting(tag));
  armed_.erase(tag);
  if (schedule->armed()) armed_[tag] = {*schedule, thread.id, thread.process->id, thread.int_argument(0)};
}

itimerspec DescriptorTimers::setting(Tag tag) const {
  const auto timer = armed_.find(tag);
  return timer == armed_.end() ? itimerspec{} : timer->second.schedule.setting(shared_);
}

Microseconds DescriptorTimers::deadline() const {
  Microseconds earliest = no_deadline;
  for (const auto& [tag, timer] : armed_)
    earliest = std::min(earliest, timer.schedule.next.monotonic(shared_));
  return earliest;
}

bool DescriptorTimers::fire() {
  for (auto& [tag, timer] : armed_) {
    const std::int64_t expiries = timer.schedule.take_expiries(shared_);
    if (expiries == 0) continue;
    const Descriptor file = find(tag, timer);
    if (file) add_expiries(file, expiries);
    if (!file || !timer.schedule.armed()) armed_.erase(Tag{tag});
    return true;
  }
  return false;
}

// It may have been closed, or duplicated, or left to a child.
Descriptor DescriptorTimers::find(Tag tag, Timer& timer) {
  if (Descriptor file = borrow_descriptor(timer.thread, timer.process, timer.descriptor); tag_of(file) == tag)
    return file;
  for (const pid_t process : numbered_entries("/proc")) {
    if (process == ::getpid()) continue;
    for (const int descriptor : numbered_entries("/proc/" + std::to_string(process) + "/fd")) {
      Descriptor file = borrow_descriptor(process, process, descriptor);
      if (tag_of(file) != tag) continue;
      timer = {timer.schedule, process, process, descriptor};
      return file;
    }
  }
  return {};
}

}  // namespace babelspec::testbed::tracer
