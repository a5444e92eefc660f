#include "conformance/certify/evidence.hpp"

#include <set>

#include "conformance/capture/describe.hpp"
#include "conformance/testbed/recorder.hpp"
#include "support/seconds.hpp"

namespace babelspec::certify {
namespace {

using script::Trace;

constexpr std::ptrdiff_t frames_before = 24;
constexpr std::ptrdiff_t frames_after = 12;

bool is_among(std::span<const std::uint64_t> frames, const Trace::Entry& entry) {
  return std::ranges::count(frames, entry.number) != 0;
}

}  // namespace

std::string capture_of(script::Bed& bed, std::string_view title, std::span<const std::uint64_t> frames,
                       std::string_view remark) {
  testbed::Recorder recorder(bed.network().links(), title);
  for (const Trace::Entry& entry : bed.trace().entries())
    recorder.add(*entry.frame, is_among(frames, entry) ? remark : "");
  return recorder.bytes();
}

std::vector<report::Packet> timeline_of(const Trace& trace, std::span<const std::uint64_t> frames,
                                        babel::Instant moment) {
  const auto& entries = trace.entries();
  std::set<std::ptrdiff_t> shown;
  const auto show_around = [&](auto centre) {
    const std::ptrdiff_t index = centre - entries.begin();
    for (auto i = std::max<std::ptrdiff_t>(index - frames_before, 0);
         i < std::min(index + frames_after, std::ssize(entries)); ++i) {
      shown.insert(i);
    }
  };
  show_around(std::ranges::lower_bound(entries, moment, {},
                                       [](const Trace::Entry& entry) { return entry.frame->time; }));
  for (const std::uint64_t number : frames)
    show_around(std::ranges::lower_bound(entries, number, {}, &Trace::Entry::number));

  std::vector<report::Packet> timeline;
  for (const std::ptrdiff_t index : shown) {
    const Trace::Entry& entry = entries[index];
    const testbed::Frame& frame = *entry.frame;
    timeline.push_back({.frame = entry.number,
                        .time = seconds(frame.time),
                        .link = frame.from->link->name,
                        .from = to_string(frame.datagram.source),
                        .to = to_string(frame.datagram.destination),
                        .from_target = entry.from_target,
                        .text = capture::describe(frame.datagram),
                        .highlighted = is_among(frames, entry)});
  }
  return timeline;
}

}  // namespace babelspec::certify
