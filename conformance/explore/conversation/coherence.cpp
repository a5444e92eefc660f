#include "conformance/explore/conversation/coherence.hpp"

#include "conformance/explore/conversation/grammar.hpp"
#include "support/error.hpp"
#include "support/format.hpp"

namespace babelspec::explore {
namespace {

void refuse_both(const Clause& clause, Field one, Field other) {
  if (clause.has(one) && clause.has(other))
    throw Error(R"(give "{}" or "{}", not both)", form_of(one).word, form_of(other).word);
}

void check_fields(const Clause& clause) {
  refuse_both(clause, Field::seqno, Field::ahead);
  refuse_both(clause, Field::within, Field::during);
  if (clause.has(Field::via_ipv6) && clause.destination->prefix.family() != Family::ipv4)
    throw Error("via-ipv6 goes with an IPv4 prefix");
  if ((clause.verb == Verb::hellos_every || clause.verb == Verb::reload) &&
      clause.get(Field::every) == never_repeated)
    throw Error("Hellos need an interval. To end them, write \"stop hellos\"");
  const bool is_about_table = clause.verb == Verb::carries || clause.verb == Verb::nobody_carries;
  if (clause.has(Field::during) && !clause.has(Field::no) && !is_about_table)
    throw Error(R"("for" goes with "hears no". Write "within")");
}

}  // namespace

void Coherence::add(const Step& step) {
  if (++steps_ > max_steps) throw Error("a conversation has {} steps at most", max_steps);
  if (step.clauses.size() > max_messages) throw Error("a step has {} messages at most", max_messages);
  const Group group = phrase_of(step.verb()).group;
  if (group == Group::setting && started_) throw Error("a setting has to come before the first step");
  started_ |= group != Group::setting;

  if (step.verb() == Verb::neighbour) {
    add_neighbour(step);
  } else if (!step.neighbour.empty() && !links_.contains(step.neighbour)) {
    throw Error("there is no neighbour {0} yet. Write \"neighbour {0} on link0\" first", step.neighbour);
  }
  for (const Clause& clause : step.clauses) {
    if (step.clauses.size() > 1 && phrase_of(clause.verb).group != Group::message)
      throw Error("only messages can share a line");
    add(clause);
  }
}

void Coherence::add_neighbour(const Step& step) {
  const std::int64_t link = step.clause().get(Field::link);
  const auto shares_link = [&](const auto& other) { return other.second == link; };
  if (kind_ == LinkKind::point_to_point && std::ranges::any_of(links_, shares_link))
    throw Error("a point-to-point link has one neighbour");
  if (!links_.emplace(step.neighbour, link).second)
    throw Error("there is a neighbour {} already", step.neighbour);
  if (links_.size() > max_neighbours) throw Error("a conversation has {} neighbours at most", max_neighbours);
}

void Coherence::add(const Clause& clause) {
  check_fields(clause);
  add_own(clause);
  if (phrase_of(clause.verb).needs == Feature::link_changes) add_link_state(clause);
  if (clause.verb == Verb::links) kind_ = clause.as<LinkKind>(Field::kind);
  if (clause.verb == Verb::wait) waiting_ += clause.time();
  if (phrase_of(clause.verb).group == Group::expectation)
    waiting_ += clause.time(Field::within) + clause.time(Field::during);
  if (waiting_ > max_waiting) throw Error("a conversation waits for {} hours at most", max_waiting / 1h);

  if (!clause.destination) return;
  const auto& [prefix, source] = *clause.destination;
  if (source && (prefix.family() != Family::ipv6 || source->family() != Family::ipv6 || source->plen == 0))
    throw Error("\"from\" joins two IPv6 prefixes, and the second is not ::/0");
  destinations_.insert(*clause.destination);
  if (destinations_.size() > max_destinations)
    throw Error("a conversation has {} prefixes at most", max_destinations);
}

void Coherence::add_link_state(const Clause& clause) {
  const std::int64_t link = clause.get(Field::link);
  if (clause.verb != Verb::link_up) {
    links_down_.insert(link);
  } else if (links_down_.erase(link) == 0) {
    throw Error("link{} is up already", link);
  }
}

void Coherence::add_own(const Clause& clause) {
  redistributes_ |= clause.verb == Verb::redistributes;
  if (clause.verb == Verb::originates && !originated_.insert(*clause.destination).second)
    throw Error("the target originates {} already", *clause.destination);
  if (clause.verb != Verb::add && clause.verb != Verb::remove) return;
  const Destination& route = *clause.destination;
  if (!redistributes_) throw Error("this needs the setting \"target: redistributes\"");
  if (route.source) throw Error("a static route has no \"from\"");
  if (clause.verb == Verb::remove && static_routes_.erase(route) == 0)
    throw Error("{} has not been added", route);
  if (clause.verb == Verb::add && (originated_.contains(route) || !static_routes_.insert(route).second))
    throw Error("the target has {} already", route);
}

bool is_coherent(const Conversation& conversation) {
  try {
    Coherence coherence;
    for (const Step& step : conversation) coherence.add(step);
    return true;
  } catch (const Error&) {
    return false;
  }
}

}  // namespace babelspec::explore
