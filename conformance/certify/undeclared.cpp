#include "conformance/certify/undeclared.hpp"

#include <future>

#include "conformance/testbed/interruption.hpp"

namespace babelspec::certify {
namespace {

using namespace script;

// Each trial looks for something that a target without the feature cannot send by chance.
struct Trials : Script {
  using Script::Script;

  bool passes_on_ipv4() { return passes_on(ipv4_a); }

  bool echoes_timestamps() {
    Neighbour& neighbour = bed.neighbour(link0, {.timestamps = true});
    const auto echoes = [](const Heard& heard) { return heard.as<Ihu>().echo.has_value(); };
    return neighbour.hears(an_ihu(neighbour.address()).where("with timestamps", echoes), bed.ihu_cycle())
        .held;
  }

  bool installs() {
    Neighbour& source = bed.neighbour(link0);
    source.announce(learnable(prefix_a));
    return bed.forwards(learnable(prefix_a), source).held;
  }

  bool originates() {
    bed.originate(prefix_a);
    return bed.neighbour(link0).learns(prefix_a).held;
  }

  bool speaks_over_ipv4() {
    bed.enter(Mode::ipv4_transport);
    return first_hello().frame->datagram.source.family == Family::ipv4;
  }

  bool takes_hello_interval() {
    constexpr Duration unusual = 7s;
    bed.setup().hello_interval = unusual;
    return first_hello().as<Hello>().interval.centiseconds == Interval::of(unusual).centiseconds;
  }

  bool signs() {
    for (InterfaceSetup& interface : bed.setup().interfaces) interface.keys = {KeySetup::numbered(1)};
    const Heard& hello = first_hello();
    return std::ranges::any_of(bed.heard(a_pc(), {}),
                               [&](const Heard* pc) { return pc->frame == hello.frame; });
  }

  bool passes_on_source_prefixes() {
    if (!bed.target().cabled) bed.setup().source_specific = true;
    return passes_on({prefix_a, prefix_b});
  }

  bool passes_on_v4_via_v6() {
    if (!bed.target().cabled) bed.setup().v4_via_v6 = true;
    return passes_on(ipv4_a, {.via_ipv6 = true});
  }

 private:
  bool passes_on(const RouteName& name, const Offer& offer = {}) {
    Neighbour& source = bed.neighbour(link0);
    Neighbour& observer = bed.neighbour(link1);
    source.announce(name, offer);
    return observer.learns(a_route(name)).held;
  }

  const Heard& first_hello() {
    const Mark start = bed.here();
    bed.start();
    const Heard* hello = bed.await(a_hello(), start, bed.now() + bed.patience());
    if (hello == nullptr) skip("it sent no Hello");
    return *hello;
  }
};

struct Trial {
  Feature feature;
  bool (Trials::*shows)();
};

constexpr Trial trials[] = {
    {Feature::ipv4, &Trials::passes_on_ipv4},
    {Feature::rtt, &Trials::echoes_timestamps},
    {Feature::forwarding_table, &Trials::installs},
    {Feature::origination, &Trials::originates},
    {Feature::ipv4_transport, &Trials::speaks_over_ipv4},
    {Feature::hello_interval, &Trials::takes_hello_interval},
    {Feature::mac, &Trials::signs},
    {Feature::source_specific, &Trials::passes_on_source_prefixes},
    {Feature::v4_via_v6, &Trials::passes_on_v4_via_v6},
};

bool is_missed(Feature feature, const Job& job, const report::Report& report) {
  const FeatureName& name = name_of(feature);
  if (job.target.supports(feature) || (name.needs_start && job.target.cabled)) return false;
  const std::string mention = fmt::format("(\"{}\")", name.key);
  return std::ranges::any_of(report.cases, [&](const report::CaseResult& result) {
    return result.verdict == report::Verdict::skip && result.message.ends_with(mention);
  });
}

bool is_shown(const Trial& trial, const Job& job) {
  Target target = job.target;
  target.features.insert(trial.feature);
  const Case played{.run = [&](Bed& bed, Notebook& notebook) {
    Trials body(bed, notebook);
    if (!(body.*trial.shows)()) skip("it does not show the feature");
    ++notebook.checks;
  }};
  const RunSettings settings{
      .clock = job.settings.clock, .seed = job.settings.seed, .evidence = Evidence::never};
  try {
    const Entry entry{.id = std::string(name_of(trial.feature).key), .script = &played};
    return run_case(entry, target, settings).result.verdict == report::Verdict::pass;
  } catch (const NeedsRealClock&) {
    return false;
  } catch (const Interrupted&) {
    return false;  // The verdicts are all in, and stand.
  }
}

}  // namespace

std::vector<std::string> undeclared_features(const Job& job, const report::Report& report) {
  if (!report.complete() || !job.defect.empty()) return {};
  // On the real clock the trials mostly wait, so they do that side by side.
  const bool side_by_side = job.workers > 1 && job.settings.clock == ClockKind::real_time;
  std::vector<std::pair<Feature, std::future<bool>>> outcomes;
  for (const Trial& trial : trials) {
    if (!is_missed(trial.feature, job, report)) continue;
    outcomes.emplace_back(trial.feature, std::async(side_by_side ? std::launch::async : std::launch::deferred,
                                                    [&] { return is_shown(trial, job); }));
  }
  std::vector<std::string> features;
  for (auto& [feature, shown] : outcomes) {
    if (shown.get()) features.emplace_back(name_of(feature).key);
  }
  return features;
}

}  // namespace babelspec::certify
