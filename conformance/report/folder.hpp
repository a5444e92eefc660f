#pragma once

// The output folder: index.html, summary.md and, for each target, NAME/report.json, NAME/junit.xml and its
// captures.

#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "conformance/report/baseline.hpp"
#include "conformance/report/report.hpp"

namespace babelspec::report {

// The target's name if that is a plain word. Any other name is made into one that is safe and distinct.
std::string folder_name(std::string_view target_name);

// Whether a capture's path is relative and stays inside the target's folder.
bool stays_inside(const std::filesystem::path& capture);

// Replaces each file atomically, so it may be called again as results come in. Captures are the caller's
// to write, under `out / folder_name(name)`. Throws Error if two targets have one name.
void write_folder(const std::filesystem::path& out, std::span<const Report> reports,
                  const Baseline& baseline);

struct StoredReport {
  std::filesystem::path file;
  Report report;
};

// Reads an output folder, or one target's folder. Throws Error if it holds no report.
std::vector<StoredReport> read_folder(const std::filesystem::path& folder);
// The same, or one report.json, without the files that they name. Throws Error if a target is there twice.
std::vector<Report> read_reports(const std::filesystem::path& path);

}  // namespace babelspec::report
