// What can be told of RFC 8967, mostly without the keys. A receiver challenges only a packet whose MAC is
// right.

#include <fmt/ranges.h>

#include <algorithm>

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

std::span<const babel::MacKey* const> latest_keys(const Member& member) {
  if (!member.signatures) return {};
  return member.signatures->latest_keys;
}

std::string key_names(const Member& member) {
  std::vector<std::string> names;
  for (const babel::MacKey* key : latest_keys(member)) names.push_back('"' + key->name() + '"');
  return names.empty() ? "none of the given keys" : fmt::format("{}", fmt::join(names, " and "));
}

void examine_signer(Inquiry& inquiry, const Member& member, const SignatureLog& log) {
  const auto of_member = [&](Kind kind, std::vector<std::uint64_t> frames, std::string message,
                             std::string check) {
    return Diagnosis{kind,
                     member.speaker.link,
                     {member.address()},
                     std::move(frames),
                     std::move(message),
                     std::move(check)};
  };
  if (log.stale.count >= 3 && !inquiry.neighbourhood.is_blurred(member)) {
    inquiry.diagnose(of_member(Kind::stale_counters, log.stale.frames.list(),
                               fmt::format("{} packets of {} have a counter that it had long passed under "
                                           "the same index, so receivers drop them as replays.",
                                           log.stale.count, member.address()),
                               "whether it restarts without choosing a new index, and whether something on "
                               "the link sends old packets again"));
  }
  if (log.lapses.count != 0) {
    inquiry.diagnose(
        of_member(Kind::bad_mac, log.lapses.frames.list(),
                  fmt::format("{} from {} had no right MAC, although packets before and after did.",
                              counted(log.unverified.packets, "packet"), member.address()),
                  "whether it signed with another key for a while, something alters its packets, or another "
                  "machine uses its address"));
  } else if (log.unverified.packets != 0) {
    inquiry.remark(of_member(
        Kind::unknown_key, {log.unverified.first_frame, log.unverified.last_frame},
        fmt::format("None of the given keys signed {} of {}, whose MAC has {} octets.",
                    counted(log.unverified.packets, "packet"), member.address(), member.mac_size),
        "the algorithm, and that a key which its configuration has as text is given in hexadecimal"));
  }
}

}  // namespace

bool share_a_key(const Member& one, const Member& other) {
  return std::ranges::find_first_of(latest_keys(one), latest_keys(other)) != latest_keys(one).end();
}

void examine_signatures(Inquiry& inquiry) {
  for (const Link& link : inquiry.neighbourhood.links()) {
    for (const Member* member : link.speakers) {
      if (member->signatures) examine_signer(inquiry, *member, *member->signatures);
    }
  }
}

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
  if (back.state() == State::up || open_challenges(forth) + open_challenges(back) != 0 ||
      share_a_key(from, to))
    return std::nullopt;
  const std::string since = pair.met() ? " since " + inquiry.at(forth.spells().back().since) : "";
  if (!latest_keys(from).empty() || !latest_keys(to).empty()) {
    return about(
        adjacency, Kind::mac_mismatch, frames,
        fmt::format("{} signs with {} and {} with {}, and neither has accepted or challenged the other{}.",
                    from.address(), key_names(from), to.address(), key_names(to), since),
        "that both routers have one key in common");
  }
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
