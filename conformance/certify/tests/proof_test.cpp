// That the verdicts are right: the reference and its lawful variants pass, and every case and rule objects
// to a router with the fault that it is about.

#include <gtest/gtest.h>

#include <set>
#include <sstream>

#include "conformance/certify/certification.hpp"
#include "conformance/certify/tests/lawful_variants.hpp"
#include "conformance/certify/tests/rig.hpp"

namespace babelspec::certify {
namespace {

using report::Verdict;
using namespace std::chrono_literals;

// These take as long as all the others together, so they run only for the faults that name them.
const std::vector<std::string> slow_cases{"rfc8966/3.4.1/own-hello-seqno-wraps",
                                          "rfc8966/3.2.1/own-seqno-wraps",
                                          "rfc9616/3.3/steady-through-a-whole-period"};

// Each is off unless its own cases turn it on, so a fault of one shows nowhere else.
const std::vector<std::string> extensions{"rfc8967", "rfc9079", "rfc9229", "rfc9467"};

std::vector<std::string> slow_cases_and_extensions() {
  std::vector<std::string> prefixes = slow_cases;
  prefixes.insert(prefixes.end(), extensions.begin(), extensions.end());
  return prefixes;
}

report::Report run_suite(const testbed::Target& target, std::uint64_t seed = 1,
                         const std::vector<std::string>& skip = {}, std::optional<script::Mode> mode = {}) {
  return certify({.target = target,
                  .settings = {.seed = seed, .evidence = Evidence::never, .mode = mode},
                  .plan = plan({.skip = skip})},
                 {});
}

report::Report run_only(const testbed::Target& target, const std::vector<std::string>& only) {
  return certify({.target = target, .settings = {.evidence = Evidence::never}, .plan = plan({.only = only})},
                 {});
}

std::vector<std::string> prefixes_of(const faults::Fault& fault) {
  std::istringstream words{std::string(fault.caught_by)};
  std::vector<std::string> prefixes;
  for (std::string word; words >> word;) prefixes.push_back("rfc" + word);
  return prefixes;
}

bool names(const faults::Fault& fault, const std::string& id) {
  return std::ranges::any_of(prefixes_of(fault),
                             [&](const std::string& prefix) { return id.starts_with(prefix); });
}

// A fault of an extension runs the cases that it names. Any other runs the base protocol's whole suite.
report::Report run_against(const faults::Fault& fault, const testbed::Target& target) {
  const std::vector<std::string> named = prefixes_of(fault);
  const auto of_extension = [](const std::string& prefix) {
    return std::ranges::count(extensions, prefix.substr(0, 7)) != 0;
  };
  if (std::ranges::any_of(named, of_extension)) return run_only(target, named);
  std::vector<std::string> skip = slow_cases_and_extensions();
  std::erase_if(skip, [&](const std::string& id) { return names(fault, id); });
  return run_suite(target, 1, skip);
}

bool objects(const report::CaseResult& result) {
  return result.verdict == Verdict::fail || result.verdict == Verdict::warn;
}

TEST(Reference, PassesEveryCaseWhateverTheSeed) {
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    for (const report::CaseResult& result : run_suite(testbed::reference_target(), seed).cases) {
      EXPECT_EQ(result.verdict, Verdict::pass)
          << "seed " << seed << ": " << result.id << ": " << result.explanation();
    }
  }
}

TEST(Reference, PassesInEveryMode) {
  for (const script::ModeInfo& mode : script::modes) {
    for (std::uint64_t seed = 1; seed <= 2; ++seed) {
      const report::Report report = run_suite(testbed::reference_target(), seed, slow_cases, mode.mode);
      for (const report::CaseResult& result : report.cases) {
        EXPECT_TRUE(result.verdict == Verdict::pass || result.verdict == Verdict::skip)
            << mode.name << ", seed " << seed << ": " << result.id << ": " << result.explanation();
      }
      EXPECT_GT(report.count(Verdict::pass), report.cases.size() * 3 / 4) << mode.name;
    }
  }
}

// The corners of what a target file's [rtt] allows.
TEST(Reference, PassesWhateverCurveItIsGiven) {
  testbed::Target target = testbed::reference_target();
  for (const testbed::RttCurve curve :
       {testbed::RttCurve{2ms, 52ms, 64}, {2ms, 52ms, 10'000}, {2ms, 1s, 64}, {950ms, 1s, 10'000}}) {
    target.rtt = curve;
    for (const report::CaseResult& result :
         run_suite(target, 1, {"rfc8966", "rfc8967", "rfc9079", "rfc9229", "rfc9467"}).cases) {
      EXPECT_EQ(result.verdict, Verdict::pass)
          << curve.max / 1ms << " ms, " << curve.penalty << ": " << result.id << ": " << result.explanation();
    }
  }
}

TEST(LawfulVariants, FailNothing) {
  for (const auto& [name, config] : faults::lawful_variants()) {
    for (std::uint64_t seed = 1; seed <= 3; ++seed) {
      for (const report::CaseResult& result : run_suite(testbed::reference_target(config), seed,
                                                        seed == 1 ? slow_cases : slow_cases_and_extensions())
                                                  .cases) {
        EXPECT_LE(result.verdict, Verdict::warn)
            << name << ", seed " << seed << ": " << result.id << ": " << result.explanation();
      }
    }
  }
}

TEST(LawfulVariants, OfAuthenticationFailNothing) {
  const std::pair<const char*, babel::MacConfig> variants[] = {
      {"no relaxation", {.split_counters = false, .window = 1}},
      {"no window", {.window = 1}},
      {"one window", {.split_counters = false}},
      {"a small window", {.window = 2}},
      {"a large window", {.window = 4096}},
      {"a PC that overflows", {.first_counter = 0xfffffff8}},
      {"other timers", {.challenge_interval = 1s, .reply_interval = 1s, .expiry = 20min}},
  };
  for (const auto& [name, config] : variants) {
    for (const report::CaseResult& result :
         run_only(testbed::reference_target({.mac = config}), {"rfc8967", "rfc9467"}).cases)
      EXPECT_LE(result.verdict, Verdict::warn) << name << ": " << result.id << ": " << result.explanation();
  }
}

// A target file need not declare what its router has.
TEST(LawfulVariants, WithUndeclaredExtensionsPassAsWithout) {
  const testbed::Target target =
      testbed::reference_target({.router = {.source_specific = true, .v4_via_v6 = true}});
  for (const report::CaseResult& result : run_only(target, {"rfc9079/6/", "rfc9229/5/"}).cases)
    EXPECT_EQ(result.verdict, Verdict::pass) << result.id << ": " << result.explanation();
}

TEST(Faults, NameEveryCaseAndRule) {
  for (const Entry& entry : suite()) {
    EXPECT_TRUE(std::ranges::any_of(faults::all_faults(),
                                    [&](const faults::Fault& fault) { return names(fault, entry.id); }))
        << entry.id << " has no fault in tests/faults";
  }
  for (const faults::Fault& fault : faults::all_faults())
    EXPECT_NO_THROW(plan({.only = prefixes_of(fault)})) << fault.name;
}

class PlantedFault : public testing::TestWithParam<std::size_t> {};

TEST_P(PlantedFault, IsCaughtByItsCasesAndFewOthers) {
  const faults::Fault& fault = faults::all_faults()[GetParam()];
  SCOPED_TRACE("a router that " + std::string(fault.name));
  const testbed::Target target = faults::faulty_target(fault);
  const report::Report report = run_against(fault, target);

  for (report::CaseResult result : report.cases) {
    if (!result.blocked_by.empty() && names(fault, result.id))
      result = run_case(*plan({.only = {result.id}}).cases.at(0), target, {}).result;
    EXPECT_NE(result.verdict, Verdict::error) << result.id << ": " << result.message;
    EXPECT_TRUE(objects(result) || !names(fault, result.id))
        << result.id << " gave " << to_string(result.verdict) << ": " << result.message;
    if (!objects(result) || result.impact == requirements::Impact::crash) continue;
    ASSERT_EQ(std::ranges::count(result.requirements, result.broken), 1) << result.id;
    EXPECT_EQ(binds(requirements::find(result.broken)->level),
              result.verdict == Verdict::fail || !result.second_reading.empty())
        << result.id << " is at odds with the level of " << result.broken;
    EXPECT_NE(result.seen, "none") << result.id << " gives no nearest miss";
  }
  if (report.cases.size() > suite().size() / 2) {
    EXPECT_LE(std::ranges::count_if(report.cases, objects), std::ssize(report.cases) / 10);
  }
}

INSTANTIATE_TEST_SUITE_P(Each, PlantedFault, testing::Range<std::size_t>(0, faults::all_faults().size()),
                         [](const auto& test) {
                           const std::string_view first = faults::all_faults()[test.param].caught_by;
                           return fmt::format("rfc{}_{}", first.substr(0, 4), test.index);
                         });

}  // namespace
}  // namespace babelspec::certify
