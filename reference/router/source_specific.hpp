#pragma once

// Source-specific routing (RFC 9079). The procedures of RFC 8966 stay as they are, and work on keys.

#include "reference/router/node.hpp"

namespace babel {

// Section 5: without a Source Prefix sub-TLV, the source prefix has length zero. The TLV is no wildcard.
Key key_in(const auto& tlv) {
  return tlv.source_prefix ? Key{*tlv.prefix, *tlv.source_prefix} : Key::of(*tlv.prefix);
}

// The TLV, made to speak of `key`. Without a key it stays a wildcard, which covers every source
// (section 5.2).
template <typename Tlv>
Tlv about(const std::optional<Key>& key, Tlv tlv) {
  if (key) {
    tlv.prefix = key->prefix;
    tlv.source_prefix = key->source_prefix();
  }
  return tlv;
}

// Section 4: the node has no part in a route that the lower layer would not treat destination first.
bool can_forward_by(const Node& node, const Key& key);

// The forwarding table's entry for a key.
bool try_forward(const Node& node, const Key& key, const Gateway& gateway);
void block(const Node& node, const Key& key);
void remove_entry(const Node& node, const Key& key);

}  // namespace babel
