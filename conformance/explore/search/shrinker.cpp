#include "conformance/explore/search/shrinker.hpp"

#include "conformance/explore/conversation/coherence.hpp"
#include "conformance/explore/conversation/file.hpp"
#include "conformance/explore/conversation/grammar.hpp"

namespace babelspec::explore {
namespace {

constexpr std::size_t most_trials = 300;

// Drops what a removal has left without meaning, and joins waits.
Conversation tidied(const Conversation& steps) {
  Conversation result;
  Coherence coherence;
  for (const Step& step : steps) {
    try {
      if (step.clauses.empty()) continue;
      coherence.add(step);
    } catch (const Error&) {
      continue;
    }
    if (step.verb() == Verb::wait && !result.empty() && result.back().verb() == Verb::wait) {
      result.back().clauses.front().fields[Field::time] += step.clause().get(Field::time);
    } else {
      result.push_back(step);
    }
  }
  return result;
}

// Simpler values of a field, the simplest first.
std::vector<std::int64_t> simpler(Field field, std::int64_t value) {
  std::vector<std::int64_t> values;
  if (field == Field::time) {
    for (const Duration time : std::initializer_list<Duration>{1s, 10s, 30s, 2min})
      values.push_back(time.count());
  }
  if (field == Field::time) values.push_back(value / 1'000'000 * 1'000'000);
  if (field == Field::count) values = {1};
  if (field == Field::metric) values = {value / 1000 * 1000, value / 100 * 100};
  std::erase_if(values, [&](std::int64_t each) { return each >= value; });
  return values;
}

class Shrinker {
 public:
  Shrinker(Conversation& best, Breach breach, const Trial& trial)
      : best_(best), breach_(std::move(breach)), trial_(trial) {}

  void run() {
    cut_end();
    drop_other_destinations();
    drop_groups();
    for (Conversation before; before != best_ && tried_.size() < most_trials;) {
      before = best_;
      drop_steps();
      drop_messages();
      if (before == best_) simplify();
    }
  }

 private:
  bool adopt(const std::function<void(Conversation&)>& change) {
    Conversation candidate = best_;
    change(candidate);
    candidate = tidied(candidate);
    if (candidate == best_ || tried_.size() >= most_trials || !tried_.insert(to_text(candidate)).second)
      return false;
    const auto breach = trial_(candidate);
    if (!breach) return false;
    best_ = std::move(candidate);
    breach_ = *breach;
    return true;
  }

  bool drop_if(const std::function<bool(const Step&, const Clause&)>& doomed) {
    return adopt([&](Conversation& steps) {
      for (Step& step : steps)
        std::erase_if(step.clauses, [&](const Clause& clause) { return doomed(step, clause); });
    });
  }

  void cut_end() {
    adopt([&](Conversation& steps) { steps.resize(std::min(steps.size(), breach_.steps)); });
  }

  void drop_other_destinations() {
    std::set<Destination> others;
    for (const Step& step : best_) {
      for (const Clause& clause : step.clauses) {
        if (clause.destination && clause.destination != breach_.about) others.insert(*clause.destination);
      }
    }
    if (drop_if([&](const Step&, const Clause& clause) {
          return clause.destination && others.contains(*clause.destination);
        }))
      return;
    for (const Destination& other : others)
      drop_if([&](const Step&, const Clause& clause) { return clause.destination == other; });
  }

  // Most findings need few kinds of step and few neighbours, and one trial rules each out.
  void drop_groups() {
    for (const Group group : {Group::event, Group::conduct, Group::setting, Group::message})
      drop_if([&](const Step&, const Clause& clause) { return phrase_of(clause.verb).group == group; });
    for (const Step& meeting : Conversation(best_)) {
      if (meeting.verb() == Verb::neighbour)
        drop_if([&](const Step& step, const Clause&) { return step.neighbour == meeting.neighbour; });
    }
  }

  // In runs of a quarter of the steps, then of an eighth, and so on.
  void drop_steps() {
    for (std::size_t run = std::max<std::size_t>(best_.size() / 4, 1); run > 0; run /= 2) {
      for (std::size_t end = best_.size(); end > 0; end = std::min(end - std::min(end, run), best_.size())) {
        adopt([&](Conversation& steps) {
          for (std::size_t i = end - std::min(end, run); i < end; ++i) {
            if (run == 1 || steps[i].verb() != Verb::neighbour) steps[i].clauses.clear();
          }
        });
      }
    }
  }

  void drop_messages() {
    for (std::size_t i = 0; i < best_.size(); ++i) {
      for (auto j = std::ssize(best_[i].clauses) - 1; j >= 0 && best_[i].clauses.size() > 1; --j)
        adopt([&](Conversation& steps) { steps[i].clauses.erase(steps[i].clauses.begin() + j); });
    }
  }

  void simplify() {
    // An option such as a seqno may matter only by being the same everywhere.
    for (const FieldForm& form : field_forms())
      adopt([&](Conversation& steps) { drop_option(steps, form.field); });
    for (std::size_t i = 0; i < best_.size(); ++i) {
      for (std::size_t j = 0; j < best_[i].clauses.size(); ++j) {
        for (const auto& [field, value] : Clause(best_[i].clauses[j]).fields)
          simplify_field(i, j, field, value);
      }
    }
  }

  static bool is_option(const Clause& clause, Field field) {
    return std::ranges::count(phrase_of(clause.verb).options, field) != 0;
  }

  static void drop_option(Conversation& steps, Field field) {
    for (Step& step : steps) {
      for (Clause& clause : step.clauses) {
        if (is_option(clause, field)) clause.fields.erase(field);
      }
    }
  }

  void simplify_field(std::size_t step, std::size_t clause, Field field, std::int64_t value) {
    if (is_option(best_[step].clauses[clause], field) &&
        adopt([&](Conversation& steps) { steps[step].clauses[clause].fields.erase(field); }))
      return;
    for (const std::int64_t other : simpler(field, value)) {
      if (adopt([&](Conversation& steps) { steps[step].clauses[clause].fields[field] = other; })) return;
    }
  }

  Conversation& best_;
  Breach breach_;
  const Trial& trial_;
  std::set<std::string> tried_;
};

}  // namespace

void shrink(Conversation& conversation, const Breach& breach, const Trial& trial) {
  Shrinker(conversation, breach, trial).run();
}

}  // namespace babelspec::explore
