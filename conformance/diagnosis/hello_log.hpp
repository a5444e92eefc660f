#pragma once

#include "conformance/diagnosis/diagnosis.hpp"

namespace babelspec::diagnosis {

// One series of Hellos, as their seqnos show it.
struct HelloLog {
  enum class Step : std::uint8_t { first, next, gap, late, copy, restart };

  // A gap of this many Hellos takes a wired link down (RFC 8966 appendix A.2.1), with one to spare.
  static constexpr int long_gap = 3;

  Step add(const babel::Hello& hello, const monitor::Packet& packet);

  std::uint64_t sent() const { return seen + missed; }
  bool lossy() const { return missed * 20 > sent(); }

  std::uint64_t seen = 0;
  std::uint64_t missed = 0;
  std::uint64_t short_gaps = 0;
  std::uint64_t long_gaps = 0;
  std::uint64_t late = 0;
  std::uint64_t copies = 0;
  std::uint64_t restarts = 0;  // The seqno started afresh, or stood still through a silence.
  Frames after_gaps;
  Frames late_frames;
  Frames copy_frames;
  Frames restart_frames;

  std::uint64_t first_frame = 0;
  std::uint64_t last_frame = 0;
  babel::Instant first_time;
  babel::Instant last_time;
  babel::Duration interval{};  // The longest that was promised; 0 if none was scheduled.
  // Since the Hello before, if the capture has both. Only for so long does it vouch for what was not sent.
  babel::Duration witnessed{};

 private:
  Step classify(int advance, babel::Duration elapsed) const;

  babel::Seqno highest_;
  std::uint64_t missing_ = 0;  // A bit for each seqno, from the highest down.
  std::uint64_t since_restart_ = 0;
  babel::Duration promised_{};
};

}  // namespace babelspec::diagnosis
