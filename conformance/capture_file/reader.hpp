#pragma once

// Reads the frames of a pcap or pcapng file, compressed or not, in one pass and in constant memory.

#include <memory>
#include <string>
#include <vector>

#include "conformance/capture/frame.hpp"
#include "conformance/capture_file/input.hpp"
#include "reference/wire/types.hpp"

namespace babelspec::capture {

struct Interface {
  std::string name;  // As the file has it; often empty.
  LinkType type{};
  std::uint32_t index = 0;    // Within its section.
  std::uint32_t section = 0;  // A pcapng file may have several.
  std::uint32_t vantage = 0;  // Among several files, those that follow one another in time share one.
};

struct Frame {
  std::uint64_t number = 0;  // From 1, as in Wireshark.
  babel::Instant time;       // Since 1970.
  std::uint32_t interface = 0;
  babel::ByteView bytes;
  std::uint32_t length = 0;  // On the wire; more than bytes.size() after a short snap length.
};

// One file format. Its functions throw Error.
class Format {
 public:
  virtual ~Format() = default;
  // False at the end. Counts frame.number up, and adds to `interfaces` those that it comes across.
  virtual bool read(Frame& frame, std::vector<Interface>& interfaces) = 0;
};
std::unique_ptr<Format> open_pcap(ByteStream& stream);
std::unique_ptr<Format> open_pcapng(ByteStream& stream);

// libpcap's name, such as "USB_LINUX", or "unknown".
std::string_view name_of(LinkType type);

// Keeps the arithmetic on times from overflowing, whatever a file claims.
babel::Instant capture_time(std::int64_t seconds, std::int64_t microseconds);

class FrameSource {
 public:
  virtual ~FrameSource() = default;

  // The next frame, valid until the following call. Null at the end, or where the file is damaged.
  virtual const Frame* next() = 0;
  virtual const std::vector<Interface>& interfaces() const = 0;
  // Why reading stopped before the end; empty if it did not.
  virtual const std::string& problem() const = 0;
};

class Reader final : public FrameSource {
 public:
  // Throws Error if the input is not a capture.
  explicit Reader(Input& input);

  const Frame* next() override;
  const std::vector<Interface>& interfaces() const override { return interfaces_; }
  const std::string& problem() const override { return problem_; }

 private:
  ByteStream stored_;
  std::unique_ptr<Input> decompressed_;
  std::optional<ByteStream> expanded_;
  std::unique_ptr<Format> format_;
  std::vector<Interface> interfaces_;
  Frame frame_;
  std::string problem_;
};

}  // namespace babelspec::capture
