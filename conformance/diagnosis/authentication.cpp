// What can be told of RFC 8967 without the keys. A receiver challenges only a packet whose MAC is right.

#include "conformance/diagnosis/inquiry.hpp"

namespace babelspec::diagnosis {
namespace {

std::int64_t open_challenges(const Direction& direction) {
  return direction.challenges.count - direction.challenges_while_up;
}

std::optional<Diagnosis> endless_challenges(const Adjacency& adjacency) {
  const auto& [pair, from, to, forth, back] = adjacency;
  // Each fresh start takes a challenge or two.
  const auto fresh_starts =
      static_cast<std::int64_t>(1 + from.hellos.restarts + to.hellos.restarts) + forth.outages.count;
  const bool stuck = open_challenges(forth) >= 4 && forth.state() != State::up;
  if (!stuck && forth.challenges.count < 3 + 3 * fresh_starts) return std::nullopt;
  if (forth.replies == 0) {
    return about(
        adjacency, Kind::endless_challenges, forth.challenges.frames.list(),
        fmt::format("{} accepts the key of {} and challenged it {} times, but no reply came.", to.address(),
                    from.address(), forth.challenges.count),
        fmt::format("that unicast passes in both directions, and that {} has the key with which {} signs",
                    from.address(), to.address()));
  }
  return about(
      adjacency, Kind::endless_challenges, forth.challenges.frames.list(),
      fmt::format("{} challenged {} {} times, and goes on although {} answered.", to.address(),
                  from.address(), forth.challenges.count,
                  forth.replies == 1 ? "one was" : fmt::format("{} were", forth.replies)),
      fmt::format(
          "that the replies arrive, and that {} keeps one index and shares its address with no other router",
          from.address()));
}

}  // namespace

std::optional<Diagnosis> authentication_failure(const Inquiry& inquiry, const Adjacency& adjacency) {
  const auto& [pair, from, to, forth, back] = adjacency;
  if (auto endless = endless_challenges(adjacency)) return endless;
  const bool both_speak = std::chrono::abs(from.last_time - to.last_time) <
                          4 * std::max(from.hello_interval(), to.hello_interval());
  if (!to.signs || !stays_down(inquiry, adjacency) || (pair.met() && !both_speak)) return std::nullopt;
  const std::vector frames{from.last_frame, to.last_frame, forth.spells().back().frame};
  if (!from.signs) {
    return about(
        adjacency, Kind::mac_on_one_side, frames,
        fmt::format("{1} signs its packets and {0} does not, so {1} ignores it.", from.address(),
                    to.address()),
        fmt::format("that {} has the key, and that authentication is on for this interface", from.address()));
  }
  if (back.state() == State::up || open_challenges(forth) + open_challenges(back) != 0) return std::nullopt;
  const std::string since = pair.met() ? " since " + inquiry.at(forth.spells().back().since) : "";
  if (from.mac_size != to.mac_size) {
    return about(
        adjacency, Kind::mac_mismatch, frames,
        fmt::format(
            "{} and {} both sign, with MACs of {} and {} octets, and neither has accepted or challenged "
            "the other{}: their algorithms differ.",
            from.address(), to.address(), from.mac_size, to.mac_size, since),
        "the algorithm and the key on both routers");
  }
  return about(
      adjacency, Kind::mac_mismatch, frames,
      fmt::format(
          "{} and {} both sign, but neither has accepted or challenged the other{}: their keys differ.",
          from.address(), to.address(), since),
      "the key and the algorithm on both routers; one may read a key as text and the other as hexadecimal");
}

}  // namespace babelspec::diagnosis
