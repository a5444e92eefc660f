#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "reference/wire/bytes.hpp"
#include "support/descriptor.hpp"

namespace babelspec::capture {

class Input {
 public:
  virtual ~Input() = default;
  // The next bytes, valid until the following call; none at the end. Throws Error.
  virtual babel::ByteView next_chunk() = 0;
};

class MemoryInput final : public Input {
 public:
  explicit MemoryInput(babel::ByteView bytes) : rest_(bytes) {}
  babel::ByteView next_chunk() override { return std::exchange(rest_, {}); }

 private:
  babel::ByteView rest_;
};

class FileInput final : public Input {
 public:
  // "-" is standard input. `before_read` is told how many bytes were read so far, and may throw to stop.
  FileInput(const std::string& path, std::function<void(std::uint64_t)> before_read);

  babel::ByteView next_chunk() override;
  std::optional<std::uint64_t> size() const { return size_; }

 private:
  Descriptor file_;
  std::optional<std::uint64_t> size_;
  std::uint64_t position_ = 0;
  std::function<void(std::uint64_t)> before_read_;
  babel::Bytes buffer_;
};

// Hands out an Input's bytes in pieces of any size, copying only those that straddle two chunks.
class ByteStream {
 public:
  explicit ByteStream(Input& input) : input_(input) {}

  // The next `size` bytes, or fewer at the end. They last until the following call.
  babel::ByteView peek(std::size_t size) {
    return joined_read_ == joined_.size() && chunk_.size() >= size ? chunk_.first(size) : join(size);
  }
  babel::ByteView take(std::size_t size);
  // At most `size` bytes, without waiting for more than one.
  babel::ByteView take_some(std::size_t size);

 private:
  void refill();
  babel::ByteView join(std::size_t size);

  Input& input_;
  babel::ByteView chunk_;
  bool ended_ = false;
  babel::Bytes joined_;  // Its unread part comes before `chunk_`.
  std::size_t joined_read_ = 0;
};

}  // namespace babelspec::capture
