#pragma once

#include <charconv>
#include <concepts>
#include <cstring>
#include <optional>
#include <string_view>
#include <vector>

#include "reference/wire/address.hpp"
#include "reference/wire/types.hpp"
#include "support/files.hpp"

namespace babelspec::replay {

// A duration with six decimals, such as 12.204000.
struct Seconds {
  babel::Duration value;
};
// Likewise with three.
struct Milliseconds {
  babel::Duration value;
};

// Buffered text. --decode spends its time here, which is why it formats numbers and addresses itself.
class Output {
 public:
  // "-" is standard output. A regular file appears, whole, on commit().
  explicit Output(const std::string& path);

  template <typename... Parts>
  void write(const Parts&... parts) {
    (put(parts), ...);
  }
  void flush();
  void commit();

 private:
  char* room(std::size_t size) {
    if (buffer_.size() - used_ < size) [[unlikely]] {
      flush();
      if (buffer_.size() < size) buffer_.resize(size);
    }
    return buffer_.data() + used_;
  }
  void advance_to(const char* end) { used_ = end - buffer_.data(); }

  void put(std::string_view text) {
    char* start = room(text.size());
    advance_to(start + text.copy(start, text.size()));
  }
  void put(char c) { put({&c, 1}); }
  template <std::unsigned_integral Number>
  void put(Number number) {
    char* start = room(20);
    advance_to(std::to_chars(start, start + 20, number).ptr);
  }
  void put(Seconds seconds) { put_decimal(seconds.value.count(), 6); }
  void put(Milliseconds milliseconds) { put_decimal(milliseconds.value.count(), 3); }
  void put(babel::Interval interval) { put_decimal(interval.centiseconds, 2); }
  void put(babel::Metric metric);
  void put(babel::RouterId id);
  void put(babel::ByteView bytes);
  void put(const babel::Address& address);
  void put(const babel::Prefix& prefix) { write(prefix.address, '/', prefix.plen); }
  void put_decimal(std::int64_t units, int decimals);

  std::string action_;
  std::optional<Draft> file_;
  std::vector<char> buffer_;
  std::size_t used_ = 0;
};

}  // namespace babelspec::replay
