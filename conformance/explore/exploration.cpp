#include "conformance/explore/exploration.hpp"

#include "conformance/explore/conversation/file.hpp"
#include "conformance/explore/parallel.hpp"
#include "conformance/explore/search/generator.hpp"
#include "conformance/explore/search/shrinker.hpp"
#include "conformance/testbed/interruption.hpp"
#include "support/seconds.hpp"

namespace babelspec::explore {
namespace {

using WallClock = std::chrono::steady_clock;

// Conversations are played in rounds, and what a round has found is shrunk before the next.
constexpr std::size_t first_round = 32;
constexpr std::size_t largest_round = 512;
// How often the breaches of one rule are shrunk.
constexpr int attempts_at_failure = 6;
constexpr int attempts_at_warning = 2;
constexpr auto overtime = std::chrono::minutes(1);  // For shrinking, once the time is up.

// The kinds of step in a conversation. A breach is no news if a known one needs only kinds that it has too.
using Signature = std::set<std::pair<Verb, std::int64_t>>;

Signature signature_of(std::span<const Step> steps) {
  Signature signature;
  for (const Step& step : steps) {
    for (const Clause& clause : step.clauses) {
      if (clause.verb == Verb::wait || clause.verb == Verb::seed) continue;
      signature.emplace(clause.verb,
                        clause.get(Field::mode) + clause.get(Field::kind) + clause.get(Field::style));
    }
  }
  return signature;
}

struct Hit {
  std::uint64_t number = 0;
  Breach breach;
  std::optional<certify::Judgement> judgement;  // Of a rule's first, in case there is no time for more.
};

class Exploration {
 public:
  Exploration(const Job& job, const Search& search) : job_(job), search_(search), casebook_(job) {}

  report::Report run(report::Report report) {
    const double earlier = report.wall_seconds;
    const auto snapshot = [&] {
      report.wall_seconds = earlier + seconds(WallClock::now() - start_);
      return casebook_.completed(report);
    };
    try {
      report.interrupted = true;
      casebook_.remove_leftovers();
      for (std::size_t size = first_round; play_round(size); size = std::min(2 * size, largest_round)) {
        shrink_hits();
        if (search_.on_checkpoint) search_.on_checkpoint(snapshot());
      }
      report.interrupted = false;
    } catch (const Interrupted&) {
      keep_unshrunk();
    } catch (const NeedsRealClock&) {
      throw;
    } catch (const Error& error) {
      report.interrupted = false;
      report.error = error.what();
      keep_unshrunk();
    }
    return snapshot();
  }

 private:
  Conversation conversation(std::uint64_t number) const {
    return generate(job_.target, job_.clock, search_.seed, number);
  }
  bool is_late(WallClock::duration grace = {}) const {
    return search_.time_limit && WallClock::now() > start_ + *search_.time_limit + grace;
  }
  void show_progress(std::string_view doing = "") const {
    if (job_.on_progress) job_.on_progress(done_, failed_rules_, doing);
  }

  // Returns whether there was anything left to play.
  bool play_round(std::size_t size) {
    std::vector<std::uint64_t> numbers;
    for (; numbers.size() < size && next_ < search_.conversations && !is_late(); next_ += search_.shards)
      numbers.push_back(next_);
    failed_rules_ = casebook_.failed_rules();
    for_each_in_parallel(numbers.size(), job_.workers, [&](std::size_t i) {
      if (!is_late()) play(numbers[i]);
    });
    return !numbers.empty();
  }

  void play(std::uint64_t number) {
    std::optional<Performance> performance(std::in_place, conversation(number), job_.target, job_.clock);
    // A sandbox that could not be made on a busy machine should not end a long search.
    if (!performance->summary().error.empty())
      performance.emplace(conversation(number), job_.target, job_.clock);
    const Summary& summary = performance->summary();
    if (!summary.error.empty()) throw Error("conversation {} could not be played: {}", number, summary.error);

    const std::scoped_lock lock(mutex_);
    casebook_.count(summary);
    for (const Breach& breach : summary.breaches) {
      const bool is_first = casebook_.specimens(breach.entry).empty() && !hits_.contains(breach.entry);
      hits_[breach.entry].push_back(
          {number, breach, is_first ? std::optional(performance->explain(breach)) : std::nullopt});
    }
    ++done_;
    show_progress();
  }

