#include "conformance/diagnosis/hello_log.hpp"

namespace babelspec::diagnosis {

using namespace std::chrono_literals;

HelloLog::Step HelloLog::classify(int advance, babel::Duration elapsed) const {
  if (seen == 0) return Step::first;
  const babel::Duration period = promised_ > 0s ? promised_ : 4s;
  if (advance <= 0) {
    const bool recent =
        advance > -64 && elapsed + -advance * period < 3 * std::max<babel::Duration>(period, 4s);
    if (!recent || elapsed < -3s) return Step::restart;
    return (missing_ >> -advance & 1) != 0 ? Step::late : Step::copy;
  }
  // Hellos may be sent early, but a scheduled one is never much later than promised.
  if (promised_ > 0s && elapsed > (advance + 1) * period * 3 / 2 + 3s) return Step::restart;
  if (advance == 1) return Step::next;
  return advance <= 16 + 4 * (elapsed / period) ? Step::gap : Step::restart;
}

HelloLog::Step HelloLog::add(const babel::Hello& hello, const monitor::Packet& packet) {
  const int advance = hello.seqno - highest_;
  const babel::Duration elapsed = packet.time - last_time;
  const Step step = classify(advance, elapsed);
  witnessed = {};
  switch (step) {
    case Step::first:
      first_frame = packet.frame;
      first_time = packet.time;
      break;
    case Step::next:
      witnessed = std::max(elapsed, babel::Duration{});
      missing_ <<= 1;
      break;
    case Step::gap:
      missed += advance - 1;
      ++(advance > long_gap ? long_gaps : short_gaps);
      after_gaps.add(packet.frame);
      missing_ = advance < 64 ? missing_ << advance | ((std::uint64_t{1} << advance) - 2) : ~std::uint64_t{1};
      break;
    case Step::late:
      missing_ &= ~(std::uint64_t{1} << -advance);
      --missed;
      ++seen;
      ++late;
      late_frames.add(packet.frame);
      return step;
    case Step::copy:
      ++copies;
      copy_frames.add(packet.frame);
      return step;
    case Step::restart:
      // Two interfaces with one address take turns, and neither gets far.
      if (since_restart_ >= 3) {
        ++restarts;
        restart_frames.add(packet.frame);
      }
      since_restart_ = missing_ = 0;
  }
  ++seen;
  ++since_restart_;
  highest_ = hello.seqno;
  last_frame = packet.frame;
  last_time = packet.time;
  if (hello.scheduled()) promised_ = hello.interval.duration();
  interval = std::max(interval, promised_);
  return step;
}

}  // namespace babelspec::diagnosis
