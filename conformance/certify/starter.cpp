#include "conformance/certify/starter.hpp"

#include <unistd.h>

#include <cctype>
#include <cstdlib>
#include <sstream>

#include "conformance/testbed/daemon.hpp"
#include "conformance/testbed/sandbox/sandbox.hpp"
#include "support/error.hpp"
#include "support/text.hpp"
#include "support/toml_string.hpp"

namespace babelspec::certify {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view starter_layout =
    R"toml(# A target file for babelspec. docs/targets.md has every key.
schema = 1

# It names the report's folder and the baseline's table.
name = {name}

# Relative to this file. `certify --binary` overrides it.
binary = [{binary}]

# The version is this script's output, from the first digit to the next space.
{identify}

# This runs under `sh -e`, in a sandbox, in a folder that holds the [files] below. It has to stay in the
# foreground. $INTERFACES is such as "link0 link1 link2"; each is up and has its addresses. The daemon should
# treat them as wired, keep its default timers, and announce nothing of its own.
start = 'exec "$BINARY" $INTERFACES'
# start = 'exec "$BINARY" --config router.conf'

# For the feature "reload": has the running daemon read its files again.
# reload = 'kill -HUP $PID'

# For a router that passes on no route that it has learnt.
# stub = true

# Cases that need a feature are skipped until it is listed. `certify` says which the daemon appears to have.
supports = [
{features}]
)toml";

constexpr std::string_view starter_template = R"toml(
# Configuration files, as Mustache templates. Rewrite this one in the daemon's syntax. Keep the sections for
# the features that it supports.
# [files]
# "router.conf" = '''
# router-id {{router_id}}
# {{#interfaces}}
# interface {{name}}{{#wireless}} wireless{{/wireless}}{{#unicast}} unicast{{/unicast}}{{#timestamps}} timestamps{{/timestamps}}
# {{#keys}}
# key {{name}} {{#hmac_sha256}}hmac-sha256{{/hmac_sha256}}{{#blake2s}}blake2s128{{/blake2s}} {{hex}}
# {{/keys}}
# {{/interfaces}}
# {{#rtt}}
# rtt min {{min_ms}} max {{max_ms}} penalty {{penalty}}
# {{/rtt}}
# {{#hello}}
# hello-interval {{seconds}}
# {{/hello}}
# {{#prefixes}}
# announce {{prefix}}
# {{/prefixes}}
# '''
)toml";

bool can_run(const fs::path& path) {
  std::error_code ignored;
  return fs::is_regular_file(path, ignored) && ::access(path.c_str(), X_OK) == 0;
}

fs::path find_program(const std::string& word) {
  if (can_run(word)) return word;
  const char* path = std::getenv("PATH");
  if (word.find('/') == std::string::npos) {
    // Daemons lie in folders that an ordinary user's PATH leaves out.
    std::istringstream folders(fmt::format("{}:/usr/local/sbin:/usr/sbin", path != nullptr ? path : ""));
    for (std::string folder; std::getline(folders, folder, ':');) {
      if (can_run(fs::path(folder) / word)) return fs::path(folder) / word;
    }
  }
  throw Error("{} is not an executable file", word);
}

std::string plain_name(std::string_view text) {
  std::string name;
  for (const char c : text) {
    const bool alphanumeric = std::isalnum(static_cast<unsigned char>(c)) != 0;
    if (alphanumeric || !name.empty()) name += alphanumeric || c == '.' || c == '_' ? c : '-';
  }
  return name.empty() ? "router" : name.substr(0, 64);
}

bool tells_version(const fs::path& binary, const std::string& script) {
  try {
    const testbed::TargetFile trial{.identify = script, .patience = std::chrono::milliseconds(400)};
    return find_daemon(trial, binary).version != "unknown";
  } catch (const Error&) {
    return false;
  }
}

}  // namespace

Starter::Starter(const std::string& binary, const std::string& name) {
  const fs::path found = find_program(binary);
  binary_ = fs::absolute(found).lexically_normal();
  given_relative_ = found.is_relative();
  if (printable(binary_.string()) != binary_.string())
    throw Error("{}: a target file holds only paths that are printable UTF-8", binary_.string());
  name_ = plain_name(name.empty() ? binary_.filename().string() : name);
  if (!name.empty() && name != name_) {
    throw Error(
        "--name {}: give up to 64 letters, digits, dots, dashes and underscores, starting with a letter or "
        "digit",
        name);
  }
}

std::vector<std::string> Starter::examine() {
  std::vector<std::string> remarks;
  for (const std::string& shipped : testbed::shipped_target_names()) {
    const auto same_name = [&](const fs::path& path) { return path.filename() == binary_.filename(); };
    if (std::ranges::none_of(testbed::read_target_file(shipped).binaries, same_name)) continue;
    remarks.push_back(fmt::format("if this is a build of {0}, it needs no file: certify {0} --binary {1}",
                                  shipped, shell_word(binary_.string())));
  }
  try {
    const testbed::Sandbox trial({});
  } catch (const Error& error) {
    remarks.push_back(fmt::format("the daemon was not asked for its version: {}", error.what()));
    return remarks;
  }
  for (const char* script : {R"("$BINARY" --version)", R"("$BINARY" -V)"}) {
    if (identify_.empty() && tells_version(binary_, script)) identify_ = script;
  }
  if (identify_.empty())
    remarks.emplace_back("neither --version nor -V printed a version, so `identify` is left to you");
  return remarks;
}

std::string Starter::target_file(const fs::path& folder) const {
  // The file is to be committed, so it must not hold the path of this checkout.
  const fs::path relative = binary_.lexically_relative(folder.lexically_normal());
  const bool near = given_relative_ || *relative.begin() != "..";
  std::string features;
  for (const testbed::FeatureName& feature : testbed::feature_names)
    features += fmt::format("  # {:22}# {}\n", toml_string(feature.key) + ",", feature.description);
  const std::string identify =
      identify_.empty() ? R"(# identify = '"$BINARY" --version')" : fmt::format("identify = '{}'", identify_);
  return fmt::format(starter_layout, fmt::arg("name", toml_string(name_)),
                     fmt::arg("binary", toml_string((near ? relative : binary_).string())),
                     fmt::arg("identify", identify), fmt::arg("features", features)) +
         std::string(starter_template);
}

}  // namespace babelspec::certify
