#pragma once

#include <deque>
#include <map>
#include <string>
#include <vector>

#include "conformance/testbed/network.hpp"

namespace babelspec::script {

using namespace testbed;

// A TLV that the target sent.
struct Heard {
  std::uint64_t number = 0;  // Of its frame in the capture.
  const Frame* frame = nullptr;
  Tlv tlv;
  std::uint64_t asked_in = 0;  // The frame in which the script had just asked for this Update, if it had.

  Instant time() const { return frame->time; }
  template <typename T>
  const T& as() const {
    return std::get<T>(tlv.body);
  }
};

// Such as "frame 41 at 12.204 s, by multicast on link0: Hello(...)".
std::string to_string(const Heard& heard);

// A point in the trace. On the real clock frames are collected late, so it takes both to say "after".
struct Mark {
  std::size_t index = 0;
  Instant time;
};

// Every frame of a case.
class Trace {
 public:
  // What a target may send in one case. The longest case needs a third of the frames.
  static constexpr std::size_t max_frames = 250'000;
  static constexpr std::size_t max_tlvs = 500'000;
  static constexpr std::size_t max_octets = 32 << 20;

  struct Entry {
    std::uint64_t number = 0;
    Network::FramePtr frame;
    bool from_target = false;
  };

  // Throws TargetFailure past the limits.
  const Entry& add(const Network::FramePtr& frame, bool from_target);

  // The last frame asked for this prefix, only so that the script could see the route.
  void note_poll(const Prefix& prefix);

  const std::vector<Entry>& entries() const { return entries_; }
  // What a receiver with every extension would act on, MACs aside, and Seqno Requests that were forwarded
  // once too often.
  const std::deque<Heard>& heard() const { return heard_; }

  // The longest that the target has in force on any link, or else as appendix B has them.
  Duration hello_interval() const { return longest(hello_intervals_, 4s); }
  Duration ihu_interval() const { return longest(ihu_intervals_, 3 * hello_interval()); }
  Duration update_interval() const { return longest(update_intervals_, 4 * hello_interval()); }

 private:
  using ByLink = std::map<const Link*, Duration>;

  static Duration longest(const ByLink& intervals, Duration otherwise);

  std::vector<Entry> entries_;
  std::deque<Heard> heard_;
  std::map<std::pair<const Link*, Prefix>, std::uint64_t> polls_;
  std::size_t target_frames_ = 0;
  std::size_t target_octets_ = 0;
  ByLink hello_intervals_;
  ByLink ihu_intervals_;
  ByLink update_intervals_;
};

}  // namespace babelspec::script
