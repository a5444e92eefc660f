#include "conformance/cli/options.hpp"

#include <charconv>
#include <cstdlib>

#include "conformance/report/report.hpp"
#include "support/error.hpp"

namespace babelspec::cli {
namespace {

void parse_shard(const std::string& text, int& shard, int& shards) {
  const char* end = text.data() + text.size();
  const auto index = std::from_chars(text.data(), end, shard);
  const bool has_slash = index.ec == std::errc{} && index.ptr != end && *index.ptr == '/';
  const auto count = std::from_chars(index.ptr + (has_slash ? 1 : 0), end, shards);
  if (!has_slash || count.ec != std::errc{} || count.ptr != end || shard < 1 || shard > shards ||
      shards > report::Shards::max_count) {
    throw Error("--shard {}: give I/N, with I from 1 to N and N at most {}", text, report::Shards::max_count);
  }
}

}  // namespace

CLI::Option* add_seed(CLI::App& command, std::uint64_t& seed) {
  constexpr std::uint64_t exact_in_json = std::uint64_t{1} << 53;
  return add_number(command, "--seed", seed, 0, exact_in_json, "Decides all that is random (default 1)");
}

CLI::Option* add_clock(CLI::App& command, std::optional<testbed::ClockKind>& clock) {
  const auto store = [&clock](const std::string& name) {
    clock = name == "real" ? testbed::ClockKind::real_time : testbed::ClockKind::virtual_time;
  };
  return command
      .add_option_function<std::string>("--clock", store, "By default virtual, unless a target ignores it")
      ->type_name("virtual|real")
      ->check(CLI::IsMember({"virtual", "real"}).description(""));
}

void add_shard(CLI::App& command, int& shard, int& shards) {
  const auto store = [&](const std::string& text) { parse_shard(text, shard, shards); };
  command.add_option_function<std::string>("--shard", store, "Run part I of N")->type_name("I/N");
}

void add_binary(CLI::App& command, std::string& binary) {
  add_word(command, "--binary", binary, "PATH",
           "Another build of the target's daemon, or a script that execs one");
}

bool on_github() {
  const char* setting = std::getenv("GITHUB_ACTIONS");
  return setting != nullptr && std::string_view(setting) == "true";
}

void add_baselines(CLI::App& command, std::string& to_read, std::string& to_write) {
  auto* baseline = add_word(command, "--baseline", to_read, "FILE",
                            "Tolerate the failures and inconclusive cases listed here");
  add_word(command, "--write-baseline", to_write, "FILE", "Create or update a baseline from the results")
      ->excludes(baseline);
}

}  // namespace babelspec::cli
