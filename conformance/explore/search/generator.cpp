#include "conformance/explore/search/generator.hpp"

#include "conformance/explore/conversation/grammar.hpp"
#include "conformance/explore/search/moves.hpp"

namespace babelspec::explore {
namespace {

// Each conversation has a mix of its own. What one move would mask then shows where that is left out.
std::vector<const Move*> choose_mix(Dice& dice) {
  std::vector<const Move*> mix;
  for (const auto moves : {route_moves(), network_moves()}) {
    for (const Move& move : moves) {
      if (dice.chance(move.share))
        mix.insert(mix.end(), static_cast<std::size_t>(move.weight) * dice.pick({1, 1, 2, 3}), &move);
    }
  }
  return mix;
}

// Races need short pauses, reactions need some seconds, and timers need minutes.
Duration some_pause(Dice& dice, int haste) {
  if (dice.chance(haste)) return dice.pick<Duration>({0s, 0s, 0s, 100ms, 500ms, 1s, 3s});
  if (dice.chance(92)) return dice.pick<Duration>({7s, 7s, 13s, 13s, 20s, 25s, 30s});
  return dice.pick<Duration>({65s, 100s, 140s, 200s});
}

// Messages that a neighbour sends one after the other may share a packet.
void batch(Conversation& steps, Dice& dice) {
  const auto is_message = [](const Step& step) { return phrase_of(step.verb()).group == Group::message; };
  for (std::size_t i = steps.size() - 1; i > 0; --i) {
    Step& first = steps[i - 1];
    if (!is_message(first) || !is_message(steps[i]) || first.neighbour != steps[i].neighbour ||
        dice.chance(30))
      continue;
    std::ranges::copy(steps[i].clauses, std::back_inserter(first.clauses));
    steps.erase(steps.begin() + static_cast<std::ptrdiff_t>(i));
  }
}

}  // namespace

Conversation generate(const Target& target, ClockKind clock, std::uint64_t seed, std::uint64_t number) {
  World world(target, clock, SeededRandom(SeededRandom(seed).next() + number).next());
  Dice& dice = world.dice;
  const std::vector<const Move*> mix = choose_mix(dice);
  const int haste = dice.pick({45, 60, 60, 75, 85});
  choose_manners(world);
  if (dice.chance(80)) announce_all(world);
  for (int moves = (10 + dice.below(20)) * 40 / (100 - haste) / (haste > 70 ? 2 : 1); moves > 0; --moves) {
    const Duration pause = some_pause(dice, haste);
    const std::size_t before = world.steps.size();
    world.dice.among(mix)->make(world);
    if (world.steps.size() > before)
      world.wait(clock == ClockKind::real_time ? std::min<Duration>(pause, 30s) : pause);
  }
  batch(world.steps, dice);
  return std::move(world.steps);
}

}  // namespace babelspec::explore
