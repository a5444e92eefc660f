#pragma once

// Lets fmt print every type for which a to_string() is declared in the type's own namespace.

#include <fmt/format.h>
#include <fmt/ranges.h>  // Since fmt 11, join() is here.

#include <concepts>
#include <string_view>
#include <type_traits>

namespace babelspec::formatting {

// Ties with fmt's catch-all to_string(), which would otherwise claim fmt's own types for this formatter.
template <typename T>
void to_string(const T&) = delete;

template <typename T>
concept HasOwnToString = (std::is_class_v<T> || std::is_enum_v<T>) && requires(const T& value) {
  { to_string(value) } -> std::convertible_to<std::string_view>;
};

}  // namespace babelspec::formatting

template <babelspec::formatting::HasOwnToString T>
struct fmt::formatter<T, char> : fmt::formatter<std::string_view> {
  auto format(const T& value, fmt::format_context& context) const {
    return fmt::formatter<std::string_view>::format(to_string(value), context);
  }
};
