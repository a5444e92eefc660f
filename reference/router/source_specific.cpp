#include "reference/router/source_specific.hpp"

namespace babel {

bool can_forward_by(const Node& node, const Key& key) {
  return !key.is_specific() ||
         (node.config.source_specific && node.environment.forwarding.holds_source_prefixes(key.family()));
}

bool try_forward(const Node& node, const Key& key, const Gateway& gateway) {
  ForwardingTable& table = node.environment.forwarding;
  return key.is_specific() ? table.try_forward_from(key.prefix, key.source, gateway)
                           : table.try_forward(key.prefix, gateway);
}

void block(const Node& node, const Key& key) {
  ForwardingTable& table = node.environment.forwarding;
  key.is_specific() ? table.block_from(key.prefix, key.source) : table.block(key.prefix);
}

void remove_entry(const Node& node, const Key& key) {
  ForwardingTable& table = node.environment.forwarding;
  key.is_specific() ? table.remove_from(key.prefix, key.source) : table.remove(key.prefix);
}

}  // namespace babel
