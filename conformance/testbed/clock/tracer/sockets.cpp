#include "conformance/testbed/clock/tracer/sockets.hpp"

#include <linux/seccomp.h>
#include <linux/sockios.h>
#include <sys/socket.h>
#include <sys/syscall.h>

#include <bit>
#include <utility>

#include "conformance/testbed/clock/tracer/proc.hpp"
#include "conformance/testbed/clock/tracer/refusal.hpp"
#include "conformance/testbed/clock/tracer/waits.hpp"

namespace babelspec::testbed::tracer {
namespace {

// The kernel keeps a socket's timeout, so that it follows the socket wherever that goes, but as a time that
// never comes: these ten years, and a second for each microsecond.
constexpr time_t timeout_base = 315'360'000;
constexpr Microseconds longest_timeout = 1'000'000'000'000;

constexpr long receiving_calls[] = {SYS_read,     SYS_readv,  SYS_recvfrom, SYS_recvmsg,
                                    SYS_recvmmsg, SYS_accept, SYS_accept4};
constexpr long sending_calls[] = {SYS_write, SYS_writev, SYS_sendto, SYS_sendmsg, SYS_sendmmsg, SYS_connect};

bool is_timeout(int option) {
  return option == SO_RCVTIMEO_OLD || option == SO_RCVTIMEO_NEW || option == SO_SNDTIMEO_OLD ||
         option == SO_SNDTIMEO_NEW;
}

// Each option's control message has the same number.
bool is_coarse_stamp(int option) { return option == SO_TIMESTAMP_OLD || option == SO_TIMESTAMP_NEW; }
bool is_stamp(int option) {
  return is_coarse_stamp(option) || option == SO_TIMESTAMPNS_OLD || option == SO_TIMESTAMPNS_NEW ||
         option == SO_TIMESTAMPING_OLD || option == SO_TIMESTAMPING_NEW;
}

Traps timeout_traps() {
  Traps traps;
  for (const long number : receiving_calls) traps.push_back({number});
  for (const long number : sending_calls) traps.push_back({number});
  return traps;
}

Descriptor socket_of(const Thread& thread) {
  return borrow_descriptor(thread.id, thread.process->id, thread.int_argument(0));
}

// Of the socket that the call names; 0 for none.
Microseconds timeout_of(const Thread& thread, int option) {
  timeval stored{};
  socklen_t size = sizeof stored;
  if (::getsockopt(socket_of(thread).get(), SOL_SOCKET, option, &stored, &size) != 0) return 0;
  return std::max<Microseconds>(stored.tv_sec - timeout_base, 0);
}

void get_option(Thread& thread) {
  if (!is_timeout(thread.int_argument(2))) return;
  thread.epilogue.emplace_back([&thread](long result) {
    if (result == 0 && thread.read<socklen_t>(thread.call.argument(4)) == sizeof(timeval))
      thread.put(thread.call.argument(3), to_timeval(timeout_of(thread, thread.int_argument(2))));
    return result;
  });
}

}  // namespace

Traps Sockets::traps() {
  return {{SYS_setsockopt, {equals(1, SOL_SOCKET)}},
          {SYS_getsockopt, {equals(1, SOL_SOCKET)}},
          {SYS_recvmmsg, {is_given(4)}},
          {SYS_ioctl, {equals(1, SIOCGSTAMP_OLD)}},
          {SYS_ioctl, {equals(1, SIOCGSTAMPNS_OLD)}}};
}

bool Sockets::handle(Thread& thread) {
  const long number = thread.call.number();
  if (number == SYS_setsockopt) return set_option(thread), true;
  if (number == SYS_getsockopt) return get_option(thread), true;
  if (number == SYS_ioctl) throw Refusal("it asks for the time of a packet by ioctl");
  const bool receiving = std::ranges::count(receiving_calls, number) != 0;
  if (!receiving && std::ranges::count(sending_calls, number) == 0) return false;

  // The kernel looks at this limit after each datagram, and only if it is to wait for another.
  if (number == SYS_recvmmsg && thread.call.argument(4) != 0 && thread.int_argument(2) > 1 &&
      (thread.int_argument(3) & (MSG_DONTWAIT | MSG_WAITFORONE)) == 0) {
    throw Refusal("it gives recvmmsg a time limit");
  }
  if (thread.process->traps_socket_timeouts) {
    if (const Microseconds timeout = timeout_of(thread, receiving ? SO_RCVTIMEO : SO_SNDTIMEO))
      begin_wait(thread, Deadline::after(timeout, shared_), number == SYS_connect ? -EINPROGRESS : -EAGAIN);
  }
  if (thread.process->traps_receive_times && (number == SYS_recvmsg || number == SYS_recvmmsg)) {
    thread.epilogue.emplace_back([this, &thread, number](long result) {
      const long messages = number == SYS_recvmsg ? long{result >= 0} : result;
      for (long i = 0; i < messages; ++i) restamp(thread, thread.call.argument(1) + i * sizeof(mmsghdr));
      return result;
    });
  }
  return true;
}

// The tracer sets the option, which leaves the thread's own call free to install a filter.
void Sockets::set_option(Thread& thread) {
  const int option = thread.int_argument(2);
  const auto size = static_cast<socklen_t>(thread.int_argument(4));
  const auto set = [&](const auto& value) {
    return ::setsockopt(socket_of(thread).get(), SOL_SOCKET, option, &value, sizeof value) == 0 ? 0 : -errno;
  };
  Process& process = *thread.process;

  if (is_timeout(option) && size >= sizeof(timeval)) {
    const auto timeout = from_timeval(thread.read<timeval>(thread.call.argument(3)).value_or(timeval{-1}));
    if (timeout.value_or(0) == 0) return;
    const long result = set(timeval{timeout_base + std::min(*timeout, longest_timeout)});
    if (process.traps_socket_timeouts) return thread.answer(result);
    process.traps_socket_timeouts = true;
    add_filter(thread, timeout_traps(), result);
  } else if (is_stamp(option) && size >= sizeof(int) && !process.traps_receive_times) {
    const auto value = thread.read<int>(thread.call.argument(3));
    if (!value) return;
    any_receive_times_ = process.traps_receive_times = true;
    add_filter(thread, {{SYS_recvmsg}, {SYS_recvmmsg}}, set(*value));
  }
}

void Sockets::add_filter(Thread& thread, const Traps& traps, long result) {
  // A goroutine's stack has no room to spare. Several threads may be on their way with a filter.
  constexpr std::size_t room = 512;
  if (thread.process->shared_clock == 0)
    throw Refusal("it keeps time on a socket, in a process that could not be given the clock's memory");
  const Word place = thread.process->shared_clock + offsetof(SharedClock, scratch) +
                     filters_added_++ * room % shared_.scratch.size();
  const std::vector<sock_filter> program = compile(traps);
  thread.put(place, sock_fprog{static_cast<unsigned short>(program.size()),
                               std::bit_cast<sock_filter*>(place + sizeof(sock_fprog))});
  thread.write(place + sizeof(sock_fprog), std::as_bytes(std::span(program)));

  Registers install = thread.call;
  install.set_number(SYS_seccomp);
  install.set_argument(0, SECCOMP_SET_MODE_FILTER);
  install.set_argument(1, SECCOMP_FILTER_FLAG_TSYNC | SECCOMP_FILTER_FLAG_SPEC_ALLOW);
  install.set_argument(2, place);
  install.store(thread.id);
  thread.epilogue.emplace_back([result](long installed) {
    if (installed != 0)
      throw Refusal("it keeps time on a socket, and its own seccomp filter allows no other");
    return result;
  });
}

void Sockets::restamp(const Thread& thread, Word message) const {
  msghdr header = thread.read<msghdr>(message).value_or(msghdr{});
  const auto there = std::bit_cast<Word>(header.msg_control);
  std::vector<std::byte> control(std::min<std::size_t>(header.msg_controllen, 1 << 16));
  if (control.empty() || !thread.read(there, control)) return;
  header.msg_control = control.data();
  header.msg_controllen = control.size();

  for (cmsghdr* part = CMSG_FIRSTHDR(&header); part != nullptr; part = CMSG_NXTHDR(&header, part)) {
    if (part->cmsg_level != SOL_SOCKET || !is_stamp(part->cmsg_type)) continue;
    // Both forms are two longs.
    const Word place = there + (reinterpret_cast<std::byte*>(CMSG_DATA(part)) - control.data());
    const auto stamp =
        part->cmsg_len >= CMSG_LEN(sizeof(timespec)) ? thread.read<timespec>(place) : std::nullopt;
    if (!stamp || stamp->tv_sec == 0) continue;
    const bool coarse = is_coarse_stamp(part->cmsg_type);
    const Microseconds time =
        virtual_time_of(stamp->tv_sec * 1'000'000 + stamp->tv_nsec / (coarse ? 1 : 1000));
    coarse ? thread.put(place, to_timeval(time)) : thread.put(place, to_timespec(time));
  }
}

void Sockets::close_turn() {
  constexpr std::size_t turns_remembered = 1 << 16;
  if (!any_receive_times_) return;
  timespec now{};
  ::clock_gettime(CLOCK_REALTIME, &now);
  turns_.push_back({now.tv_sec * 1'000'000 + now.tv_nsec / 1000, shared_.read(CLOCK_REALTIME)});
  if (turns_.size() > turns_remembered) turns_.pop_front();
}

// A packet may be read long after it came.
Microseconds Sockets::virtual_time_of(Microseconds real) const {
  const auto turn = std::ranges::lower_bound(turns_, real, {}, &Turn::real_end);
  return turn == turns_.end() ? shared_.read(CLOCK_REALTIME) : turn->time_of_day;
}

}  // namespace babelspec::testbed::tracer
