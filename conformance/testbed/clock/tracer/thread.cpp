#include "conformance/testbed/clock/tracer/thread.hpp"

#include <sys/uio.h>

#include <bit>

#include "conformance/testbed/clock/tracer/refusal.hpp"

namespace babelspec::testbed::tracer {
namespace {

bool copy_memory(decltype(::process_vm_readv) copy, pid_t thread, Word address, const void* bytes,
                 std::size_t size) {
  const iovec here{const_cast<void*>(bytes), size};
  const iovec there{std::bit_cast<void*>(address), size};
  const ssize_t copied = copy(thread, &here, 1, &there, 1, 0);
  if (copied < 0 && (errno == ENOSYS || errno == EPERM)) throw Refusal::forbidden("process_vm_readv");
  return copied == static_cast<ssize_t>(size);
}

}  // namespace

bool Thread::read(Word address, std::span<std::byte> bytes) const {
  return copy_memory(::process_vm_readv, id, address, bytes.data(), bytes.size());
}

bool Thread::write(Word address, std::span<const std::byte> bytes) const {
  return copy_memory(::process_vm_writev, id, address, bytes.data(), bytes.size());
}

void Thread::answer(long result) const {
  Registers skipped = call;
  skipped.set_number(-1);
  skipped.set_result(result);
  skipped.store(id);
}

}  // namespace babelspec::testbed::tracer
