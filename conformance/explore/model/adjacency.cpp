#include "conformance/explore/model/adjacency.hpp"

namespace babelspec::explore {
namespace {

constexpr int history_length = 16;
// Whatever a Hello promises, a router is free to want a more recent one than this (section 3.4.3).
constexpr Duration surely_recent = 2min;
// Challenges are rate-limited, so the packets that came this long before one may have been dropped too.
constexpr Duration before_challenge = 30s;

bool is_for(const Ihu& ihu, const auto& is_own) { return !ihu.address || is_own(*ihu.address); }

// A packet that draws a challenge is dropped, and so is each until the reply (RFC 8967 section 4.3).
Spans under_challenge(const Adjacency& neighbour, const Record& record) {
  Spans result;
  for (const Word& word : record.said) {
    if (!word.is<ChallengeRequest>() || !neighbour.hears(word)) continue;
    const auto later = during(neighbour.given, {word.time, dusk});
    const auto reply = std::ranges::find_if(later, [&](const Word* each) {
      return each->is<ChallengeReply>() &&
             std::ranges::equal(each->as<ChallengeReply>().nonce, word.as<ChallengeRequest>().nonce);
    });
    result.add({word.time - before_challenge, reply == later.end() ? dusk : (*reply)->time + 1us});
  }
  return result;
}

// Each run of Hellos lasts until one is overdue or out of sequence.
void find_regular_hellos(Adjacency& neighbour) {
  Span run{};
  Instant flawless_from = dusk;
  Seqno next;
  int length = 0;
  const auto close = [&](Instant end) {
    if (length > 0) neighbour.regular.add({run.from, std::min(run.to, end)});
    if (length > 0) neighbour.flawless.add({flawless_from, std::min(run.to, end)});
    length = 0;
  };
  for (const Word* word : neighbour.given) {
    const auto* hello = word->is<Hello>();
    const Span* heeded = neighbour.heeded.find(word->time);
    if (hello == nullptr || hello->unicast || heeded == nullptr) continue;
    if (word->time >= run.to || hello->seqno != next) close(word->time - 1us);
    if (length == 0 && !hello->scheduled()) continue;
    if (length == 0) run.from = word->time;
    if (hello->scheduled())
      run.to = std::min(heeded->to, word->time + std::min(hello->interval.duration(), surely_recent));
    if (++length <= history_length) flawless_from = length == history_length ? word->time : dusk;
    next = hello->seqno + 1;
  }
  close(dusk);
}

// Regular Hellos make no rxcost worse. So once the target has called it finite, it stays so.
Spans rxcost_surely_finite(const Adjacency& neighbour, const Timing& timing) {
  Spans result;
  const Word* first_hello = *std::ranges::find_if(neighbour.given, &Word::is<Hello>);
  for (const Span& run : neighbour.regular) {
    // An IHU that leaves early in a run may speak of the run before.
    const bool first = run.from - first_hello->time < 1s;
    Instant from = dusk;
    for (const Word* ihu : during(neighbour.target_ihus, {run.from + (first ? 0s : timing.lag()), run.to}))
      from = ihu->as<Ihu>().rxcost.finite() ? std::min(from, ihu->time) : dusk;
    result.add({from, run.to});
  }
  return result;
}

Spans txcost_surely_finite(const Adjacency& neighbour) {
  Spans result;
  for (std::size_t i = 0; i < neighbour.ihus.size(); ++i) {
    const Word& word = *neighbour.ihus[i];
    const Span* run = neighbour.regular.find(word.time);
    if (run == nullptr || !word.as<Ihu>().rxcost.finite()) continue;
    const Instant next = i + 1 < neighbour.ihus.size() ? neighbour.ihus[i + 1]->time : dusk;
    result.add({word.time, std::min({next, run->to, word.time + word.as<Ihu>().interval.duration()})});
  }
  return result;
}

Spans txcost_maybe_finite(const Adjacency& neighbour) {
  Spans result;
  Instant replaced = dusk;
  for (auto each = neighbour.ihus.rbegin(); each != neighbour.ihus.rend(); ++each) {
    const Word& word = **each;
    const Ihu& ihu = word.as<Ihu>();
    if (ihu.rxcost.finite())
      result.add({word.time, std::min(replaced, word.time + Timing::longest_hold(ihu.interval)) + 1us});
    if (neighbour.heeded.at(word.time)) replaced = word.time;
  }
  return result;
}

Spans maybe_heard_lately(const Adjacency& neighbour) {
  Spans result;
  Interval promised = Interval::of(4s);
  for (const Word* word : neighbour.given) {
    const auto* hello = word->is<Hello>();
    if (hello == nullptr) continue;
    if (hello->scheduled()) promised = hello->interval;
    result.add({word->time, word->time + Timing::longest_silence(promised)});
  }
  return result;
}

}  // namespace

std::span<const Word* const> during(const Words& words, Span span) {
  const auto first = std::ranges::lower_bound(words, span.from, {}, &Word::time);
  return {first, std::ranges::lower_bound(first, words.end(), span.to, {}, &Word::time)};
}

const Word* last_by(const Words& words, Instant time) {
  const auto before = during(words, {dawn, time + 1us});
  return before.empty() ? nullptr : before.back();
}

Adjacency::Adjacency(const Record::Neighbour& neighbour, const Record& record, const Timing& timing)
    : Record::Neighbour(neighbour) {
  const auto is_targets = [&](const Address& each) { return record.links[link].addresses.contains(each); };
  for (const Word& word : record.given) {
    if (!sent(word)) continue;
    given.push_back(&word);
    if (word.is<Ihu>() && is_for(word.as<Ihu>(), is_targets)) ihus.push_back(&word);
  }
  const auto is_own = [&](const Address& each) { return each == address || each == ipv4; };
  for (const Word& word : record.said) {
    if (word.is<Ihu>() && hears(word) && is_for(word.as<Ihu>(), is_own)) target_ihus.push_back(&word);
  }
  if (std::ranges::none_of(given, &Word::is<Hello>)) return;

  heeded = record.links[link].settled - under_challenge(*this, record) - overtaken;
  find_regular_hellos(*this);
  surely_up = rxcost_surely_finite(*this, timing) & txcost_surely_finite(*this);
  maybe_up = maybe_heard_lately(*this) & txcost_maybe_finite(*this);
  rtts = rtt_bounds(*this, record);
}

}  // namespace babelspec::explore
