#include "conformance/testbed/clock_probe.hpp"

#include "conformance/testbed/sandbox/sandbox.hpp"
#include "reference/wire/decoder.hpp"
#include "support/seconds.hpp"

namespace babelspec::testbed {
namespace {

// Beyond this many turns for each second of its time, a target runs faster on the real clock.
constexpr int most_turns_a_second = 20'000;

struct Pulse {
  bool spoke = false;
  bool steady = false;  // Hellos kept coming, and any timestamps in them kept pace.
  std::string failure;
  std::string log;
};

// Listens to the target alone on its links, until `hellos` have come on the first, or for `limit` from
// its first packet.
Pulse take_pulse(const Target& target, ClockKind clock, int hellos, Duration limit) {
  Network network(clock, 1);
  Setup setup{.rtt = target.rtt};
  while (setup.interfaces.size() < target.links) setup.interfaces.push_back({&network.add_link("probe")});

  Pulse pulse;
  std::optional<std::pair<Instant, Hello>> last;
  bool in_pace = false;
  network.watch([&](const Network::FramePtr& frame) {
    pulse.spoke = true;
    for (const Tlv& tlv : decode(frame->payload, frame->datagram.source)) {
      const auto* hello = std::get_if<Hello>(&tlv.body);
      if (hello == nullptr || frame->from->link->index != 0) continue;
      const Duration elapsed = last ? frame->time - last->first : 0us;
      if (last && elapsed == 0us) continue;
      // Only a clock that all but stands still is suspect. Wrong units are for the cases to report.
      const bool stamped = last && hello->timestamp && last->second.timestamp;
      in_pace |= last && (!stamped || *hello->timestamp - *last->second.timestamp > elapsed / 2);
      last = {frame->time, *hello};
      --hellos;
    }
  });
  network.watch_turns([&, turns = std::int64_t{0}](Device&) mutable {
    if (clock == ClockKind::virtual_time &&
        ++turns > most_turns_a_second * (1 + network.now().time_since_epoch() / 1s)) {
      throw NeedsRealClock("it wakes more than {} times a second", most_turns_a_second);
    }
  });

  const auto speaker = target.make(network, setup);
  try {
    speaker->start();
    pulse.steady = network.run_until(Instant(target.startup), [&] { return pulse.spoke; }) &&
                   network.run_until(network.now() + limit, [&] { return hellos <= 0; }) && in_pace;
  } catch (const TargetFailure& failure) {
    pulse.failure = failure.what();
  }
  pulse.log = speaker->log();
  return pulse;
}

std::string defect_of(const Target& target, const Pulse& pulse) {
  if (!pulse.failure.empty())
    return fmt::format("{} {} after it was started{}", target.name, pulse.failure, quote_log(pulse.log));
  if (pulse.spoke) return {};
  return fmt::format("{} sent no Babel packet in {:g} s{}", target.name, seconds(target.startup),
                     quote_log(pulse.log));
}

ClockChoice fastest_clock(const Target& target) {
  Pulse simulated;
  try {
    simulated = take_pulse(target, ClockKind::virtual_time, 12, 2h);
  } catch (const NeedsRealClock& need) {
    return {ClockKind::real_time, need.what()};
  }
  if (simulated.steady) return {};

  // What goes wrong on both clocks is the target's own doing, and a matter for the cases.
  const Pulse real = take_pulse(target, ClockKind::real_time, 3, 20s);
  const auto health = [](const Pulse& pulse) {
    return std::tuple(pulse.steady, pulse.failure.empty(), pulse.spoke);
  };
  if (health(real) <= health(simulated)) return {.defect = defect_of(target, simulated)};
  return {ClockKind::real_time,
          simulated.failure.empty() ? "it takes its time from somewhere other than the kernel's clocks"
                                    : "on the virtual clock alone, it " + simulated.failure,
          defect_of(target, real)};
}

}  // namespace

ClockChoice probe_clock(const Target& target, std::optional<ClockKind> wanted) {
  if (target.cabled && wanted == ClockKind::virtual_time)
    throw Error("a router on a cable runs on the real clock");
  if (target.cabled || wanted == ClockKind::real_time)
    return {ClockKind::real_time, {}, defect_of(target, take_pulse(target, ClockKind::real_time, 0, 0s))};

  ClockChoice choice = fastest_clock(target);
  if (wanted && choice.kind != wanted)
    throw Error("{} does not follow the virtual clock: {}. Use --clock real", target.name, choice.reason);
  return choice;
}

ClockKind choose_clock(const Target& target, std::optional<ClockKind> wanted) {
  const ClockChoice choice = probe_clock(target, wanted);
  if (!choice.defect.empty()) throw Error("{}", choice.defect);
  return choice.kind;
}

}  // namespace babelspec::testbed
