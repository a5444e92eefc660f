#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <set>
#include <string>

#include "conformance/testbed/reference_speaker.hpp"
#include "conformance/testbed/target_file.hpp"

namespace babelspec::testbed {

// An implementation that has been found and identified, and of which routers can be made.
struct Target {
  std::string name;
  std::string version;
  std::set<Feature> features;
  RttCurve rtt;            // What it is configured with, unless a case or a lab says otherwise.
  bool cabled = false;     // The one router at the far end of the user's interfaces; real clock only.
  std::size_t links = 3;   // How many of them it has.
  Duration startup = 20s;  // The time that it may take to send its first packet.
  bool stub = false;       // It passes on no route that it has learnt (RFC 8966 appendix E).
  Learning learning = Learning::all;
  std::function<std::unique_ptr<Speaker>(Network&, Setup)> make;

  bool supports(Feature feature) const { return features.contains(feature); }
  bool learns(const Prefix& prefix) const {
    return learning == Learning::all || (learning == Learning::default_route && prefix.plen == 0);
  }
};

struct TargetOptions {
  std::optional<std::filesystem::path> binary;  // Another build of the daemon.
  std::vector<std::string> interfaces;  // Of this machine, cabled to a router that is already running.
};

Target reference_target(const ReferenceConfig& config = {});

// `argument` is "reference", "reference-stub", the name of a shipped target file, or the path of one.
Target find_target(const std::string& argument, const TargetOptions& options = {});

}  // namespace babelspec::testbed
