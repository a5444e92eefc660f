#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "conformance/report/folder.hpp"
#include "conformance/report/report.hpp"

namespace babelspec::report {

struct CaptureCopy {
  std::filesystem::path from;
  std::filesystem::path to;  // Relative to the output folder.
};

struct Merged {
  std::vector<Report> reports;        // One for each target, in the order of first appearance.
  std::vector<CaptureCopy> captures;  // And conversations.
  std::vector<std::string> warnings;  // About files that could not be carried along.
};

// Joins each target's shards, and writes nothing. Throws Error, naming both files, if two shards repeat one
// another or differ in version, clock, seed or number of shards.
Merged merge(std::span<const StoredReport> inputs);

void copy_captures(const Merged& merged, const std::filesystem::path& out);

}  // namespace babelspec::report
