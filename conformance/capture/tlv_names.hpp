#pragma once

// Captures still hold the TLVs of RFC 7298, which RFC 8967 replaced and the decoder does not know.

#include "reference/wire/tlv.hpp"

namespace babelspec::capture {

inline constexpr babel::TlvType obsolete_counter{11};
inline constexpr babel::TlvType obsolete_hmac{12};

inline bool is_obsolete(babel::TlvType type) { return type == obsolete_counter || type == obsolete_hmac; }

inline std::string_view tlv_name(babel::TlvType type) {
  return type == obsolete_counter ? "TS/PC (RFC 7298)"
         : type == obsolete_hmac  ? "HMAC (RFC 7298)"
                                  : to_string(type);
}

inline std::string_view tlv_key(babel::TlvType type) {
  return type == obsolete_counter ? "rfc7298_ts_pc" : type == obsolete_hmac ? "rfc7298_hmac" : key_of(type);
}

}  // namespace babelspec::capture
