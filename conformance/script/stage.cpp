#include "conformance/script/stage.hpp"

#include <fmt/core.h>

#include <utility>

#include "conformance/capture/describe.hpp"

namespace babelspec::script {
namespace {

bool qualifies(const Heard& heard, const Pattern::Test& test, Mark since, const Port* port) {
  return heard.time() >= since.time && (port == nullptr || heard.frame->is_for(*port)) && test(heard);
}

std::string window(std::string_view preposition, Duration length, Mark start, const Port* port) {
  return fmt::format("{}{} {} from {}", port != nullptr ? "on " + port->link->name + " " : "", preposition,
                     capture::in_seconds(length), capture::in_seconds(start.time.time_since_epoch()));
}

}  // namespace

void Stage::wait_until(Instant time, const std::function<bool()>& done) {
  waited_ = true;
  network_.run_until(time, done);
}

void Stage::note_stimulus() {
  if (std::exchange(waited_, false)) stimulus_ = here();
}

HeardList Stage::heard(const Pattern& pattern, Mark since, const Port* port) const {
  HeardList found;
  for (std::size_t i = since.index; i < trace_.heard().size(); ++i) {
    if (qualifies(trace_.heard()[i], pattern.matches, since, port)) found.push_back(&trace_.heard()[i]);
  }
  return found;
}

const Heard* Stage::await(const Pattern& pattern, Mark since, Instant deadline, const Port* port) {
  const auto& all = trace_.heard();
  std::size_t next = since.index;
  wait_until(deadline, [&] {
    while (next < all.size() && !qualifies(all[next], pattern.matches, since, port)) ++next;
    return next < all.size();
  });
  return next < all.size() && all[next].time() <= deadline ? &all[next] : nullptr;
}

Observation Stage::hears(const Pattern& pattern, Duration within, const Port* port) {
  const std::string expected = pattern.text + " " + window("within", within, stimulus_, port);
  if (const Heard* found = await(pattern, stimulus_, stimulus_.time + within, port)) {
    return judged(*found, true, expected);
  }
  // A late or a different one says more than silence does.
  const Pattern related{.matches = pattern.subject};
  if (const Heard* late = await(pattern, stimulus_, now() + patience(), port))
    return judged(*late, false, expected);
  const HeardList others = heard(related, stimulus_, port);
  return others.empty() ? Observation{false, expected, "none"} : judged(*others.back(), false, expected);
}

Observation Stage::never_hears(const Pattern& pattern, Duration during, const Port* port) {
  const std::string expected =
      "no" + pattern.text.substr(pattern.text.find(' ')) + " " + window("in the", during, stimulus_, port);
  const Heard* found = await(pattern, stimulus_, stimulus_.time + during, port);
  return found != nullptr ? judged(*found, false, expected) : Observation{true, expected, "none"};
}

}  // namespace babelspec::script
