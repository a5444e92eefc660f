#include "conformance/requirements/catalogue.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <map>
#include <tuple>

#include "support/embedded_file.hpp"
#include "support/toml_file.hpp"

namespace babelspec::requirements {

std::span<const EmbeddedFile> catalogue_files();
std::span<const EmbeddedFile> section_files();

namespace {

constexpr std::array<std::string_view, 4> level_names{"must", "should", "rule", "advice"};
constexpr std::array<std::string_view, 5> impact_names{"crash", "loop", "lost-route", "lost-link", "none"};

template <typename Enum>
std::optional<Enum> named(std::span<const std::string_view> names, std::string_view text) {
  const auto name = std::ranges::find(names, text);
  if (name == names.end()) return std::nullopt;
  return static_cast<Enum>(name - names.begin());
}

// Each part of a section number, in a form that sorts numbers by value and before letters.
auto sortable_parts(std::string_view number) {
  std::vector<std::tuple<bool, std::size_t, std::string_view>> parts;
  while (!number.empty()) {
    const std::string_view part = number.substr(0, number.find('.'));
    parts.emplace_back(number.front() > '9', part.size(), part);
    number.remove_prefix(std::min(part.size() + 1, number.size()));
  }
  return parts;
}

std::map<Section, std::string> load_titles() {
  std::map<Section, std::string> titles;
  const EmbeddedFile& source = section_files().front();
  const auto file = TomlTable::parse(source.text, std::string(source.name));
  for (const std::string& rfc : file.keys()) {
    const TomlTable sections = file.table(rfc);
    for (const std::string& number : sections.keys()) {
      titles[{std::stoi(rfc), number}] = sections.string(number);
    }
  }
  return titles;
}

Requirement load_requirement(const TomlTable& entry, const std::string& id) {
  const auto section = section_of(id);
  if (!section || section->title().empty()) throw entry.error("the id names no section of sections.toml");
  return {.id = id,
          .section = *section,
          .level = *parse_level(entry.one_of("level", {level_names.begin(), level_names.end()})),
          .impact = *parse_impact(entry.one_of("impact", {impact_names.begin(), impact_names.end()})),
          .text = entry.string("text"),
          .occurrences = entry.optional_strings("occurrences").value_or(std::vector<std::string>{}),
          .unobservable = entry.optional_string("unobservable").value_or("")};
}

std::vector<Requirement> load_catalogue() {
  std::multimap<Section, Requirement> by_section;
  for (const EmbeddedFile& source : catalogue_files()) {
    const auto file = TomlTable::parse(source.text, std::string(source.name));
    for (const std::string& id : file.keys()) {
      const Requirement requirement = load_requirement(file.table(id), id);
      by_section.emplace(requirement.section, requirement);
    }
    file.refuse_unknown_keys();
  }
  std::vector<Requirement> all;
  all.reserve(by_section.size());
  for (const auto& [section, requirement] : by_section) all.push_back(requirement);
  return all;
}

}  // namespace

std::string_view to_string(Level level) { return level_names.at(static_cast<std::size_t>(level)); }

std::optional<Level> parse_level(std::string_view text) { return named<Level>(level_names, text); }

std::string_view to_string(Impact impact) { return impact_names.at(static_cast<std::size_t>(impact)); }

std::optional<Impact> parse_impact(std::string_view text) { return named<Impact>(impact_names, text); }

std::strong_ordering Section::operator<=>(const Section& other) const {
  return rfc != other.rfc ? rfc <=> other.rfc : sortable_parts(number) <=> sortable_parts(other.number);
}

std::string_view Section::title() const {
  static const auto titles = load_titles();
  const auto entry = titles.find(*this);
  return entry == titles.end() ? std::string_view() : entry->second;
}

std::vector<Section> Section::lineage() const {
  std::vector<Section> line{{rfc, ""}};
  for (std::size_t end = 1; end <= number.size(); ++end) {
    if (end == number.size() || number[end] == '.') line.push_back({rfc, number.substr(0, end)});
  }
  return line;
}

std::string to_string(const Section& section) {
  if (section.number.empty()) return fmt::format("RFC {}", section.rfc);
  return fmt::format("RFC {} {} {}", section.rfc, section.number.front() > '9' ? "appendix" : "section",
                     section.number);
}

std::optional<Section> section_of(std::string_view id) {
  const char separator = id.starts_with("rfc") ? '/' : '-';
  if (separator == '/') id.remove_prefix(3);
  Section section;
  const auto [end, error] = std::from_chars(id.data(), id.data() + id.size(), section.rfc);
  id.remove_prefix(end - id.data());
  if (error != std::errc{} || !id.starts_with(separator)) return std::nullopt;
  id.remove_prefix(1);
  constexpr std::size_t longest_number = 16;
  const std::size_t length = id.find_first_not_of("0123456789.ABCDEFGH");
  if (length == 0 || length > longest_number || id[length] != separator) return std::nullopt;
  section.number = id.substr(0, length);
  return section;
}

std::span<const Requirement> catalogue() {
  static const auto all = load_catalogue();
  return all;
}

const Requirement* find(std::string_view id) {
  const auto all = catalogue();
  const auto entry = std::ranges::find(all, id, &Requirement::id);
  return entry == all.end() ? nullptr : &*entry;
}

const Requirement* foremost(std::span<const Requirement* const> covered, bool binding) {
  const Requirement* first = nullptr;
  for (const Requirement* each : covered) {
    if (binds(each->level) != binding) continue;
    if (each->level == Level::must) return each;
    if (first == nullptr) first = each;
  }
  return first;
}

}  // namespace babelspec::requirements
