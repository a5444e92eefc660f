// Sections 3.3 and 3.4 of RFC 8966: acknowledgments, Hellos and IHUs.

#include "conformance/explore/model/gaps.hpp"
#include "conformance/explore/model/model.hpp"

namespace babelspec::explore {
namespace {

void check_acknowledgments(const Adjacency& neighbour, const Words& said, const Record& record,
                           Findings& findings) {
  for (const Word* word : neighbour.given) {
    const auto* request = word->is<AckRequest>();
    if (request == nullptr) continue;
    const Span window = around(word->time, 0s, request->interval.duration() + record.tolerance);
    const Word* ack = first_heard(said, {window.from, dusk}, neighbour, [&](const Word& each) {
      return each.is<Ack>() && each.as<Ack>().opaque == request->opaque;
    });
    const bool in_time = ack != nullptr && ack->time < window.to;
    if (!in_time && (!neighbour.surely_up.covers(window) || window.to > record.end)) continue;
    findings.check(Rule::acknowledges, in_time, [&] {
      return Finding{window.to,
                     fmt::format("an Acknowledgment of {} {}", request->opaque, window),
                     ack != nullptr ? to_string(*ack) : "none",
                     ack,
                     word,
                     ack != nullptr ? "late" : "never"};
    });
  }
}

void check_ihus(const Adjacency& neighbour, const Knowledge& knowledge, Findings& findings) {
  const auto is_finite = [](const Word& word) { return word.as<Ihu>().rxcost.finite(); };
  const Spans flawless = neighbour.flawless & Span{dawn, knowledge.record.end};
  for_each_gap(
      flawless, knowledge.timing.ihu_cycle(), neighbour.target_ihus, is_finite, [&](bool held, Span gap) {
        findings.check(Rule::sends_ihus, held, [&] {
          return Finding{gap.to,
                         fmt::format("an IHU for {} with a finite Rxcost {}, since all its Hellos arrived",
                                     neighbour.name, gap),
                         "none"};
        });
      });
  for (const Word* word : neighbour.target_ihus) {
    if (!flawless.covers(around(word->time, knowledge.timing.lag(), 0s))) continue;
    findings.check(Rule::rxcost_finite, is_finite(*word), [&] {
      return Finding{word->time,
                     fmt::format("a finite Rxcost, since the last 16 Hellos of {} arrived", neighbour.name),
                     to_string(*word), word};
    });
  }
}

}  // namespace

void check_neighbours(const Knowledge& knowledge, Findings& findings) {
  const Record& record = knowledge.record;
  Words said;
  for (const Word& word : record.said) said.push_back(&word);

  for (std::size_t link = 0; link < record.links.size(); ++link) {
    const auto is_hello = [&](const Word& word) { return word.link == link && word.is<Hello>(); };
    const Spans working = record.links[link].settled & Span{dawn, record.end};
    for_each_gap(working, 3 * knowledge.timing.patience(), said, is_hello, [&](bool held, Span gap) {
      findings.check(Rule::sends_hellos, held,
                     [&] { return Finding{gap.to, fmt::format("a Hello on link{} {}", link, gap), "none"}; });
    });
  }
  for (const Adjacency& neighbour : knowledge.neighbours) {
    check_acknowledgments(neighbour, said, record, findings);
    check_ihus(neighbour, knowledge, findings);
  }
}

}  // namespace babelspec::explore
