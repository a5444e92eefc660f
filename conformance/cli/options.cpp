#include "conformance/cli/options.hpp"

#include <cstdlib>

namespace babelspec::cli {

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
