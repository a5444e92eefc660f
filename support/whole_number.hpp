#pragma once

#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <charconv>
#include <cstdint>
#include <string>

namespace babelspec {

// For an option's transform(). It also drops leading zeros, which CLI11 would take to mean octal.
inline CLI::Validator whole_number(std::uint64_t low, std::uint64_t high) {
  const auto normalise = [=](std::string& text) {
    std::uint64_t value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc{} || end != text.data() + text.size() || value < low || value > high) {
      return fmt::format("{} is not a whole number from {} to {}", text, low, high);
    }
    text = std::to_string(value);
    return std::string();
  };
  return {normalise, ""};
}

}  // namespace babelspec
