#include "conformance/report/progress.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>

#include <algorithm>
#include <condition_variable>

#include "support/terminal.hpp"
#include "support/text.hpp"

namespace babelspec::report {

Progress::Progress(std::string label, std::size_t total, int descriptor, std::chrono::milliseconds period)
    : label_(std::move(label)), total_(total), descriptor_(descriptor), visible_(can_redraw(descriptor)) {
  draw("");
  if (!visible_)
    line_writer_ = std::jthread([this, period](const std::stop_token& stop) { write_lines(stop, period); });
}

Progress::~Progress() { replace_line(""); }

void Progress::finished(const CaseResult& result) {
  const std::scoped_lock lock(mutex_);
  ++done_;
  if (result.verdict == Verdict::fail) ++failed_;
  draw(result.id);
}

void Progress::show(std::size_t done, std::size_t failed, std::string_view latest) {
  const std::scoped_lock lock(mutex_);
  done_ = done;
  failed_ = failed;
  draw(latest);
}

std::string Progress::tally() const {
  return fmt::format("{} {}{}{}", label_, done_, total_ > 0 ? fmt::format("/{}", total_) : "",
                     failed_ > 0 ? fmt::format(", {} failed", failed_) : "");
}

void Progress::write_lines(const std::stop_token& stop, std::chrono::milliseconds period) {
  std::condition_variable_any timer;
  std::unique_lock lock(mutex_);
  for (auto elapsed = period; !timer.wait_for(lock, stop, period, [&] { return stop.stop_requested(); });
       elapsed += period) {
    write(fmt::format("{} after {} s\n", printable(tally()), elapsed / std::chrono::seconds(1)));
  }
}

void Progress::draw(std::string_view latest) const {
  std::string line = fmt::format("{}  {}", tally(), latest);
  // A line that wraps cannot be erased. With ASCII alone, its length is its width.
  std::ranges::replace_if(line, [](unsigned char c) { return c < ' ' || c > '~'; }, '?');
  winsize size{};
  const std::size_t columns =
      ::ioctl(descriptor_, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
  replace_line(line.substr(0, columns - 1));
}

void Progress::replace_line(std::string_view text) const {
  if (visible_) write(fmt::format("\r{}\x1b[K", text));
}

void Progress::write(std::string_view bytes) const {
  [[maybe_unused]] const auto written = ::write(descriptor_, bytes.data(), bytes.size());
}

}  // namespace babelspec::report
