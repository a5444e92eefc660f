// What timestamps say across packets (RFC 9616 sections 3.2 and 6).

#include <algorithm>
#include <ranges>

#include "conformance/capture/describe.hpp"
#include "conformance/monitor/history.hpp"
#include "support/format.hpp"

namespace babelspec::monitor {
namespace {

using babel::Duration;
using capture::in_seconds;

// How far two timestamps that were taken `elapsed` apart are from saying so. Right across any number of
// wraps.
Duration stamp_error(babel::Timestamp earlier, babel::Timestamp later, Duration elapsed) {
  return std::chrono::abs(later - (earlier + elapsed));
}

// Scheduling noise, and far more drift than any crystal has.
Duration stamp_margin(const Scene& scene, Duration elapsed) {
  return std::chrono::milliseconds(2) + elapsed / 200 + scene.network.options.tolerance;
}

void check_clock(Scene& scene, Rule rule, const Stamp& earlier, const Stamp& now, Duration margin) {
  const Duration elapsed = now.time - earlier.time;
  const auto seen = [&] {
    return fmt::format("timestamps {} and {}, which are {} apart, in Hellos sent {} apart", earlier.value,
                       now.value, in_seconds(now.value - earlier.value), in_seconds(elapsed));
  };
  scene.judge.check(rule, stamp_error(earlier.value, now.value, elapsed) <= margin, seen, earlier.frame);
}

// A Hello of the neighbour's that the sender must have recorded, or replaced with a later one, by the time
// that it wrote an IHU. It is the last but one, so that a full socket buffer is forgiven.
const Stamp* surely_recorded(const Scene& scene, const History& neighbour) {
  int old_enough = 0;
  for (const Stamp& stamp : std::views::reverse(neighbour.stamps)) {
    if (stamp.time <= scene.sender.life.started || !neighbour.steady(stamp.time, scene.packet.time)) break;
    if (stamp.time + scene.buffering() <= scene.packet.time && ++old_enough == 2) return &stamp;
  }
  return nullptr;
}

void check_receive_timestamp(Scene& scene, const babel::Echo& echo, const History& neighbour,
                             const Stamp& echoed) {
  const auto transmit = scene.packet.transmit_timestamp();
  if (!transmit || echoed.time <= scene.sender.clock_stepped || echoed.time <= neighbour.upset) return;
  if (echoed.time <= scene.sender.life.started) return;  // It may have lain in a socket until then.
  // Which of two Hellos with one timestamp is meant cannot be told.
  if (std::ranges::count(neighbour.stamps, echo.origin, &Stamp::value) > 1) return;
  const Duration held = scene.packet.time - echoed.time;
  const auto seen = [&] {
    return fmt::format("timestamps that claim a hold time of {}, for a Hello that arrived {} before",
                       in_seconds(*transmit - echo.receive), in_seconds(held));
  };
  scene.judge.check(Rule::stamped_when_received,
                    stamp_error(echo.receive, *transmit, held) <= stamp_margin(scene, held), seen,
                    echoed.frame);
}

}  // namespace

void follow_stamping(Scene& scene, const babel::Hello& hello) {
  Life& life = scene.sender.life;
  const Packet& packet = scene.packet;
  const auto seen = [] { return "a Hello without a timestamp, from a speaker whose other Hellos have one"; };
  if (scene.network.complete()) {
    if (hello.timestamp || life.last_stamp) {
      scene.judge.check(Rule::every_hello_stamped, hello.timestamp.has_value(), seen);
    }
    return;
  }
  // In a capture, an operator may have switched timestamps off. But not just between two Hellos in a row.
  if (!hello.timestamp) {
    if (life.unstamped_frame != 0) return;
    life.unstamped_frame = packet.frame;
    life.unstamped_time = packet.time;
    return;
  }
  if (hello.unicast || !hello.scheduled()) return;
  if (const auto& last = life.stamped_hello) {
    const int step = hello.seqno - last->seqno;
    const Duration elapsed = packet.time - last->time;
    const bool same_run =
        (step == 1 || step == 2) && elapsed > Duration::zero() && elapsed <= 3 * hello.interval.duration() &&
        stamp_error(life.last_stamp->value, *hello.timestamp, elapsed) < std::chrono::seconds(1);
    if (same_run) {
      Judge earlier = scene.judge.about(life.unstamped_frame, life.unstamped_time);
      earlier.check(Rule::every_hello_stamped, life.unstamped_frame == 0, seen);
    }
  }
  life.stamped_hello = {packet.frame, packet.time, hello.seqno};
  life.last_stamp = {packet.frame, packet.time, *hello.timestamp};
  life.unstamped_frame = 0;
}

void follow_clock(Scene& scene, const babel::Hello& hello) {
  History& sender = scene.sender;
  Life& life = sender.life;
  if (!hello.timestamp) {
    sender.last_unstamped = scene.packet.time;
    return;
  }
  const Stamp now{scene.packet.frame, scene.packet.time, *hello.timestamp};
  const auto usable = [&](const std::optional<Stamp>& stamp) {
    return stamp && stamp->time > sender.clock_stepped;
  };
  if (usable(life.last_stamp)) {
    const Duration elapsed = now.time - life.last_stamp->time;
    // An error as large as the time itself is a matter of units, which the next check is for.
    if (stamp_error(life.last_stamp->value, now.value, elapsed) <= elapsed / 2) {
      check_clock(scene, Rule::stamped_when_sent, *life.last_stamp, now, stamp_margin(scene, elapsed));
    }
  }
  if (!usable(life.baseline)) {
    life.baseline = now;
  } else if (const Duration elapsed = now.time - life.baseline->time; elapsed >= 4 * scene.buffering()) {
    check_clock(scene, Rule::microseconds, *life.baseline, now, elapsed / 20 + scene.buffering());
    life.baseline = now;
  }
  life.last_stamp = now;

  if (sender.stamps.size() == History::max_stamps) {
    sender.stamps.erase(sender.stamps.begin());
    sender.stamps_known = false;
  }
  sender.stamps.push_back(now);
}

void follow_echo(Scene& scene, const babel::Ihu& ihu, const History& neighbour) {
  const babel::Address& address = neighbour.account->speaker.address;
  const Stamp* recorded = surely_recorded(scene, neighbour);
  if (recorded && scene.sender.life.last_stamp && ihu.rxcost.finite() &&
      neighbour.last_unstamped < recorded->time) {
    const auto seen = [&] {
      return fmt::format("an IHU without timestamps for {}, whose Hellos have them", address);
    };
    scene.judge.check(Rule::ihu_stamped, ihu.echo.has_value(), seen, recorded->frame);
  }
  if (!ihu.echo) return;

  const babel::Timestamp origin = ihu.echo->origin;
  const auto newest_first = std::views::reverse(neighbour.stamps);
  const auto echoed = std::ranges::find(newest_first, origin, &Stamp::value);
  if (echoed == newest_first.end()) {
    if (!recorded && !neighbour.stamps_known) return;
    const auto seen = [&] {
      if (neighbour.stamps.empty())
        return fmt::format("origin {} for {}, which sent no timestamp", origin, address);
      return fmt::format("origin {} for {}, whose last timestamp was {}", origin, address,
                         neighbour.stamps.back().value);
    };
    return scene.judge.check(Rule::origin_exact, false, seen,
                             neighbour.stamps.empty() ? 0 : neighbour.stamps.back().frame);
  }
  scene.judge.pass(Rule::origin_exact);
  if (recorded) {
    const auto seen = [&] {
      return fmt::format("origin {}, from a Hello of {} that is {} old and was followed by others", origin,
                         address, in_seconds(scene.packet.time - echoed->time));
    };
    scene.judge.check(Rule::origin_latest, &*echoed >= recorded, seen, echoed->frame);
  }
  check_receive_timestamp(scene, *ihu.echo, neighbour, *echoed);
}

}  // namespace babelspec::monitor
