// The values of fields, to and from text.

#include <charconv>
#include <cmath>

#include "conformance/explore/conversation/grammar.hpp"
#include "support/error.hpp"
#include "support/format.hpp"

namespace babelspec::explore {
namespace {

using Kind = FieldForm::Kind;

constexpr std::pair<std::string_view, Duration> units[] = {
    {"h", 1h}, {"min", 1min}, {"s", 1s}, {"ms", 1ms}, {"us", 1us}};

template <typename Number>
std::optional<Number> number_in(std::string_view text, auto... base) {
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, base...);
  return error == std::errc{} && end == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

std::optional<std::int64_t> time_in(std::string_view text) {
  const std::size_t digits = std::min(text.find_first_not_of("0123456789."), text.size());
  const auto count = number_in<double>(text.substr(0, digits));
  for (const auto& [name, unit] : units) {
    if (count && text.substr(digits) == name && *count * static_cast<double>(unit.count()) < 1e15)
      return std::llround(*count * static_cast<double>(unit.count()));
  }
  return std::nullopt;
}

std::optional<std::int64_t> origin_in(std::string_view text) {
  if (text == "target") return target_origin;
  if (const auto number = number_in<std::uint8_t>(text); number && *number > 0)
    return numbered_origin(*number);
  if (text.size() != 23) return std::nullopt;
  RouterId id;
  for (std::size_t at = 0; at < text.size(); at += 3) {
    const auto octet = number_in<std::uint8_t>(text.substr(at, 2), 16);
    if (!octet || (at > 0 && text[at - 1] != ':')) return std::nullopt;
    id.value = id.value << 8 | *octet;
  }
  return id.valid() ? std::optional(static_cast<std::int64_t>(id.value)) : std::nullopt;
}

std::string time_text(Duration time) {
  for (const auto& [name, unit] : units) {
    if (time >= unit && time % unit == 0us) return fmt::format("{}{}", time / unit, name);
  }
  return "0s";
}

std::int64_t in_range(const FieldForm& form, std::string_view text, std::optional<std::int64_t> value,
                      std::string_view noun, std::string_view more = "") {
  if (value && *value >= form.low && *value <= form.high) return *value;
  throw Error("\"{}\" is not {} from {} to {}{}", text, noun, print_value(form, form.low),
              print_value(form, form.high), more);
}

}  // namespace

std::int64_t parse_value(const FieldForm& form, std::string_view text) {
  constexpr std::string_view about_units = ". A time has a unit: h, min, s, ms or us";
  switch (form.kind) {
    case Kind::metric:
      if (text == "infinity") return 0xffff;
      [[fallthrough]];
    case Kind::number:
      return in_range(form, text, number_in<std::int64_t>(text.substr(text.starts_with('+') ? 1 : 0)),
                      "a whole number");
    case Kind::interval:
      if (text == "never") return never_repeated;
      [[fallthrough]];
    case Kind::time: return in_range(form, text, time_in(text), "a time", time_in(text) ? "" : about_units);
    case Kind::origin:
      if (const auto origin = origin_in(text)) return *origin;
      throw Error(
          "\"{}\" is no origin. Give 1 to 255, target, or a router-id such as 02:00:00:00:00:00:00:01", text);
    case Kind::choice:
      if (const auto found = std::ranges::find(form.choices, text); found != form.choices.end())
        return found - form.choices.begin();
      throw Error("\"{}\" is none of {}", text, fmt::format("{}", fmt::join(form.choices, ", ")));
    case Kind::flag: break;
  }
  return 1;
}

std::string print_value(const FieldForm& form, std::int64_t value) {
  switch (form.kind) {
    case Kind::metric: return to_string(Metric::saturating(value));
    case Kind::number: return std::to_string(value);
    case Kind::interval:
    case Kind::time: return value == never_repeated ? "never" : time_text(Duration(value));
    case Kind::origin:
      if (value == target_origin) return "target";
      if (value > numbered_origin(0) && value <= numbered_origin(255))
        return std::to_string(value - numbered_origin(0));
      return to_string(RouterId{static_cast<std::uint64_t>(value)});
    case Kind::choice: return std::string(form.choices.at(value));
    case Kind::flag: break;
  }
  return "";
}

}  // namespace babelspec::explore
