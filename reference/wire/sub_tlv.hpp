#pragma once

#include <optional>

#include "reference/wire/tlv.hpp"

namespace babel {

// TLVs and sub-TLVs are framed alike (RFC 8966 sections 4.3 and 4.4). This is the size of the one that
// starts the non-empty `bytes`, header included. It exceeds bytes.size() if that one is cut short.
constexpr std::size_t framed_size(ByteView bytes) {
  if (bytes[0] == 0) return 1;
  return bytes.size() < 2 ? 2 : std::size_t{2} + bytes[1];
}

struct SubTlv {
  SubTlvType type = SubTlvType::pad1;
  ByteView bytes;  // From the Type field on.
  ByteView body;
  bool overruns = false;  // Its length runs past the enclosing TLV; the views hold what there is.
};

class SubTlvReader {
 public:
  explicit SubTlvReader(ByteView sub_tlvs) : rest_(sub_tlvs) {}

  std::optional<SubTlv> next() {
    if (rest_.empty()) return std::nullopt;
    const std::size_t size = framed_size(rest_);
    const ByteView bytes = rest_.first(std::min(size, rest_.size()));
    rest_ = rest_.subspan(bytes.size());
    return SubTlv{.type = SubTlvType{bytes[0]},
                  .bytes = bytes,
                  .body = bytes.subspan(std::min<std::size_t>(2, bytes.size())),
                  .overruns = size > bytes.size()};
  }

 private:
  ByteView rest_;
};

inline constexpr std::size_t hello_timestamp_size = 4;  // RFC 9616 section 6.1
inline constexpr std::size_t ihu_timestamp_size = 8;    // RFC 9616 section 6.2

}  // namespace babel
