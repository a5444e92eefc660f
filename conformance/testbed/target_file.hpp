#pragma once

// The file that describes an implementation (docs/targets.md).

#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "conformance/testbed/feature.hpp"
#include "conformance/testbed/setup.hpp"

namespace babelspec::testbed {

struct TargetFile {
  std::string name;
  std::filesystem::path folder;  // Empty for a shipped one.

  std::vector<std::string> binaries;         // The first that exists is used.
  std::string identify;                      // A shell script that prints the version.
  std::string version;                       // Or the version itself.
  std::string start;                         // A shell script. Empty for a router that is already running.
  std::string reload;                        // One that has it read its files again.
  std::map<std::string, std::string> files;  // Templates, by file name.
  Duration patience = 2s;                    // The CPU time that it may use without waiting.
  Duration startup = 20s;                    // The time that it may take to send its first packet.
  std::vector<std::string> writable;         // Folders of the machine in which what it writes is kept.

  std::map<Feature, std::string> supports;  // Each with the first version that has it, if not all do.
  RttCurve rtt;
  bool stub = false;
  Learning learning = Learning::all;

  std::set<Feature> features_in(const std::string& actual_version) const;
};

std::vector<std::string> shipped_target_names();

// `argument` is a shipped target's name or a path. Errors name the file, the line and the key.
TargetFile read_target_file(const std::string& argument);

}  // namespace babelspec::testbed
