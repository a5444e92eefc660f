#include "conformance/report/folder.hpp"

#include <algorithm>
#include <cctype>
#include <set>

#include "conformance/report/digest.hpp"
#include "conformance/report/html_report.hpp"
#include "conformance/report/json.hpp"
#include "conformance/report/junit.hpp"
#include "support/error.hpp"
#include "support/files.hpp"

namespace babelspec::report {
namespace {

constexpr std::size_t max_report_bytes = std::size_t{256} << 20;
constexpr std::size_t max_folder_name = 64;

// FNV-1a. Unlike std::hash, it is the same on every machine that runs a shard.
std::uint32_t fingerprint(std::string_view text) {
  std::uint32_t hash = 2166136261;
  for (const unsigned char c : text) hash = (hash ^ c) * 16777619;
  return hash;
}

}  // namespace

std::string folder_name(std::string_view target_name) {
  std::string name;
  for (const char c : target_name.substr(0, max_folder_name)) {
    const bool joiner = !name.empty() && (c == '-' || c == '.' || c == '+');
    name += joiner || std::isalnum(static_cast<unsigned char>(c)) != 0 ? c : '_';
  }
  const bool reserved = name.empty() || name == "index.html" || name == "report.json" || name == "summary.md";
  return name == target_name && !reserved ? name : fmt::format("{}_{:08x}", name, fingerprint(target_name));
}

bool stays_inside(const std::filesystem::path& capture) {
  return capture.is_relative() && capture.native().find('\0') == std::string::npos &&
         !std::set(capture.begin(), capture.end()).contains("..");
}

void write_folder(const std::filesystem::path& out, std::span<const Report> reports,
                  const Baseline& baseline) {
  std::set<std::string> names;
  for (const Report& report : reports) {
    if (!names.insert(folder_name(report.target.name)).second) {
      throw Error("two targets are named {}; give each its own name", report.target.name);
    }
  }
  std::string summary;
  for (const Report& report : reports) {
    summary += to_markdown(digest_of(report, baseline));
    const auto folder = out / folder_name(report.target.name);
    write_file(folder / "report.json", to_json(report));
    write_file(folder / "junit.xml", to_junit(report, baseline));
  }
  write_file(out / "summary.md", summary);
  write_file(out / "index.html", to_html(reports, baseline));
}

std::vector<StoredReport> read_folder(const std::filesystem::path& folder) {
  std::error_code error;
  std::set<std::filesystem::path> candidates{folder / "report.json"};
  for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
    candidates.insert(entry.path() / "report.json");
  }
  if (error) throw system_failure("read the folder " + folder.string(), error.value());

  std::vector<StoredReport> stored;
  for (const auto& file : candidates) {
    const auto type = std::filesystem::status(file, error).type();
    if (type == std::filesystem::file_type::not_found) continue;
    stored.push_back({file, parse_json(read_file(file, max_report_bytes), file.string())});
  }
  if (stored.empty()) {
    throw Error("{} holds no NAME/report.json; expected a folder made by certify --out", folder.string());
  }
  return stored;
}

std::vector<Report> read_reports(const std::filesystem::path& path) {
  std::error_code ignored;
  if (!std::filesystem::is_directory(path, ignored))
    return {parse_json(read_file(path, max_report_bytes), path.string())};
  std::set<std::string> names;
  std::vector<Report> reports;
  for (StoredReport& stored : read_folder(path)) {
    if (!names.insert(stored.report.target.name).second)
      throw Error("{} holds two reports of {}; merge them first", path.string(), stored.report.target.name);
    reports.push_back(std::move(stored.report));
  }
  return reports;
}

}  // namespace babelspec::report
