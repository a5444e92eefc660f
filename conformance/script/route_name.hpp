#pragma once

#include <optional>
#include <string>

#include "conformance/testbed/vocabulary.hpp"

namespace babelspec::script {

// What a route leads to. A prefix alone will do wherever one of these is asked for.
struct RouteName {
  // NOLINTNEXTLINE(google-explicit-constructor)
  RouteName(const babel::Prefix& destination, const std::optional<babel::Prefix>& from = {})
      : prefix(destination), source(from) {}

  babel::Prefix prefix;
  std::optional<babel::Prefix> source;  // RFC 9079

  std::string text() const { return to_string(prefix) + (source ? " from " + to_string(*source) : ""); }

  friend auto operator<=>(const RouteName&, const RouteName&) = default;
};

}  // namespace babelspec::script
