#include "conformance/script/journal.hpp"

#include <algorithm>
#include <cctype>

#include "conformance/capture/describe.hpp"
#include "support/format.hpp"

namespace babelspec::script {
namespace {

constexpr std::size_t longest_round = 24;
constexpr std::size_t most_steps_unfolded = 4;

// Replaces each run of like rounds, `period` steps long, by one step of several lines.
std::vector<std::string> fold(const std::vector<std::string>& steps, std::size_t period) {
  std::vector<std::string> shapes;
  std::ranges::transform(steps, std::back_inserter(shapes), shape_of);
  // Each round may have a neighbour of its own, whose name is a capital.
  for (std::string& shape : shapes)
    std::erase_if(shape, [](unsigned char c) { return std::isupper(c) != 0; });
  std::vector<std::string> folded;
  for (std::size_t at = 0; at < steps.size();) {
    std::size_t end = at + period;
    while (end < steps.size() && shapes[end] == shapes[end - period]) ++end;
    const std::size_t rounds = (end - at) / period;
    if (rounds < 3 || rounds * period <= most_steps_unfolded) {
      folded.push_back(steps[at++]);
      continue;
    }
    std::string loop = fmt::format("{} rounds, of which this is the first:", rounds);
    for (std::size_t i = at; i < at + period; ++i) {
      for (const char c : "\n" + steps[i]) loop += c == '\n' ? std::string("\n  ") : std::string(1, c);
    }
    folded.push_back(loop);
    at += rounds * period;
  }
  return folded;
}

// Inner loops come first, so that the rounds of an outer one are short and alike.
std::vector<std::string> fold(std::vector<std::string> steps) {
  for (std::size_t period = 1; period <= longest_round; ++period) {
    const std::size_t before = steps.size();
    steps = fold(steps, period);
    if (steps.size() < before) period = 0;
  }
  return steps;
}

}  // namespace

std::string in_words(const Act& act) {
  if (act.frame == nullptr) return act.deed;
  const Datagram& datagram = act.frame->datagram;
  return fmt::format("{}{} {}", act.deed, datagram.destination.is_multicast() ? "" : " by unicast",
                     capture::describe_exactly(datagram));
}

std::string to_string(const Act& act) {
  const std::string time = capture::in_seconds(act.time.time_since_epoch());
  if (act.frame == nullptr) return fmt::format("at {}: {}", time, act.deed);
  return fmt::format("frame {} at {}, on {}: {}", act.number, time, act.frame->from->link->name,
                     in_words(act));
}

std::string shape_of(std::string_view text) {
  std::string shape;
  for (const unsigned char c : text) {
    if (std::isdigit(c) == 0 && (c < 'a' || c > 'f') && c != ':' && c != '.') shape += static_cast<char>(c);
  }
  return shape;
}

void Journal::add(Act act) {
  if (telling()) tell(in_words(act));
  acts_.push_back(std::move(act));
}

void Journal::end_setting() {
  acts_.clear();
  setting_ = false;
}

void Journal::tell(const std::string& step) {
  if (telling()) (setting_ ? steps_.setting : steps_.own).push_back(step);
}

Journal::Silence Journal::summarise(const std::string& step) {
  tell(step);
  return silence();
}

Journal::Steps Journal::steps() const { return {fold(steps_.setting), fold(steps_.own)}; }

}  // namespace babelspec::script
