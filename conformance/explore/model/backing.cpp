// Sections 3.5 to 3.7 of RFC 8966: every finite Update has to rest on something.

#include "conformance/explore/model/model.hpp"

namespace babelspec::explore {
namespace {

// Narrows the offers that could be behind one Update. The rule that leaves none is the one that broke.
class Backing {
 public:
  Backing(const Word& word, const Story& story, const Knowledge& knowledge, Findings& findings)
      : word_(word),
        story_(story),
        findings_(findings),
        window_(around(word.time, knowledge.timing.lag(), 0s)) {
    for (const Offer& offer : story.offers) {
      if (offer.words.front()->time <= word.time) offers_.push_back(&offer);
    }
  }

  void check() {
    const auto& update = word_.as<Update>();
    const auto was_given = [&](const Offer& offer) {
      return offer.router_id == update.router_id && offer.distance.seqno == update.seqno;
    };
    if (!narrow(Rule::route_was_given, was_given)) return;
    if (!narrow(Rule::metric_grows, [&](const Offer& offer) { return offer.backs(update); })) return;
    const Word* last = last_word_of(*latest().neighbour, window_.from);
    const bool retracted = last != nullptr && is_retraction(*last);
    if (!narrow(retracted ? Rule::retracted_route_dropped : Rule::replaced_route_dropped,
                &Offer::maybe_latest))
      return;
    if (!narrow(Rule::expired_route_dropped, &Offer::maybe_unexpired)) return;
    if (narrow(Rule::dead_link_unused, &Offer::maybe_alive))
      narrow(Rule::route_feasible, &Offer::maybe_usable);
    // Which of the two is at stake shows only when it breaks.
    findings_.exercise(Rule::retracted_route_dropped);
  }

 private:
  bool narrow(Rule rule, Spans Offer::* spans) {
    return narrow(rule, [&](const Offer& offer) { return (offer.*spans).meets(window_); });
  }

  bool narrow(Rule rule, const std::function<bool(const Offer&)>& fits) {
    const auto fitting = [&](const Offer* offer) { return fits(*offer); };
    if (!findings_.check(rule, std::ranges::any_of(offers_, fitting), [&] { return describe(rule); }))
      return false;
    std::erase_if(offers_, std::not_fn(fitting));
    return true;
  }

  const Offer& latest() const {
    return **std::ranges::max_element(
        offers_, {}, [&](const Offer* offer) { return last_by(offer->words, word_.time)->frame; });
  }

  const Word* last_word_of(const Adjacency& neighbour, Instant time) const {
    const Word* last = nullptr;
    for (const Word* word : during(story_.given, {dawn, time})) last = neighbour.sent(*word) ? word : last;
    return last;
  }

  Finding describe(Rule rule) const {
    Finding finding{word_.time, "", to_string(word_), &word_};
    if (offers_.empty()) {
      finding.expected = fmt::format("no route to {}, which nobody has offered", story_.destination);
      finding.shape = "with no offer";
      return finding;
    }
    const Offer& offer = latest();
    const Word* given = last_by(offer.words, word_.time);
    const Word* last = last_word_of(*offer.neighbour, window_.from);
    const bool superseded = rule == Rule::retracted_route_dropped || rule == Rule::replaced_route_dropped;
    finding.stimulus = superseded && last != nullptr ? last : given;
    const std::string route = fmt::format("{}'s route of frame {}", offer.neighbour->name, given->frame);
    switch (rule) {
      case Rule::route_was_given:
        finding.expected = "a router-id and seqno that were offered, as in " + to_string(*given);
        break;
      case Rule::metric_grows:
        finding.expected = fmt::format("a metric above the {} of {}", offer.distance.metric, route);
        break;
      case Rule::expired_route_dropped:
        finding.expected = fmt::format("{}, at {}, to have expired", route, in_seconds(given->time));
        break;
      case Rule::dead_link_unused:
        finding.expected =
            fmt::format("no use of {}, since its Hellos or its finite IHUs have long ceased", route);
        break;
      case Rule::route_feasible: describe_unfeasible(finding, offer, route); break;
      default: finding.expected = fmt::format("no use of {} after {}", route, *finding.stimulus);
    }
    return finding;
  }

  void describe_unfeasible(Finding& finding, const Offer& offer, const std::string& route) const {
    const Word* setter = story_.sources.at(offer.router_id).setter(word_.time);
    finding.expected = fmt::format("no use of {}, with seqno {} and metric {}: it is unfeasible after {}",
                                   route, offer.distance.seqno, offer.distance.metric, *setter);
    finding.shape = offer.distance.seqno != setter->as<Update>().seqno ? "by its seqno"
                    : offer.unfeasible.at(offer.words.front()->time)   ? "by its metric, when it came"
                                                                       : "by its metric, since it came";
  }

  const Word& word_;
  const Story& story_;
  Findings& findings_;
  const Span window_;
  std::vector<const Offer*> offers_;
};

void check_next_hop(const Word& word, const Knowledge& knowledge, Findings& findings) {
  const Record::Link& link = knowledge.record.links[word.link];
  const Address& next_hop = *word.as<Update>().next_hop;
  if (!link.settled.covers(around(word.time, knowledge.timing.lag(), 0s))) return;
  // It may borrow the IPv4 address of another link.
  const auto has_it = [&](const Record::Link& each) {
    const auto found = each.addresses.find(next_hop);
    return found != each.addresses.end() && (found->second.at(word.time) || !each.settled.at(word.time));
  };
  const bool own = has_it(link) ||
                   (next_hop.family == Family::ipv4 && std::ranges::any_of(knowledge.record.links, has_it));
  findings.check(Rule::next_hop_own, own, [&] {
    return Finding{word.time, "one of the target's present addresses as the next hop",
                   fmt::format("{}, in {}", next_hop, word), &word};
  });
}

}  // namespace

void check_backing(const Story& story, const Knowledge& knowledge, Findings& findings) {
  for (const Word* word : story.updates) {
    if (!is_route(*word)) continue;
    check_next_hop(*word, knowledge, findings);
    const auto& update = word->as<Update>();
    const Span window = around(word->time, knowledge.timing.lag(), 0s);
    const bool is_own = story.own.maybe.meets(window);
    const bool is_echo =
        std::ranges::any_of(story.offers, [&](const Offer& offer) { return offer.backs(update); });
    if (!knowledge.own_ids.contains(*update.router_id) || (is_echo && !is_own)) {
      Backing(*word, story, knowledge, findings).check();
      continue;
    }
    findings.check(Rule::own_route_exists, is_own, [&] {
      return Finding{
          word->time,
          fmt::format("no route to {} with the target's router-id, since it has none", story.destination),
          to_string(*word), word};
    });
  }
}

}  // namespace babelspec::explore
