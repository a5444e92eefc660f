// The classic format. Ordinary records are read in place, since copying them through stdio would take a tenth
// of replay's time. libpcap reads the header, the old and foreign variants, and all from the first odd record
// on.

#include <pcap/pcap.h>
#include <stdio_ext.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstring>

#include "conformance/capture_file/reader.hpp"
#include "support/error.hpp"

namespace babelspec::capture {
namespace {

constexpr std::uint32_t microsecond_magic = 0xa1b2c3d4;
constexpr std::uint32_t nanosecond_magic = 0xa1b23c4d;
constexpr std::size_t usual_snap_length = 262144;

struct RecordHeader {
  std::uint32_t seconds;
  std::uint32_t fraction;
  std::uint32_t captured;
  std::uint32_t length;
};

template <typename T>
std::optional<T> peek_at(ByteStream& stream) {
  const babel::ByteView bytes = stream.peek(sizeof(T));
  if (bytes.size() < sizeof(T)) return std::nullopt;
  T value;
  std::memcpy(&value, bytes.data(), sizeof value);
  return value;
}

class PcapFile final : public Format {
 public:
  explicit PcapFile(ByteStream& stream) : stream_(stream) {
    const auto header = peek_at<pcap_file_header>(stream).value_or(pcap_file_header{});
    in_place_ = (header.magic == microsecond_magic || header.magic == nanosecond_magic) &&
                header.version_major == 2 && header.version_minor == 4;
    in_nanoseconds_ = header.magic == nanosecond_magic;
    FILE* file = ::fopencookie(this, "r", {.read = &PcapFile::feed});
    if (file == nullptr) throw system_failure("open a stream");
    ::__fsetlocking(file, FSETLOCKING_BYCALLER);
    std::array<char, PCAP_ERRBUF_SIZE> message{};
    pcap_.reset(::pcap_fopen_offline(file, message.data()));
    if (!pcap_) {
      std::fclose(file);
      throw failure(message.data(), "the file is cut off in its header");
    }
    largest_record_ = std::min<std::size_t>(::pcap_snapshot(pcap_.get()), usual_snap_length);
  }

  bool read(Frame& frame, std::vector<Interface>& interfaces) override {
    if (interfaces.empty())
      interfaces.push_back({.type = static_cast<LinkType>(::pcap_datalink(pcap_.get()))});
    in_place_ = in_place_ && read_in_place(frame);
    if (in_place_) return true;
    pcap_pkthdr* header = nullptr;
    const std::uint8_t* bytes = nullptr;
    const int status = ::pcap_next_ex(pcap_.get(), &header, &bytes);
    if (status == PCAP_ERROR_BREAK) return false;
    if (status != 1)
      throw failure(::pcap_geterr(pcap_.get()), "the file is cut off in the middle of a packet");
    // libpcap reads the seconds as signed, which ends in 2038.
    const auto seconds = static_cast<std::uint32_t>(header->ts.tv_sec);
    ++frame.number;
    frame.time = capture_time(seconds, header->ts.tv_usec);
    frame.bytes = {bytes, header->caplen};
    frame.length = header->len;
    return true;
  }

 private:
  bool read_in_place(Frame& frame) {
    const auto header = peek_at<RecordHeader>(stream_);
    if (!header || header->captured > largest_record_) return false;
    const std::size_t size = sizeof(RecordHeader) + header->captured;
    if (stream_.peek(size).size() < size) return false;
    ++frame.number;
    frame.time = capture_time(header->seconds, in_nanoseconds_ ? header->fraction / 1000 : header->fraction);
    frame.bytes = stream_.take(size).subspan(sizeof(RecordHeader));
    frame.length = header->length;
    return true;
  }

  // No exception may pass through the C library.
  static ssize_t feed(void* cookie, char* buffer, std::size_t size) {
    auto& self = *static_cast<PcapFile*>(cookie);
    try {
      const babel::ByteView bytes = self.in_place_
                                        ? self.stream_.take(std::min(size, sizeof(pcap_file_header)))
                                        : self.stream_.take_some(size);
      self.ended_ = bytes.empty();
      if (!self.ended_) std::memcpy(buffer, bytes.data(), bytes.size());
      return static_cast<ssize_t>(bytes.size());
    } catch (const std::exception& error) {
      self.input_failure_ = error.what();
      errno = EIO;
      return -1;
    }
  }

  Error failure(const char* from_libpcap, const char* if_ended) const {
    if (!input_failure_.empty()) return Error(input_failure_);
    return ended_ ? Error(if_ended) : Error("the file is damaged ({})", from_libpcap);
  }

  ByteStream& stream_;
  bool in_place_ = false;  // While it is set, libpcap is given no more than the header.
  bool in_nanoseconds_ = false;
  std::size_t largest_record_ = 0;
  bool ended_ = false;
  std::string input_failure_;
  std::unique_ptr<pcap_t, decltype(&::pcap_close)> pcap_{nullptr, &::pcap_close};
};

}  // namespace

std::string_view name_of(LinkType type) {
  const char* name = ::pcap_datalink_val_to_name(static_cast<int>(type));
  return name != nullptr ? name : "unknown";
}

std::unique_ptr<Format> open_pcap(ByteStream& stream) { return std::make_unique<PcapFile>(stream); }

}  // namespace babelspec::capture
