#include "conformance/testbed/clock_probe.hpp"

#include "conformance/testbed/sandbox/sandbox.hpp"
#include "reference/wire/decoder.hpp"

namespace babelspec::testbed {
namespace {

struct Pulse {
  bool spoke = false;
  bool steady = false;  // Hellos kept coming, and any timestamps in them kept pace.
  std::string failure;
  std::string log;
};

// Listens to the target alone on its links, until `hellos` have come on the first or `limit` has passed.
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

  const auto speaker = target.make(network, setup);
  try {
    speaker->start();
    pulse.steady = network.run_until(Instant(limit), [&] { return hellos <= 0; }) && in_pace;
  } catch (const TargetFailure& failure) {
    pulse.failure = failure.what();
  }
  pulse.log = speaker->log();
  return pulse;
}

}  // namespace

ClockKind choose_clock(const Target& target, std::optional<ClockKind> wanted) {
  if (target.cabled && wanted == ClockKind::virtual_time)
    throw Error("a router on a cable runs on the real clock");
  const bool try_virtual = !target.cabled && wanted != ClockKind::real_time;
  const Pulse simulated = try_virtual ? take_pulse(target, ClockKind::virtual_time, 40, 2h) : Pulse{};
  if (simulated.steady) return ClockKind::virtual_time;

  constexpr auto limit = 20s;
  const Pulse real = take_pulse(target, ClockKind::real_time, try_virtual ? 3 : 1, limit);
  if (!real.failure.empty())
    throw Error("{} {} after it was started{}", target.name, real.failure, quote_log(real.log));
  if (!real.spoke) {
    throw Error("{} sent no Babel packet in {} s{}", target.name, limit.count(), quote_log(real.log));
  }
  // Odd in the same way on both clocks: that is a matter for the cases.
  if (simulated.spoke && simulated.failure.empty() && !real.steady && wanted) return ClockKind::virtual_time;
  if (wanted == ClockKind::virtual_time) {
    throw Error("{} does not follow the virtual clock; static and Go programs cannot. Use --clock real",
                target.name);
  }
  return ClockKind::real_time;
}

}  // namespace babelspec::testbed
