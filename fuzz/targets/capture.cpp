// The input is a capture file. It goes through replay's reader, the monitor, the RTT tracker and the
// diagnoses.

#include "conformance/capture/describe.hpp"
#include "conformance/replay/analysis/analysis.hpp"
#include "fuzz/targets.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace babelspec::fuzz {
namespace {

// Small pieces, as from a pipe, so that records straddle them.
class Trickle final : public capture::Input {
 public:
  explicit Trickle(babel::ByteView bytes) : rest_(bytes) {}

  babel::ByteView next_chunk() override {
    const babel::ByteView piece = rest_.first(std::min<std::size_t>(rest_.size(), 97));
    rest_ = rest_.subspan(piece.size());
    chunk_ = babel::Bytes(piece.begin(), piece.end());  // A fresh block, so that a stale view is noticed.
    return chunk_;
  }

 private:
  babel::ByteView rest_;
  babel::Bytes chunk_;
};

void require_printable(const std::string& text) {
  require(printable(text) == text, "output is safe to print");
}

// Returns the number of Babel packets, unless the file is damaged: how much a decompressor salvages is its
// own affair.
std::optional<std::uint64_t> analyse(capture::Input& input, const replay::Limits& limits) {
  std::optional<capture::Reader> reader;
  try {
    reader.emplace(input);
  } catch (const Error&) {
    return std::nullopt;
  }
  replay::Analysis analysis(*reader, {.limits = limits});
  // A few compressed bytes can hold any number of packets.
  for (const monitor::Packet* packet;
       analysis.traffic().packets() < 1000 && (packet = analysis.step()) != nullptr;) {
    require_printable(capture::describe(packet->datagram));
    require_printable(analysis.link_name(packet->link));
    for (const monitor::Reading& reading : analysis.readings()) {
      const babel::Duration rtt = reading.rtt.value_or(babel::Duration::zero());
      require(rtt.count() >= 0 && rtt <= 2 * monitor::max_timestamp_age, "an RTT makes sense");
    }
  }

  require(analysis.speakers().size() <= limits.speakers && analysis.pairs().size() <= limits.pairs &&
              analysis.routes().sorted().size() <= limits.routes &&
              analysis.findings().size() <= limits.findings,
          "tables stay within their limits");
  for (const auto& [pair, summary] : analysis.pairs()) {
    const replay::Distribution& rtt = summary.rtt;
    require(rtt.count() == 0 || (rtt.min() <= rtt.median() && rtt.median() <= rtt.max()),
            "a median is in range");
  }
  for (const replay::Breaches& breaches : analysis.findings()) {
    require(breaches.count > 0 && !breaches.frames.empty(), "a finding has evidence");
    require_printable(breaches.first.seen);
  }
  const diagnosis::Report report = analysis.report();
  for (const auto* list : {&report.diagnoses, &report.remarks}) {
    for (const diagnosis::Diagnosis& each : *list) {
      require(!each.frames.empty() && !each.speakers.empty() && each.link < analysis.traffic().links().size(),
              "a diagnosis has a place and evidence");
      require_printable(each.message + each.check);
    }
  }
  for (const replay::Note& note : analysis.notes()) require(!note.text.empty(), "a note says something");
  return reader->problem().empty() ? std::optional(analysis.traffic().packets()) : std::nullopt;
}

}  // namespace

void capture(babel::ByteView input) {
  capture::MemoryInput whole(input);
  Trickle pieces(input);
  const auto from_file = analyse(whole, {});
  const auto from_pipe = analyse(pieces, {2, 1, 2, 2});
  require(!from_file || !from_pipe || from_file == from_pipe, "a pipe yields the same packets as a file");
}

}  // namespace babelspec::fuzz
