#include "conformance/replay/output/output.hpp"

#include <unistd.h>

#include <algorithm>

#include "support/error.hpp"

namespace babelspec::replay {
namespace {

constexpr std::string_view hex_digits = "0123456789abcdef";

char* put_octet(char* out, std::uint64_t octet) {
  *out++ = hex_digits[octet >> 4 & 0xf];
  *out++ = hex_digits[octet & 0xf];
  return out;
}

}  // namespace

Output::Output(const std::string& path)
    : action_("write " + (path == "-" ? "to standard output" : path)), buffer_(std::size_t{64} << 10) {
  if (path != "-") file_.emplace(path);
}

void Output::flush() {
  std::string_view rest(buffer_.data(), std::exchange(used_, 0));
  while (!rest.empty()) {
    const ssize_t count = ::write(file_ ? file_->descriptor() : STDOUT_FILENO, rest.data(), rest.size());
    if (count < 0 && errno == EPIPE) return;  // Its reader wants no more.
    if (count >= 0 || errno != EINTR) rest.remove_prefix(checked(count, action_));
  }
}

void Output::commit() {
  flush();
  if (file_) file_->commit();
}

void Output::put_decimal(std::int64_t units, int decimals) {
  std::array<char, 24> text;
  char* start = text.end();
  auto rest = static_cast<std::uint64_t>(std::abs(units));
  for (int place = 0; place <= decimals || rest != 0; ++place, rest /= 10) {
    if (place == decimals) *--start = '.';
    *--start = static_cast<char>('0' + rest % 10);
  }
  if (units < 0) *--start = '-';
  put({start, text.end()});
}

void Output::put(babel::Metric metric) {
  if (metric.finite()) return put(metric.value);
  put("infinity");
}

void Output::put(babel::RouterId id) {
  char* out = room(24);
  for (int shift = 56; shift >= 0; shift -= 8) {
    out = put_octet(out, id.value >> shift);
    *out++ = ':';
  }
  advance_to(out - 1);
}

void Output::put(babel::ByteView bytes) {
  char* out = room(2 * bytes.size());
  for (const std::uint8_t octet : bytes) out = put_octet(out, octet);
  advance_to(out);
}

// RFC 5952.
void Output::put(const babel::Address& address) {
  const auto& octets = address.octets;
  if (address.family == babel::Family::ipv4)
    return write(octets[0], '.', octets[1], '.', octets[2], '.', octets[3]);
  const auto group = [&](std::size_t i) { return babel::load<std::uint16_t>(octets, 2 * i); };
  std::size_t gap = 8;
  std::size_t gap_size = 1;
  for (std::size_t i = 0, run = 0; i < 8; ++i) {
    run = group(i) == 0 ? run + 1 : 0;
    if (run > gap_size) {
      gap = i + 1 - run;
      gap_size = run;
    }
  }
  if (gap == 0 && gap_size >= 5) return put(to_string(address));  // It may end in dotted decimal.
  char* out = room(40);
  for (std::size_t i = 0; i < 8; ++i) {
    if (i == gap) {
      *out++ = ':';
      *out++ = ':';
      i += gap_size - 1;
      continue;
    }
    if (i != 0 && i != gap + gap_size) *out++ = ':';
    const unsigned value = group(i);
    if (value > 0xfff) *out++ = hex_digits[value >> 12];
    if (value > 0xff) *out++ = hex_digits[value >> 8 & 0xf];
    if (value > 0xf) *out++ = hex_digits[value >> 4 & 0xf];
    *out++ = hex_digits[value & 0xf];
  }
  advance_to(out);
}

}  // namespace babelspec::replay
