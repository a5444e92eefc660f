// Reading the time.

#include <sys/socket.h>
#include <sys/time.h>

#include <cstring>

#include "conformance/testbed/clock/preload/virtual_time.hpp"

using namespace babelspec::testbed;
using namespace babelspec::testbed::preload;

namespace {

timespec read_clock(clockid_t clock) {
  count_spin(1);
  return to_timespec(shared().monotonic + offset_of(clock));
}

// The conductor delivers a packet at the instant that it is received, so the kernel's time for it is now.
void restamp(msghdr& message) {
  const timespec now = to_timespec(shared().monotonic + offset_of(CLOCK_REALTIME));
  const timeval coarse{now.tv_sec, now.tv_nsec / 1000};
  for (cmsghdr* header = CMSG_FIRSTHDR(&message); header != nullptr; header = CMSG_NXTHDR(&message, header)) {
    if (header->cmsg_level != SOL_SOCKET || header->cmsg_len < CMSG_LEN(sizeof now)) continue;
    const int type = header->cmsg_type;
    if (type == SCM_TIMESTAMP) std::memcpy(CMSG_DATA(header), &coarse, sizeof coarse);
    if (type == SCM_TIMESTAMPNS || type == SCM_TIMESTAMPING) std::memcpy(CMSG_DATA(header), &now, sizeof now);
  }
}

}  // namespace

BABELSPEC_HOOK int clock_gettime(clockid_t clock, timespec* result) noexcept {
  if (!is_virtual(clock)) return static_cast<int>(syscall(SYS_clock_gettime, clock, result));
  *result = read_clock(clock);
  return 0;
}

BABELSPEC_HOOK int gettimeofday(timeval* result, void* zone) noexcept {
  const timespec now = read_clock(CLOCK_REALTIME);
  *result = {now.tv_sec, now.tv_nsec / 1000};
  if (zone != nullptr) std::memset(zone, 0, sizeof(struct timezone));
  return 0;
}

BABELSPEC_HOOK time_t time(time_t* result) noexcept {
  const time_t now = read_clock(CLOCK_REALTIME).tv_sec;
  if (result != nullptr) *result = now;
  return now;
}

BABELSPEC_HOOK ssize_t recvmsg(int socket, msghdr* message, int flags) {
  const ssize_t size = syscall(SYS_recvmsg, socket, message, flags);
  if (size >= 0) restamp(*message);
  return size;
}

BABELSPEC_HOOK int recvmmsg(int socket, mmsghdr* messages, unsigned room, int flags, timespec* timeout) {
  const auto count = static_cast<int>(syscall(SYS_recvmmsg, socket, messages, room, flags, timeout));
  for (int i = 0; i < count; ++i) restamp(messages[i].msg_hdr);
  return count;
}
