#include "conformance/testbed/target_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cctype>
#include <cstring>

#include "conformance/testbed/config_template.hpp"
#include "conformance/testbed/sandbox/installation.hpp"
#include "support/embedded_file.hpp"
#include "support/toml_file.hpp"

namespace babelspec::testbed {

std::span<const EmbeddedFile> shipped_target_files();

namespace {

// Safe as a file name, and as a word of a command.
bool is_plain_name(std::string_view name) {
  const auto alphanumeric = [](char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0; };
  return !name.empty() && name.size() <= 64 && alphanumeric(name.front()) &&
         std::ranges::all_of(name,
                             [&](char c) { return alphanumeric(c) || c == '.' || c == '-' || c == '_'; });
}

constexpr std::string_view plain_name_rule =
    "must be up to 64 letters, digits, dots, dashes and underscores, starting with a letter or digit";

void read_features(const TomlTable& table, TargetFile& file) {
  TomlTable::Words keys;
  for (const FeatureName& entry : feature_names) keys.push_back(entry.key);
  const auto listed = table.has("supports") ? table.some_of("supports", keys) : std::vector<std::string>{};
  const auto since = table.optional_table("since");
  for (const FeatureName& entry : feature_names) {
    if (std::ranges::count(listed, entry.key) == 0) continue;
    if (entry.needs_start && file.start.empty()) {
      throw table.error("supports", fmt::format("\"{}\" needs a start script", entry.key));
    }
    if ((entry.feature == Feature::reload || entry.feature == Feature::key_changes) && file.reload.empty())
      throw table.error("supports", fmt::format("\"{}\" needs a reload script", entry.key));
    file.supports[entry.feature] = since ? since->optional_string(entry.key).value_or("") : "";
  }
}

void read_rtt(const TomlTable& table, RttCurve& rtt) {
  rtt.min = table.optional_duration("min").value_or(rtt.min);
  rtt.max = table.optional_duration("max").value_or(rtt.max);
  // Cases tell a sample that was used from one that was not by the cost, so it has to move clearly.
  rtt.penalty = static_cast<int>(table.optional_integer("penalty", 64, 10'000).value_or(rtt.penalty));
  if (rtt.min < 2ms || rtt.min % 1ms != 0us)
    throw table.error("min", "must be whole milliseconds, 2 or more");
  if (rtt.max < rtt.min + 50ms || rtt.max > 1s || rtt.max % 1ms != 0us) {
    throw table.error("max", "must be whole milliseconds, from 50 ms above min up to 1 s");
  }
}

void read_stub(const TomlTable& table, TargetFile& file) {
  file.stub = table.optional_boolean("stub").value_or(false);
  const std::string learns =
      table.optional_one_of("learns", {"all", "default-route", "nothing"}).value_or("all");
  if (learns == "all") return;
  if (!file.stub) throw table.error("learns", "only a stub may learn less than all; set stub = true");
  file.learning = learns == "nothing" ? Learning::nothing : Learning::default_route;
}

void read_templates(const TomlTable& table, TargetFile& file) {
  for (const std::string& name : table.keys()) {
    if (!is_plain_name(name)) throw table.error(name, plain_name_rule);
    file.files[name] = table.string(name);
    if (const auto problem = check_template(file.files[name])) throw table.error(name, *problem);
  }
}

TargetFile read(const TomlTable& table) {
  table.require_schema(1);
  TargetFile file{.name = table.string("name")};
  if (!is_plain_name(file.name)) throw table.error("name", plain_name_rule);
  file.start = table.optional_string("start").value_or("");
  file.reload = table.optional_string("reload").value_or("");
  file.version = table.optional_string("version").value_or("");
  file.binaries = table.optional_strings("binary").value_or(file.binaries);
  file.identify = table.optional_string("identify").value_or("");
  file.patience = table.optional_duration("patience").value_or(file.patience);
  file.startup = table.optional_duration("startup").value_or(file.startup);
  file.writable = table.optional_strings("writable").value_or(file.writable);
  if (const auto files = table.optional_table("files")) read_templates(*files, file);
  if (const auto rtt = table.optional_table("rtt")) read_rtt(*rtt, file.rtt);
  read_features(table, file);
  read_stub(table, file);
  table.refuse_unknown_keys();

  if (file.patience < 100ms || file.patience > 1h)
    throw table.error("patience", "must be from 100 ms to 1 h");
  if (file.startup < 1s || file.startup > 1h) throw table.error("startup", "must be from 1 s to 1 h");
  for (const char* key : {"binary", "identify", "reload", "files", "writable"}) {
    if (file.start.empty() && table.has(key)) throw table.error(key, "is of no use without a start script");
  }
  if (!file.start.empty() && file.binaries.empty())
    throw table.error("binary", "must name at least one path");
  return file;
}

}  // namespace

std::set<Feature> TargetFile::features_in(const std::string& actual_version) const {
  // An unknown version is taken to be old, since a feature that is wrongly assumed leads to false failures.
  const char* known = actual_version == "unknown" ? "" : actual_version.c_str();
  std::set<Feature> features;
  for (const auto& [feature, since] : supports) {
    if (::strverscmp(known, since.c_str()) >= 0) features.insert(feature);
  }
  if (!features.contains(Feature::rtt)) features.erase(Feature::rtt_defaults);
  if (!features.contains(Feature::mac)) {
    for (const Feature part :
         {Feature::blake2s, Feature::several_keys, Feature::sign_only, Feature::key_changes})
      features.erase(part);
  }
  return features;
}

std::vector<std::string> shipped_target_names() {
  std::vector<std::string> names;
  for (const EmbeddedFile& file : shipped_target_files())
    names.push_back(std::filesystem::path(file.name).stem());
  return names;
}

TargetFile read_target_file(const std::string& argument) {
  for (const EmbeddedFile& file : shipped_target_files()) {
    if (file.name == argument + ".toml") return read(TomlTable::parse(file.text, std::string(file.name)));
  }
  if (argument.find_first_of("./") == std::string::npos && !std::filesystem::is_regular_file(argument)) {
    // run.sh writes one for a package that it has to unpack apart from the others.
    const auto unpacked = unpacked_packages() / (argument + ".toml");
    if (std::filesystem::is_regular_file(unpacked)) return read_target_file(unpacked.string());
    throw Error("unknown target \"{}\": give reference, reference-stub, {}, or the path of a target file",
                argument, fmt::format("{}", fmt::join(shipped_target_names(), ", ")));
  }
  TargetFile file = read(TomlTable::read(argument));
  file.folder = std::filesystem::absolute(argument).parent_path().lexically_normal();
  return file;
}

}  // namespace babelspec::testbed
