#include "conformance/capture_file/input.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>

#include <algorithm>

#include "support/error.hpp"

namespace babelspec::capture {

FileInput::FileInput(const std::string& path, std::function<void(std::uint64_t)> before_read)
    : before_read_(std::move(before_read)), buffer_(std::size_t{128} << 10) {
  const bool piped = path == "-";
  if (piped && ::isatty(STDIN_FILENO) != 0)
    throw Error("standard input is a terminal; pipe a capture into it");
  const std::string action = "read " + (piped ? "standard input" : path);
  file_ = Descriptor(
      checked(piped ? ::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : ::open(path.c_str(), O_RDONLY | O_CLOEXEC),
              action));
  struct stat status{};
  checked(::fstat(file_.get(), &status), action);
  if (S_ISDIR(status.st_mode)) throw system_failure(action, EISDIR);
  if (S_ISREG(status.st_mode)) size_ = status.st_size;
}

babel::ByteView FileInput::next_chunk() {
  // Unlike read(), poll() returns on Ctrl-C. The timeout is for one that comes just before the call.
  const auto is_ready = [&] {
    pollfd readable{file_.get(), POLLIN, 0};
    const int ready = ::poll(&readable, 1, 200);
    return ready > 0 || (ready < 0 && errno != EINTR);
  };
  do {
    before_read_(position_);
  } while (!size_ && !is_ready());
  const ssize_t count = ::read(file_.get(), buffer_.data(), buffer_.size());
  position_ += checked(count, "read further");
  return babel::ByteView(buffer_).first(count);
}

void ByteStream::refill() {
  if (!chunk_.empty() || ended_) return;
  chunk_ = input_.next_chunk();
  ended_ = chunk_.empty();
}

babel::ByteView ByteStream::join(std::size_t size) {
  joined_.erase(joined_.begin(),
                joined_.begin() + static_cast<std::ptrdiff_t>(std::exchange(joined_read_, 0)));
  while (joined_.size() < size && !ended_) {
    refill();
    const std::size_t count = std::min(size - joined_.size(), chunk_.size());
    babel::append_bytes(joined_, chunk_.first(count));
    chunk_ = chunk_.subspan(count);
  }
  return babel::ByteView(joined_).first(std::min(size, joined_.size()));
}

babel::ByteView ByteStream::take(std::size_t size) {
  const babel::ByteView bytes = peek(size);
  if (joined_read_ < joined_.size()) {
    joined_read_ += bytes.size();
  } else {
    chunk_ = chunk_.subspan(bytes.size());
  }
  return bytes;
}

babel::ByteView ByteStream::take_some(std::size_t size) {
  if (joined_read_ < joined_.size()) return take(std::min(size, joined_.size() - joined_read_));
  refill();
  return take(std::min(size, chunk_.size()));
}

}  // namespace babelspec::capture
