// babelspec-soak DAYS SEED, which scripts/soak.sh runs.

#include <fmt/core.h>

#include "conformance/soak/memory.hpp"
#include "conformance/soak/soak.hpp"

namespace babelspec::soak {
namespace {

// The allocator takes a few more pages whenever a burst is larger than any before. In a week, a leak of two
// bytes for each prefix exceeds this.
constexpr long allowed_growth_kib = 128;

void run(int days, std::uint64_t seed) {
  Soak soak(seed);
  fmt::print("seed {}\nday    packets  faults  prefixes  route changes  babelref KiB\n", seed);
  long after_first_day = 0;
  for (int day = 1; day <= days; ++day) {
    soak.run_for(24h);
    const long memory = private_memory_of("babelref").value();
    const Soak::Totals& totals = soak.totals();
    fmt::print("{:3} {:10} {:7} {:9} {:14} {:13}\n", day, totals.packets, totals.faults, totals.prefixes,
               totals.route_changes, memory);
    std::fflush(stdout);
    if (day == 1) after_first_day = memory;
    if (memory > after_first_day + allowed_growth_kib) {
      throw TargetFailure("babelref has grown by {} KiB since the first day", memory - after_first_day);
    }
  }
  for (std::size_t router = 0; router < Soak::names.size(); ++router) {
    if (const std::uint64_t loops = soak.totals().loops[router]; loops != 0) {
      fmt::print("{} caused {} loops by selecting unfeasible routes\n", Soak::names[router], loops);
    }
  }
  fmt::print("babelref caused no loop, and its memory is flat\n");
}

}  // namespace
}  // namespace babelspec::soak

int main(int argc, char** argv) {
  try {
    if (argc != 3 || std::atoi(argv[1]) < 2) throw babelspec::Error("give at least 2 days, and a seed");
    babelspec::soak::run(std::atoi(argv[1]), std::strtoull(argv[2], nullptr, 10));
  } catch (const std::exception& error) {
    fmt::print(stderr, "soak: {}\n", error.what());
    return dynamic_cast<const babelspec::testbed::TargetFailure*>(&error) != nullptr ? 1 : 2;
  }
}
