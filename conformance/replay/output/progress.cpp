#include "conformance/replay/output/progress.hpp"

#include <unistd.h>

#include <cstdio>
#include <utility>

#include "conformance/replay/analysis/note.hpp"
#include "support/terminal.hpp"

namespace babelspec::replay {

Progress::Progress(bool shares_terminal)
    : silent_(shares_terminal),
      in_place_(can_redraw(STDERR_FILENO)),
      next_(std::chrono::steady_clock::now() + std::chrono::milliseconds(in_place_ ? 500 : 5000)) {}

void Progress::update(std::uint64_t bytes, std::optional<std::uint64_t> size, std::uint64_t packets) {
  const auto now = std::chrono::steady_clock::now();
  if (silent_ || now < next_ || (!in_place_ && bytes < 1'000'000)) return;
  next_ = now + std::chrono::milliseconds(in_place_ ? 200 : 10000);
  const std::string share =
      size && *size >= bytes && bytes != 0 ? fmt::format(" ({}%)", 100 * bytes / *size) : "";
  const std::string line =
      fmt::format("read {} MB{}, {}", bytes / 1'000'000, share, counted(packets, "Babel packet"));
  std::fprintf(stderr, in_place_ ? "\r%s\x1b[K" : "babelspec: %s\n", line.c_str());
  shown_ = in_place_;
}

void Progress::clear() {
  if (std::exchange(shown_, false)) std::fputs("\r\x1b[K", stderr);
}

}  // namespace babelspec::replay
