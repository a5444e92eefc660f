#include "conformance/testbed/clock/tracer/randomness.hpp"

#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <sys/syscall.h>

namespace babelspec::testbed::tracer {
namespace {

std::vector<std::byte> draw(babel::SeededRandom& random, std::size_t size) {
  std::vector<std::byte> bytes(size);
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < size; ++i, bits >>= 8) {
    if (i % sizeof bits == 0) bits = random.next();
    bytes[i] = static_cast<std::byte>(bits);
  }
  return bytes;
}

}  // namespace

long write_random(const Thread& thread, Word address, std::size_t size) {
  const std::vector<std::byte> bytes = draw(thread.process->random, std::min<std::size_t>(size, 1 << 25));
  return thread.write(address, bytes) ? static_cast<long>(bytes.size()) : -EFAULT;
}

Traps random_traps() { return {{SYS_getrandom}}; }

bool handle_random(const Thread& thread) {
  if (thread.call.number() != SYS_getrandom) return false;
  thread.answer(write_random(thread, thread.call.argument(0), thread.call.argument(1)));
  return true;
}

// Where this fails, the device stays as it is. Only the repetition of a run is lost.
RandomDevice::RandomDevice(std::uint64_t seed) : random_(seed) {
  const char* const name = ".urandom";
  if (::mkfifo(name, 0) != 0 || ::chmod(name, 0666) != 0) return;
  pipe_ = Descriptor(::open(name, O_RDWR | O_NONBLOCK | O_CLOEXEC));
  if (refill()) ::mount(name, "/dev/urandom", nullptr, MS_BIND, nullptr);
}

bool RandomDevice::refill() {
  // A program may take a short read for a failure, so the pipe is topped up long before it is empty.
  constexpr int portion = 16 << 10;
  int unread = 0;
  if (::ioctl(pipe_.get(), FIONREAD, &unread) != 0 || unread > portion) return false;
  const std::vector<std::byte> bytes = draw(random_, portion);
  return ::write(pipe_.get(), bytes.data(), bytes.size()) > 0;
}

}  // namespace babelspec::testbed::tracer
