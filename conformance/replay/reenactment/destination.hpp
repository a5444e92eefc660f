#pragma once

#include "conformance/diagnosis/routes.hpp"

namespace babelspec::replay {

struct Destination {
  babel::Prefix prefix;
  std::optional<babel::Prefix> source_prefix;

  static Destination of(const babel::Update& update) { return {*update.prefix, update.source_prefix}; }
  static Destination of(const diagnosis::RouteKey& key) { return {key.prefix, key.source_prefix}; }
  // Of length 0 for an ordinary route (RFC 9079 section 3).
  babel::Prefix source() const { return source_prefix.value_or(babel::Prefix{{.family = prefix.family()}}); }

  friend bool operator==(const Destination&, const Destination&) = default;
  friend auto operator<=>(const Destination&, const Destination&) = default;
};

inline std::string to_string(const Destination& destination) {
  return diagnosis::destination_of({destination.prefix, destination.source_prefix, {}});
}

}  // namespace babelspec::replay
