// 802.11 and what radios put before it.

#include "conformance/capture/layers.hpp"

namespace babelspec::capture {
namespace {

constexpr std::size_t llc_size = 8;
constexpr std::size_t subframe_header_size = 14;
constexpr std::size_t longest_gap = 20;

std::size_t le16(babel::ByteView bytes, std::size_t offset) { return bytes[offset] | bytes[offset + 1] << 8; }

std::size_t aligned(std::size_t offset, std::size_t to) { return (offset + to - 1) / to * to; }

// Before the LLC header may come two octets of a driver's padding, and 6, 12 or 18 of 802.11s mesh control.
// The flags that should announce these are not to be relied on.
std::optional<std::size_t> gap_before_llc(babel::ByteView bytes, std::size_t offset) {
  for (const std::size_t gap : {0, 2, 6, 8, 12, 14, 18, 20}) {
    if (bytes.size() < offset + gap + llc_size) break;
    if (babel::load<std::uint32_t>(bytes, offset + gap) == 0xaaaa0300) return gap;
  }
  return std::nullopt;
}

Content without_llc(babel::ByteView bytes, std::size_t offset) {
  return bytes.size() < offset + longest_gap + llc_size ? Content::cut : Content::other;
}

// Where the subframe after the first one starts. Mesh stations disagree on the byte order of its length, and
// on whether that counts the mesh control field.
std::optional<std::size_t> next_subframe(babel::ByteView bytes, std::size_t gap) {
  const std::size_t length = be16(bytes, 12);
  for (const std::size_t body : {length, length + gap, le16(bytes, 12) + gap}) {
    const std::size_t next = aligned(subframe_header_size + body, 4);
    if (gap_before_llc(bytes, next + subframe_header_size) == gap) return next;
  }
  return std::nullopt;
}

// The fields follow the presence bits in order, each aligned.
bool marks_damage(babel::ByteView radiotap) {
  struct Field {
    std::size_t alignment;
    std::size_t size;
  };
  constexpr std::array<Field, 15> layout{{{8, 8},
                                          {1, 1},
                                          {1, 1},
                                          {2, 4},
                                          {2, 2},
                                          {1, 1},
                                          {1, 1},
                                          {2, 2},
                                          {2, 2},
                                          {2, 2},
                                          {1, 1},
                                          {1, 1},
                                          {1, 1},
                                          {1, 1},
                                          {2, 2}}};
  constexpr std::size_t flags = 1;
  constexpr std::size_t receive_flags = 14;
  constexpr std::uint8_t bad_fcs = 0x40;
  constexpr std::uint8_t bad_plcp = 0x02;

  std::size_t offset = 8;
  while (offset <= radiotap.size() && (radiotap[offset - 1] & 0x80) != 0) offset += 4;
  for (std::size_t bit = 0; bit < layout.size() && offset < radiotap.size(); ++bit) {
    if ((le16(radiotap, 4) >> bit & 1) == 0) continue;
    offset = aligned(offset, layout[bit].alignment);
    const std::uint8_t mark = bit == flags ? bad_fcs : bit == receive_flags ? bad_plcp : 0;
    if (offset < radiotap.size() && (radiotap[offset] & mark) != 0) return true;
    offset += layout[bit].size;
  }
  return false;
}

}  // namespace

Content Layers::radiotap(babel::ByteView bytes) {
  if (bytes.size() < 4 || bytes.size() < le16(bytes, 2)) return Content::cut;
  const std::size_t header = le16(bytes, 2);
  return marks_damage(bytes.first(header)) ? Content::damaged : wifi(bytes.subspan(header));
}

Content Layers::wifi(babel::ByteView bytes) {
  if (bytes.size() < 2) return Content::cut;
  if ((bytes[0] & 0x4f) != 0x08) return Content::other;  // Not a data frame with a body.
  if ((bytes[1] & 0x40) != 0) return stop_at(Obstacle::Kind::encrypted_wifi);
  frame_.overheard = true;
  std::size_t header = (bytes[1] & 3) == 3 ? 30 : 24;
  if ((bytes[0] & 0x80) != 0) {
    const std::size_t qos = header;
    header += (bytes[1] & 0x80) != 0 ? 6 : 2;  // With or without HT control.
    if (bytes.size() < header) return Content::cut;
    // Some drivers take an aggregate apart and leave its flag set.
    if ((bytes[qos] & 0x80) != 0 && gap_before_llc(bytes, header).value_or(longest_gap) > 8)
      return aggregate(bytes.subspan(header));
  }
  const auto gap = gap_before_llc(bytes, header);
  if (!gap) return without_llc(bytes, header);
  return ethertype(be16(bytes, header + *gap + 6), bytes.subspan(header + *gap + llc_size));
}

// An A-MSDU.
Content Layers::aggregate(babel::ByteView bytes) {
  const auto first_gap = gap_before_llc(bytes, subframe_header_size);
  if (!first_gap) return without_llc(bytes, subframe_header_size);
  const std::size_t padding = *first_gap % 6;
  const std::size_t gap = *first_gap - padding;
  bytes = bytes.subspan(padding);
  auto next = next_subframe(bytes, gap);
  for (; part_ > 0; --part_) {
    if (!next) return Content::other;
    bytes = bytes.subspan(*next);
    next = next_subframe(bytes, gap);
  }
  frame_.more_parts |= next.has_value();
  const std::size_t llc = subframe_header_size + gap;
  return ethertype(be16(bytes, llc + 6), bytes.subspan(llc + llc_size));
}

}  // namespace babelspec::capture
