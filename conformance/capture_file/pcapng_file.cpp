// pcapng is read here because libpcap refuses a file whose interfaces differ in link type, and does not say
// which interface a frame is from.

#include <algorithm>
#include <bit>
#include <cstring>

#include "conformance/capture/pcapng_format.hpp"
#include "conformance/capture_file/reader.hpp"
#include "support/error.hpp"

namespace babelspec::capture {
namespace {

class PcapngFile final : public Format {
 public:
  explicit PcapngFile(ByteStream& stream) : stream_(stream) {}

  bool read(Frame& frame, std::vector<Interface>& interfaces) override {
    while (const auto type = next_block()) {
      switch (*type) {
        case pcapng::section_block:
          if (field<std::uint16_t>(4) != 1)
            throw Error("pcapng version {} is unknown", field<std::uint16_t>(4));
          first_interface_ = interfaces.size();
          if (!clocks_.empty()) ++section_;
          clocks_.clear();
          break;
        case pcapng::interface_block: add_interface(interfaces); break;
        case pcapng::enhanced_packet_block: return timed_packet(frame, field<std::uint32_t>(0));
        case pcapng::obsolete_packet_block: return timed_packet(frame, field<std::uint16_t>(0));
        case pcapng::simple_packet_block: return simple_packet(frame);
        // Wireshark numbers journal entries and custom blocks among the frames.
        case 9:
        case 0xbad:
        case 0x40000bad: ++frame.number; break;
        default: break;
      }
    }
    return false;
  }

 private:
  static constexpr std::size_t max_block_size = std::size_t{128} << 20;
  static constexpr std::size_t max_interfaces = 65536;

  struct InterfaceClock {
    std::uint64_t ticks_per_second = 1'000'000;
    std::int64_t offset_seconds = 0;
    std::uint32_t snap_length = 0;
  };

  static Error damaged(std::string_view how) { return {"the file is damaged ({})", how}; }

  template <typename Integer>
  Integer integer(babel::ByteView bytes, std::size_t offset) const {
    if (offset + sizeof(Integer) > bytes.size()) throw damaged("a block is too short for its fields");
    std::array<std::uint8_t, sizeof(Integer)> octets;
    std::memcpy(octets.data(), &bytes[offset], octets.size());
    if (swapped_) std::ranges::reverse(octets);
    return std::bit_cast<Integer>(octets);
  }
  template <typename Integer>
  Integer field(std::size_t offset) const {
    return integer<Integer>(body_, offset);
  }

  // Sets `body_` and returns the block's type.
  std::optional<std::uint32_t> next_block() {
    const auto cut_off = [] { return Error("the file is cut off in the middle of a packet or other block"); };
    const babel::ByteView head = stream_.peek(12);
    if (head.empty()) return std::nullopt;
    if (head.size() < 12) throw cut_off();
    const auto type = integer<std::uint32_t>(head, 0);
    if (type == pcapng::section_block && integer<std::uint32_t>(head, 8) != pcapng::byte_order_magic) {
      swapped_ = !swapped_;
      if (integer<std::uint32_t>(head, 8) != pcapng::byte_order_magic)
        throw damaged("its byte order is unknown");
    }
    const auto size = integer<std::uint32_t>(head, 4);
    if (size < 12 || size % 4 != 0 || size > max_block_size)
      throw damaged("a block has an impossible length");
    const babel::ByteView block = stream_.take(size);
    if (block.size() < size) throw cut_off();
    if (integer<std::uint32_t>(block, size - 4) != size) throw damaged("a block's two lengths differ");
    body_ = block.subspan(8, size - 12);
    return type;
  }

