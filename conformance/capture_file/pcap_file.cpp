// The classic format, through libpcap.

#include <pcap/pcap.h>
#include <stdio_ext.h>

#include <array>
#include <cstdio>
#include <cstring>

#include "conformance/capture_file/reader.hpp"
#include "support/error.hpp"

namespace babelspec::capture {
namespace {

class PcapFile final : public Format {
 public:
  explicit PcapFile(ByteStream& stream) : stream_(stream) {
    FILE* file = ::fopencookie(this, "r", {.read = &PcapFile::feed});
    if (file == nullptr) throw system_failure("open a stream");
    ::__fsetlocking(file, FSETLOCKING_BYCALLER);
    std::array<char, PCAP_ERRBUF_SIZE> message{};
    pcap_.reset(::pcap_fopen_offline(file, message.data()));
    if (pcap_) return;
    std::fclose(file);
    throw failure(message.data(), "the file is cut off in its header");
  }

  bool read(Frame& frame, std::vector<Interface>& interfaces) override {
    if (interfaces.empty())
      interfaces.push_back({.type = static_cast<LinkType>(::pcap_datalink(pcap_.get()))});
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
  // No exception may pass through the C library.
  static ssize_t feed(void* cookie, char* buffer, std::size_t size) {
    auto& self = *static_cast<PcapFile*>(cookie);
    try {
      const babel::ByteView bytes = self.stream_.take_some(size);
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
