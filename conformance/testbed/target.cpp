#include "conformance/testbed/target.hpp"

#include "conformance/testbed/cabled_speaker.hpp"
#include "conformance/testbed/daemon_speaker.hpp"

namespace babelspec::testbed {
namespace {

Target cabled_target(const TargetFile& file, const std::vector<std::string>& interfaces) {
  check_cables(interfaces);
  return {.name = file.name,
          .version = file.version.empty() ? "unknown" : file.version,
          .features = file.features_in(file.version),
          .rtt = file.rtt,
          .cabled = true,
          .links = interfaces.size(),
          .startup = file.startup,
          .stub = file.stub,
          .learning = file.learning,
          .make = [interfaces](Network& network, Setup setup) {
            return std::make_unique<CabledSpeaker>(network, std::move(setup), interfaces);
          }};
}

}  // namespace

Target reference_target(const ReferenceConfig& config) {
  Target target{.name = config.stub ? "reference-stub" : "reference",
                .version = BABELSPEC_VERSION,
                .stub = config.stub};
  for (const FeatureName& entry : feature_names) target.features.insert(entry.feature);
  if (!config.interface.rtt.timestamps) {
    target.features.erase(Feature::rtt);
    target.features.erase(Feature::rtt_defaults);
  }
  const RttConfig& rtt = config.interface.rtt;
  target.rtt = {rtt.rtt_min, rtt.rtt_max, rtt.max_rtt_penalty.value};
  target.make = [config](Network& network, Setup setup) {
    return std::make_unique<ReferenceSpeaker>(network, std::move(setup), config);
  };
  return target;
}

Target find_target(const std::string& argument, const TargetOptions& options) {
  if (argument == "reference" || argument == "reference-stub") {
    if (options.binary || !options.interfaces.empty()) {
      throw Error("the reference runs in this process, so --binary and --interfaces do not apply to it");
    }
    return reference_target({.stub = argument != "reference"});
  }
  const TargetFile file = read_target_file(argument);
  if (file.start.empty()) {
    if (options.interfaces.empty() || options.binary) {
      throw Error("{} has no start script, so it needs --interfaces and takes no --binary", argument);
    }
    return cabled_target(file, options.interfaces);
  }
  if (!options.interfaces.empty()) {
    throw Error("--interfaces is for a router that is already running, but {} has a start script", argument);
  }

  const auto daemon = std::make_shared<const Daemon>(find_daemon(file, options.binary));
  return {.name = file.name,
          .version = daemon->version,
          .features = file.features_in(daemon->version),
          .rtt = file.rtt,
          .startup = file.startup,
          .stub = file.stub,
          .learning = file.learning,
          .make = [daemon](Network& network, Setup setup) {
            return std::make_unique<DaemonSpeaker>(network, std::move(setup), daemon);
          }};
}

}  // namespace babelspec::testbed
