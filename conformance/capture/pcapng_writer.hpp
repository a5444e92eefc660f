#pragma once

#include <string>
#include <string_view>

#include "conformance/capture/frame.hpp"
#include "reference/wire/types.hpp"

namespace babelspec::capture {

// Builds a pcapng file in memory. The file is whole after every call.
class PcapngWriter {
 public:
  explicit PcapngWriter(std::string_view comment = {});

  // Interfaces are numbered from 0, and may be added at any point.
  std::uint32_t add_interface(std::string_view name, LinkType type = LinkType::ethernet);

  // `time` counts from 1970. Wireshark shows the comment with the frame. Returns the frame's number,
  // which counts from 1 as Wireshark's does.
  std::uint64_t add_frame(std::uint32_t interface, babel::Duration time, babel::ByteView frame,
                          std::string_view comment = {});

  const std::string& bytes() const { return bytes_; }

 private:
  void begin_block(std::uint32_t type);
  void end_block();
  void put_padded(std::string_view data);
  void put_only_option(std::uint16_t code, std::string_view text);
  template <typename... Integers>
  void put(Integers... values);

  std::string bytes_;
  std::size_t block_start_ = 0;
  std::uint32_t interfaces_ = 0;
  std::uint64_t frames_ = 0;
};

}  // namespace babelspec::capture
