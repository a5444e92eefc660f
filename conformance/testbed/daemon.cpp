#include "conformance/testbed/daemon.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <numeric>

#include "conformance/testbed/config_template.hpp"
#include "conformance/testbed/sandbox/installation.hpp"
#include "conformance/testbed/sandbox/sandbox.hpp"
#include "support/error.hpp"

namespace babelspec::testbed {
namespace {

namespace fs = std::filesystem;

bool is_program(const fs::path& path) {
  std::error_code ignored;
  return fs::is_regular_file(path, ignored) && ::access(path.c_str(), X_OK) == 0;
}

// An installed copy comes before one that run.sh unpacked.
void locate(Daemon& daemon) {
  const fs::path base = daemon.file.folder.empty() ? program_folder() : daemon.file.folder;
  for (const fs::path& root : {fs::path(), unpacked_packages()}) {
    for (const fs::path listed : daemon.file.binaries) {
      const fs::path path = listed.is_absolute() ? fs::path(root.string() + listed.string()) : base / listed;
      if (!is_program(path)) continue;
      daemon.binary = path.lexically_normal();
      daemon.root = root;
      return;
    }
  }
}

// The first word that has a digit, from that digit on: "babeld-1.12.1" gives "1.12.1".
std::string version_within(const std::string& output) {
  const std::size_t start = output.find_first_of("0123456789");
  if (start == std::string::npos) return "unknown";
  return output.substr(start, std::min<std::size_t>(output.find_first_of(" \t\r\n", start) - start, 64));
}

// Gives up on a script that has worked for the whole allowance, or slept through it. The time that it spends
// waiting for a CPU or a disk is the machine's doing.
std::optional<Ending> await_script(Sandbox& sandbox, Duration allowance) {
  constexpr Duration glance = 50ms;
  const auto last_resort = std::chrono::steady_clock::now() + 5min + 20 * allowance;
  for (Duration slept{}; !sandbox.wait(glance);) {
    const Sandbox::Activity activity = sandbox.activity();
    slept = activity.busy ? slept : slept + glance;
    if (std::max(slept, activity.cpu_time) > allowance || std::chrono::steady_clock::now() > last_resort)
      break;
  }
  return sandbox.ending();
}

}  // namespace

std::vector<std::string> Daemon::environment(const std::vector<std::string>& interfaces) const {
  return {"BINARY=" + binary.string(), "ROOT=" + root.string(), "HERE=" + file.folder.string(),
          fmt::format("INTERFACES={}", fmt::join(interfaces, " "))};
}

Folders Daemon::folders() const {
  Folders folders;
  if (!file.folder.empty()) folders.scratch.push_back(file.folder);
  // A build of the user's own keeps its state near itself: in its folder, or under its prefix.
  if (root.empty()) {
    const fs::path folder = binary.parent_path();
    const auto part = std::ranges::find_if(folder, [](const fs::path& name) {
      return name == "bin" || name == "sbin" || name == "lib" || name == "libexec";
    });
    folders.scratch.push_back(std::accumulate(folder.begin(), part, fs::path(), std::divides()));
  }
  for (const std::string& folder : file.writable) {
    std::error_code error;
    folders.writable.push_back(fs::canonical(file.folder / folder, error));
    if (error) throw Error("{}: cannot make {} writable: {}", file.name, folder, error.message());
  }
  return folders;
}

std::map<std::string, std::string> Daemon::files(Setup setup,
                                                 const std::vector<std::string>& interfaces) const {
  const std::set<Feature> features = file.features_in(version);
  for (InterfaceSetup& interface : setup.interfaces) interface.timestamps &= features.contains(Feature::rtt);
  setup.source_specific &= features.contains(Feature::source_specific);
  setup.v4_via_v6 &= features.contains(Feature::v4_via_v6);
  std::map<std::string, std::string> rendered;
  for (const auto& [name, text] : file.files) rendered[name] = render_template(text, setup, interfaces);
  return rendered;
}

bool is_installed(const TargetFile& file) {
  Daemon daemon{.file = file};
  locate(daemon);
  return !daemon.binary.empty();
}

Daemon find_daemon(const TargetFile& file, const std::optional<fs::path>& binary) {
  Daemon daemon{.file = file, .version = file.version.empty() ? "unknown" : file.version};
  locate(daemon);
  if (binary) {
    if (!is_program(*binary)) throw Error("--binary {} is not an executable file", binary->string());
    daemon.binary = fs::absolute(*binary).lexically_normal();
  } else if (daemon.binary.empty()) {
    throw Error(
        "{} is not installed: there is no program at {}. Give its path with --binary{}", file.name,
        fmt::format("{}", fmt::join(file.binaries, " or ")),
        file.folder.empty() ? ", or use ./run.sh from a checkout on Debian, which unpacks the package" : "");
  }
  if (file.identify.empty()) return daemon;

  // In a sandbox too, in case the program takes no notice of its arguments and starts routing.
  Sandbox sandbox(daemon.environment(), daemon.folders());
  for (const auto& [name, content] : daemon.files({}, {})) sandbox.add_file(name, content);
  sandbox.run(file.identify);
  const auto ending = await_script(sandbox, 5 * file.patience);
  if (!ending || !ending->succeeded()) {
    throw Error("cannot tell the version of {}: its identify script {}{}", file.name,
                ending ? to_string(*ending) : "did not finish", quote_log(sandbox.log()));
  }
  daemon.version = version_within(sandbox.log());
  return daemon;
}

}  // namespace babelspec::testbed
