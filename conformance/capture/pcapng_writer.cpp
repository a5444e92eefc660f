#include "conformance/capture/pcapng_writer.hpp"

#include <cstring>

#include "conformance/capture/pcapng_format.hpp"

namespace babelspec::capture {

// pcapng is written in the host's byte order.
template <typename... Integers>
void PcapngWriter::put(Integers... values) {
  (bytes_.append(reinterpret_cast<const char*>(&values), sizeof values), ...);
}

PcapngWriter::PcapngWriter(std::string_view comment) {
  begin_block(pcapng::section_block);
  put(pcapng::byte_order_magic, std::uint16_t{1}, std::uint16_t{0}, std::int64_t{-1});
  put_only_option(pcapng::comment_option, comment);
  end_block();
}

std::uint32_t PcapngWriter::add_interface(std::string_view name, LinkType type) {
  constexpr std::uint32_t snap_length = 262144;
  begin_block(pcapng::interface_block);
  put(type, std::uint16_t{0}, snap_length);
  put_only_option(pcapng::name_option, name);
  end_block();
  return interfaces_++;
}

std::uint64_t PcapngWriter::add_frame(std::uint32_t interface, babel::Duration time, babel::ByteView frame,
                                      std::string_view comment) {
  const auto size = static_cast<std::uint32_t>(frame.size());
  begin_block(pcapng::enhanced_packet_block);
  put(interface, static_cast<std::uint32_t>(time.count() >> 32), static_cast<std::uint32_t>(time.count()),
      size, size);
  put_padded({reinterpret_cast<const char*>(frame.data()), frame.size()});
  put_only_option(pcapng::comment_option, comment);
  end_block();
  return ++frames_;
}

void PcapngWriter::begin_block(std::uint32_t type) {
  block_start_ = bytes_.size();
  put(type, std::uint32_t{0});
}

void PcapngWriter::end_block() {
  const auto length = static_cast<std::uint32_t>(bytes_.size() + 4 - block_start_);
  put(length);
  std::memcpy(&bytes_[block_start_ + 4], &length, sizeof length);
}

void PcapngWriter::put_padded(std::string_view data) {
  bytes_ += data;
  bytes_.append(-data.size() % 4, '\0');
}

void PcapngWriter::put_only_option(std::uint16_t code, std::string_view text) {
  if (text.empty()) return;
  text = text.substr(0, 0xfffc);
  put(code, static_cast<std::uint16_t>(text.size()));
  put_padded(text);
  put(std::uint32_t{0});  // The end of the options.
}

}  // namespace babelspec::capture