  void shrink_hits() {
    std::vector<std::vector<Hit>*> by_rule;
    by_rule.reserve(hits_.size());
    for (auto& [entry, hits] : hits_) by_rule.push_back(&hits);
    for_each_in_parallel(by_rule.size(), job_.workers, [&](std::size_t i) {
      // The one that got there soonest is the quickest to shrink.
      std::ranges::sort(*by_rule[i], {}, [](const Hit& hit) {
        return std::tuple(hit.breach.steps, hit.number, hit.breach.shape);
      });
      for (const Hit& hit : *by_rule[i]) pursue(hit);
    });
    keep_unshrunk("a second run of this conversation did not break the rule");
  }

  bool is_known(const Breach& breach, std::span<const Step> steps) const {
    return std::ranges::any_of(casebook_.specimens(breach.entry), [&](const Specimen& known) {
      return known.breach.is_like(breach) && known.result.verdict != report::Verdict::inconclusive &&
             (!binds(breach.entry) ||
              std::ranges::includes(signature_of(steps), signature_of(known.conversation)));
    });
  }

  void pursue(const Hit& hit) {
    const std::size_t entry = hit.breach.entry;
    if (attempts_[entry] >= (binds(entry) ? attempts_at_failure : attempts_at_warning)) return;
    Conversation steps = conversation(hit.number);
    if (is_known(hit.breach, std::span(steps).first(hit.breach.steps))) return;
    ++attempts_[entry];
    show_progress("shrinking " + entries()[entry].id);

    std::optional<certify::Judgement> latest;
    const Trial trial = [&](const Conversation& candidate) -> std::optional<Breach> {
      Performance performance(candidate, job_.target, job_.clock);
      const Breach* breach = performance.summary().find(hit.breach);
      if (breach == nullptr) return std::nullopt;
      latest = performance.explain(*breach);
      return *breach;
    };
    try {
      shrink(steps, hit.breach, [&](const Conversation& candidate) {
        return is_late(overtime) ? std::nullopt : trial(candidate);
      });
      // From the text, as `play` will.
      if (!trial(parse_conversation(to_text(steps), entries()[entry].id))) return;
    } catch (const Interrupted&) {
      if (latest) latest->result.message = "the run was interrupted while this was being shrunk";
      if (latest) casebook_.add(steps, hit.breach, *latest);
      throw;
    }
    if (!is_known(hit.breach, steps)) casebook_.add(steps, hit.breach, *latest);
  }

  // What was seen once accuses nobody, but it is not lost either.
  void keep_unshrunk(const std::string& reason = "the run ended before this could be shrunk and confirmed") {
    for (auto& [entry, hits] : std::exchange(hits_, {})) {
      for (Hit& hit : hits) {
        if (!hit.judgement || !casebook_.specimens(entry).empty()) continue;
        report::CaseResult& result = hit.judgement->result;
        result.message = reason;
        if (result.verdict == report::Verdict::fail) result.verdict = report::Verdict::inconclusive;
        casebook_.add(conversation(hit.number), hit.breach, *hit.judgement);
      }
    }
  }

  const Job& job_;
  const Search& search_;
  const WallClock::time_point start_ = WallClock::now();
  std::uint64_t next_ = search_.shard - 1;
  std::size_t failed_rules_ = 0;
  std::vector<int> attempts_ = std::vector<int>(entry_count);

  std::mutex mutex_;  // Guards the rest while a round is played.
  Casebook casebook_;
  std::map<std::size_t, std::vector<Hit>> hits_;  // By entry.
  std::size_t done_ = 0;
};

}  // namespace

report::Report explore(const Job& job, const Search& search, report::Report report) {
  return Exploration(job, search).run(std::move(report));
}

}  // namespace babelspec::explore
