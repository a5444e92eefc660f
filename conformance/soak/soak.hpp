#pragma once

// babelref, babeld and BIRD in a triangle, and a fourth router that feeds two of them ever new prefixes.
// Links fail and degrade, and every router but babelref loses power now and then.

#include "conformance/soak/witness.hpp"
#include "conformance/testbed/target.hpp"

namespace babelspec::soak {

class Soak {
 public:
  static constexpr std::array<const char*, 4> names{"babelref", "babeld", "bird", "reference"};

  struct Totals {
    std::uint64_t packets = 0;
    std::uint64_t faults = 0;
    std::uint64_t prefixes = 0;
    std::uint64_t route_changes = 0;  // Of the watched prefixes.
    // Loops that another implementation caused by selecting an unfeasible route, by culprit.
    std::array<std::uint64_t, names.size()> loops{};
  };

  explicit Soak(std::uint64_t seed);

  // Churn, and then ten quiet minutes after which every router has to reach every prefix.
  // Throws TargetFailure at any other loop, a missing route, or a router that ends.
  void run_for(Duration duration);

  const Totals& totals() const { return totals_; }

 private:
  static constexpr std::size_t babelref = 0;
  static constexpr std::size_t feeder = 3;

  // A prefix whose path is followed at every change.
  struct Watched {
    Prefix prefix;
    std::size_t origin = 0;
    bool announced = true;
    std::array<std::optional<std::size_t>, names.size()> next_hops;
    std::array<bool, names.size()> unfeasible{};  // When it was selected.
  };

  std::uint64_t below(std::uint64_t limit) { return network_.random().next() % limit; }
  void advance(Duration duration);
  void inject_fault();
  void replace_prefixes();
  void read_routes(std::size_t router);
  void blame_loop(const Watched& watched, std::size_t router);
  std::size_t index_of(const Device* device) const;
  // Where a packet ends up, or nothing if it goes round for ever.
  static std::optional<std::size_t> end_of_path(const Watched& watched, std::size_t from);
  [[noreturn]] void fail(std::size_t router, const std::string& problem);

  Network network_;
  std::vector<Target> targets_;
  std::vector<std::unique_ptr<Speaker>> routers_;
  std::array<Witness, names.size()> witnesses_;
  std::array<bool, names.size()> running_{};
  std::vector<Watched> watched_;
  Totals totals_;
};

}  // namespace babelspec::soak
