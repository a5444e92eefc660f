// Hunts with generated conversations alone, in the reference's lawful variants or in the suite's planted
// faults.
//
//   babelspec-hunt lawful|planted SEED CONVERSATIONS < names to leave out
//
// It prints a line for each router: its name, then "nothing", or the conversations that the first finding
// took, its steps after shrinking, the rule, and the steps themselves. Tabs lie between them.

#include "conformance/explore/tests/hunt.hpp"

#include <iostream>

#include "conformance/certify/tests/lawful_variants.hpp"
#include "conformance/certify/tests/rig.hpp"
#include "conformance/explore/conversation/file.hpp"
#include "conformance/explore/parallel.hpp"

namespace babelspec::explore {
namespace {

using Quarry = std::vector<std::pair<std::string, Target>>;

Quarry lawful_routers() {
  Quarry routers{{"the reference", reference_target()}, {"a stub", find_target("reference-stub")}};
  for (const auto& [name, config] : faults::lawful_variants())
    routers.emplace_back(name, reference_target(config));
  return routers;
}

Quarry faulty_routers() {
  Quarry routers;
  for (const faults::Fault& fault : faults::all_faults())
    routers.emplace_back(fault.name, faults::faulty_target(fault));
  return routers;
}

std::string outcome(const Target& target, std::uint64_t seed, std::uint64_t conversations) try {
  const auto found = hunt(target, seed, conversations);
  if (!found) return "nothing";
  std::string line =
      fmt::format("{}\t{}\t{}", found->tries, found->conversation.size(), entries()[found->breach.entry].id);
  for (const Step& step : found->conversation) line += "\t" + to_string(step);
  return line;
} catch (const Error& error) {
  return fmt::format("error\t{}", error.what());
}

}  // namespace
}  // namespace babelspec::explore

int main(int argc, char** argv) {
  using namespace babelspec::explore;
  if (argc != 4) {
    std::cerr << "usage: babelspec-hunt lawful|planted SEED CONVERSATIONS < names to leave out\n";
    return 2;
  }
  const bool lawful = std::string_view(argv[1]) == "lawful";
  Quarry routers = lawful ? lawful_routers() : faulty_routers();
  for (std::string name; std::getline(std::cin, name);)
    std::erase_if(routers, [&](const auto& each) { return each.first == name; });

  for_each_in_parallel(routers.size(), std::thread::hardware_concurrency(), [&](std::size_t i) {
    // Each lawful router gets other conversations, so that together they cover more.
    const std::uint64_t seed = std::stoull(argv[2]) + (lawful ? 1000 * i : 0);
    fmt::print("{}\t{}\n", routers[i].first, outcome(routers[i].second, seed, std::stoull(argv[3])));
    std::fflush(stdout);
  });
}
