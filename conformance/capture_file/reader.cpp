#include "conformance/capture_file/reader.hpp"

#include <algorithm>

#include "conformance/capture/pcapng_format.hpp"
#include "conformance/capture_file/decompress.hpp"
#include "support/error.hpp"

namespace babelspec::capture {
namespace {

std::unique_ptr<Format> open_format(ByteStream& stream) {
  const babel::ByteView start = stream.peek(6);
  if (start.empty()) throw Error("it is empty");
  if (start.size() == 6) {
    const auto magic = babel::load<std::uint32_t>(start, 0);
    if (magic == pcapng::section_block) return open_pcapng(stream);
    if (magic >> 16 == 0xa1b2 || (magic & 0xffff) == 0xb2a1) return open_pcap(stream);
    if (magic >> 16 == 0xfffe)
      throw Error("it is UTF-16 text; PowerShell's > does that to a capture, so save it with -w");
    if (magic == 0x504b0304) throw Error("it is a zip archive; unpack the capture first");
    if (std::ranges::all_of(start, [](std::uint8_t c) { return c >= '\t' && c < 0x7f; })) {
      throw Error("it is text, not a pcap or pcapng capture; save packets with tcpdump -w FILE");
    }
  }
  throw Error("it is not a pcap or pcapng capture");
}

}  // namespace

babel::Instant capture_time(std::int64_t seconds, std::int64_t microseconds) {
  constexpr std::int64_t year_9999 = 253'370'764'800;
  return babel::Instant(std::chrono::seconds(std::clamp<std::int64_t>(seconds, 0, year_9999)) +
                        babel::Duration(std::clamp<std::int64_t>(microseconds, 0, 999'999)));
}

Reader::Reader(Input& input) : stored_(input), decompressed_(decompress(stored_)) {
  format_ = open_format(decompressed_ ? expanded_.emplace(*decompressed_) : stored_);
}

const Frame* Reader::next() {
  try {
    if (format_ && format_->read(frame_, interfaces_)) return &frame_;
  } catch (const Error& error) {
    problem_ = fmt::format("reading stopped after frame {}: {}", frame_.number, error.what());
  }
  format_.reset();
  return nullptr;
}

}  // namespace babelspec::capture
