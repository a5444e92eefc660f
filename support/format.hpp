#pragma once

// Lets fmt print every type for which a to_string() is declared in the type's own namespace.

#include <fmt/format.h>

#include <concepts>
#include <string_view>
#include <type_traits>

namespace babelspec {

template <typename T>
concept HasOwnToString = (std::is_class_v<T> || std::is_enum_v<T>) && requires(const T& value) {
  { to_string(value) } -> std::convertible_to<std::string_view>;
};

}  // namespace babelspec

template <babelspec::HasOwnToString T>
struct fmt::formatter<T, char> : fmt::formatter<std::string_view> {
  auto format(const T& value, fmt::format_context& context) const {
    return fmt::formatter<std::string_view>::format(to_string(value), context);
  }
};