  void add_interface(std::vector<Interface>& interfaces) {
    if (interfaces.size() == max_interfaces)
      throw Error("the file has more than {} interfaces", max_interfaces);
    Interface interface{.type = LinkType{field<std::uint16_t>(0)},
                        .index = static_cast<std::uint32_t>(clocks_.size()),
                        .section = section_};
    InterfaceClock clock{.snap_length = field<std::uint32_t>(4)};
    for (std::size_t offset = 8; offset + 4 <= body_.size();) {
      const auto code = field<std::uint16_t>(offset);
      const std::size_t size = field<std::uint16_t>(offset + 2);
      if (code == 0 || offset + 4 + size > body_.size()) break;
      const babel::ByteView value = body_.subspan(offset + 4, size);
      if (code == pcapng::name_option) {
        const babel::ByteView name = value.first(std::min<std::size_t>(size, 128));
        interface.name.assign(name.begin(), std::ranges::find(name, 0));
      }
      if (code == pcapng::resolution_option)
        clock.ticks_per_second = resolution(integer<std::uint8_t>(value, 0));
      if (code == pcapng::time_offset_option) clock.offset_seconds = integer<std::int64_t>(value, 0);
      offset += 4 + (size + 3) / 4 * 4;
    }
    interfaces.push_back(std::move(interface));
    clocks_.push_back(clock);
  }

  // A power of two if the top bit is set, and otherwise of ten.
  static std::uint64_t resolution(std::uint8_t code) {
    const bool binary = code >= 0x80;
    if ((code & 0x7f) > (binary ? 63 : 19)) throw damaged("an interface has an impossible time resolution");
    std::uint64_t ticks = 1;
    for (int i = 0; i < (code & 0x7f); ++i) ticks *= binary ? 2 : 10;
    return ticks;
  }

  const InterfaceClock& clock_of(std::uint32_t interface) const {
    if (interface >= clocks_.size()) throw damaged("a packet is from an interface that was not declared");
    return clocks_[interface];
  }

  bool timed_packet(Frame& frame, std::uint32_t interface) const {
    const InterfaceClock& clock = clock_of(interface);
    const std::uint64_t ticks = std::uint64_t{field<std::uint32_t>(4)} << 32 | field<std::uint32_t>(8);
    const auto length = field<std::uint32_t>(16);
    const auto kept = field<std::uint32_t>(12);
    if (kept > body_.size() - 20) throw damaged("a packet is longer than its block");

    constexpr std::int64_t bound = std::int64_t{1} << 60;
    const auto seconds =
        static_cast<std::int64_t>(std::min<std::uint64_t>(ticks / clock.ticks_per_second, bound));
    const std::uint64_t rest = ticks % clock.ticks_per_second;
    const std::uint64_t microseconds = clock.ticks_per_second <= std::uint64_t{1} << 44
                                           ? rest * 1'000'000 / clock.ticks_per_second
                                           : rest / (clock.ticks_per_second / 1'000'000);
    frame = {frame.number + 1,
             capture_time(seconds + std::clamp(clock.offset_seconds, -bound, bound),
                          static_cast<std::int64_t>(microseconds)),
             static_cast<std::uint32_t>(first_interface_ + interface), body_.subspan(20, kept), length};
    return true;
  }

  // It has no time of its own, so it keeps the last one.
  bool simple_packet(Frame& frame) const {
    const std::uint32_t snap_length = clock_of(0).snap_length;
    const auto length = field<std::uint32_t>(0);
    const std::size_t snapped = snap_length == 0 || length < snap_length ? length : snap_length;
    const std::size_t kept = std::min(snapped, body_.size() - 4);
    frame = {frame.number + 1, frame.time, static_cast<std::uint32_t>(first_interface_),
             body_.subspan(4, kept), length};
    return true;
  }

  ByteStream& stream_;
  babel::ByteView body_;
  bool swapped_ = false;
  std::uint32_t section_ = 0;
  std::size_t first_interface_ = 0;  // Each section numbers its own from 0.
  std::vector<InterfaceClock> clocks_;
};

}  // namespace

std::unique_ptr<Format> open_pcapng(ByteStream& stream) { return std::make_unique<PcapngFile>(stream); }

}  // namespace babelspec::capture
