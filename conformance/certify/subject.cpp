#include "conformance/certify/subject.hpp"

#include <algorithm>

namespace babelspec::certify {

std::string mode_choices() {
  std::string choices = "plain";
  for (const script::ModeInfo& mode : script::modes) choices += fmt::format(", {}", mode.name);
  return choices + ", or all";
}

std::vector<Subject> in_modes(const Subject& plain, const std::vector<std::string>& names) {
  for (const std::string& name : names) {
    if (name != "plain" && name != "all" &&
        std::ranges::count(script::modes, name, &script::ModeInfo::name) == 0)
      throw Error("--modes {}: there is no such mode. Give {}", name, mode_choices());
  }
  const auto named = [&](std::string_view name) { return std::ranges::count(names, name) != 0; };

  std::vector<Subject> subjects;
  if (names.empty() || named("plain") || named("all")) subjects.push_back(plain);
  for (const script::ModeInfo& mode : script::modes) {
    const bool possible = plain.target.supports(mode.feature) && !plain.target.cabled;
    if (named(mode.name) && plain.target.cabled)
      throw Error("--modes {}: babelspec cannot configure a router that it does not start", mode.name);
    if (named(mode.name) && !possible) {
      throw Error("--modes {}: {} does not support \"{}\"", mode.name, plain.target.name,
                  testbed::name_of(mode.feature).key);
    }
    if (!possible || (!named(mode.name) && !named("all"))) continue;
    subjects.push_back({plain.target, plain.argument, mode.mode});
    subjects.back().target.name += fmt::format("-{}", mode.name);
  }
  return subjects;
}

}  // namespace babelspec::certify
