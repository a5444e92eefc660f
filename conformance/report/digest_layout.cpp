#include <fmt/core.h>

#include <algorithm>

#include "conformance/report/digest.hpp"
#include "support/terminal.hpp"
#include "support/text.hpp"

namespace babelspec::report {
namespace {

constexpr std::size_t most_items = 25;
constexpr std::size_t longest_span = 300;

// On one line, with the characters of `special` as \xNN too.
std::string defused(std::string_view text, std::string_view special = "") {
  std::string result;
  for (const char c : printable(text)) {
    // GitHub Actions takes a line that starts with two colons for a command.
    const bool command = c == ':' && result.find_first_not_of(" \t") == std::string::npos;
    const bool escaped = c == '\n' || command || special.find(c) != std::string_view::npos;
    result += escaped ? fmt::format("\\x{:02x}", int{c}) : std::string(1, c);
  }
  return result;
}

// Backslashes would not do: a forge still makes links of addresses, and notifies whoever follows an @.
std::string code_span(std::string_view text) {
  if (text.empty()) return "";
  std::size_t end = std::min(text.size(), longest_span);
  while (end > 0 && end < text.size() && (text[end] & 0xc0) == 0x80) --end;  // Not within a character.
  return fmt::format("`{}{}`", defused(text.substr(0, end), "`"), end < text.size() ? "..." : "");
}

std::string markdown_of(const Digest::List& list) {
  std::string items;
  for (const auto& [name, remark, detail] :
       std::span(list.items).first(std::min(list.items.size(), most_items))) {
    items += fmt::format("- **{}**{}{}\n", code_span(name), remark.empty() ? "" : " " + code_span(remark),
                         detail.empty() ? "" : "<br>" + code_span(detail));
  }
  if (list.items.size() > most_items) items += fmt::format("- and {} more\n", list.items.size() - most_items);
  const std::string heading = fmt::format("{} ({})", list.heading, list.items.size());
  return list.minor ? fmt::format("<details><summary>{}</summary>\n\n{}\n</details>\n\n", heading, items)
                    : fmt::format("#### {}\n\n{}\n", heading, items);
}

}  // namespace

std::string to_text(const Digest& digest, bool colour) {
  const auto bold = [&](const std::string& text) { return colour ? painted("1", text) : text; };
  std::string head = bold(defused(digest.title)) + "\n";
  for (const std::string& note : digest.notes) head += fmt::format("  {}\n", defused(note));
  std::string body;
  for (const auto& [heading, items, minor] : digest.lists) {
    if (items.empty()) continue;
    body += fmt::format("\n{}\n", bold(fmt::format("{} ({})", heading, items.size())));
    for (const auto& [name, remark, detail] :
         std::span(items).first(minor ? std::min(items.size(), most_items) : items.size())) {
      body += fmt::format("  {}  {}\n", defused(name), defused(remark));
      if (!minor && !detail.empty()) body += fmt::format("      {}\n", defused(detail));
    }
    if (minor && items.size() > most_items) body += fmt::format("  and {} more\n", items.size() - most_items);
  }
  return head + (body.empty() ? fmt::format("\n{}\n", digest.otherwise) : body);
}

std::string to_markdown(const Digest& digest) {
  std::string head = fmt::format("### {}\n\n", code_span(digest.title));
  for (const std::string& note : digest.notes) head += code_span(note) + "\n\n";
  std::string body;
  for (const Digest::List& list : digest.lists) body += list.items.empty() ? "" : markdown_of(list);
  return head + (body.empty() ? digest.otherwise + "\n\n" : body);
}

}  // namespace babelspec::report
