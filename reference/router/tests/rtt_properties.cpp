// RFC 9616 against a neighbour whose clock is kept in integers that never wrap.

#include "reference/router/tests/rig.hpp"
#include "reference/wire/decoder.hpp"
#include "reference/wire/tests/picks.hpp"

namespace babel::test {
namespace {

// Half of the time, one that wraps or changes sign within the next minutes.
Instant pick_clock_origin() {
  if (pick_flag()) return Instant(pick(0s, 100 * timestamp_period));
  return Instant(pick(1, 4) * timestamp_period / 2 - pick(0s, pick_from<Duration>({1s, 200s})));
}

class Sounding : public Rig {
 public:
  explicit Sounding(const RttConfig& config = {}, std::int64_t drift_ppm = 0)
      : Rig({}, pick_clock_origin()), drift_ppm_(drift_ppm) {
    add_interface(0, {.rtt = config});
    peer_.alive = false;
  }

  // The router's next Hello takes `there`, is held, and its echo takes `back`.
  NeighbourStatus exchange(Duration there, Duration hold, Duration back) {
    for (stamp_.reset(); !stamp_;) run_for(router().next_deadline() - now());
    const Echo echo{*stamp_, peer_clock(now() + there)};
    const Timestamp transmit = peer_clock(now() + there + hold);
    run_for(there + hold + back);
    peer_.hello_seqno = peer_.hello_seqno + 1;
    hear_tlvs(peer_, Hello{false, peer_.hello_seqno, Interval::of(10min), transmit},
              Ihu{.rxcost = {96}, .interval = Interval::of(10min), .echo = echo});
    return router().neighbours().at(0);
  }

 private:
  Timestamp peer_clock(Instant time) const {
    const Duration elapsed = time - start_;
    const Instant reading = peer_start_ + elapsed + elapsed * drift_ppm_ / 1'000'000;
    return {static_cast<std::uint32_t>(reading.time_since_epoch() % timestamp_period / 1us)};
  }

  void send(InterfaceId /*interface*/, const Datagram& datagram) override {
    for (const Tlv& tlv : decode(datagram.payload, datagram.source)) {
      if (const auto* hello = tlv.accepted<Hello>()) stamp_ = hello->timestamp;
    }
  }

  std::int64_t drift_ppm_;
  Instant start_ = now();
  Instant peer_start_ = pick_clock_origin();
  Peer& peer_ = add_peer(0);
  std::optional<Timestamp> stamp_;
};

Duration pick_delay() { return pick(0s, pick_from<Duration>({100us, 100ms, 2s})); }
Duration pick_hold() { return pick(0s, pick_from<Duration>({4s, 160s})); }

RC_GTEST_PROP(RttProperty, TheSampleIsTheDelayWhateverTheClocksAndHoldTimes, ()) {
  Sounding sounding;
  for (std::uint64_t samples = 1; samples <= 3; ++samples) {
    const Duration there = pick_delay();
    const Duration back = pick_delay();
    const NeighbourStatus neighbour = sounding.exchange(there, pick_hold(), back);
    RC_ASSERT(neighbour.rtt_samples == samples);
    RC_ASSERT(neighbour.last_rtt->count() == (there + back).count());
  }
}

RC_GTEST_PROP(RttProperty, DriftErrsByItsShareOfTheHoldTimeAtMost, ()) {
  const std::int64_t ppm = pick(-900, 900);
  const Duration delay = pick_delay();
  const Duration hold = pick_hold();
  const NeighbourStatus neighbour = Sounding({}, ppm).exchange(delay, hold, delay);
  RC_ASSERT(neighbour.rtt_samples == 1U);
  RC_ASSERT(neighbour.last_rtt->count() >= 0);
  RC_ASSERT(std::abs((*neighbour.last_rtt - 2 * delay).count()) <=
            hold.count() * std::abs(ppm) / 1'000'000 + 1);
}

RC_GTEST_PROP(RttProperty, AnEchoThatIsOlderThanTGivesNoSample, ()) {
  RC_ASSERT(Sounding().exchange(pick_delay(), pick(3min + 1us, 70min), pick_delay()).rtt_samples == 0U);
}

RC_GTEST_PROP(RttProperty, TheSmoothedRttLiesBetweenItsLastValueAndTheSample, ()) {
  Sounding sounding({.smoothing = static_cast<double>(pick(0, 999)) / 1000});
  Duration before = *sounding.exchange(pick_delay(), 1s, 0s).smoothed_rtt;
  for (const Duration sample : pick_list(pick_delay, 0.1)) {
    const Duration after = *sounding.exchange(sample, 1s, 0s).smoothed_rtt;
    RC_ASSERT(after >= std::min(before, sample) && after <= std::max(before, sample));
    before = after;
  }
}

RC_GTEST_PROP(RttProperty, TheCostIsMonotonicAndBounded, ()) {
  RttConfig config{.rtt_min = pick_delay(), .smoothing = 0};
  config.rtt_max = config.rtt_min + 1us + pick_delay();
  config.max_rtt_penalty = Metric::saturating(pick(0, pick_from({300, 65534})));
  const int ceiling = std::min(96 + config.max_rtt_penalty.value, 65535);

  std::vector<Duration> rtts = pick_list([&] { return pick(0s, 2 * config.rtt_max); }, 0.1);
  rtts.insert(rtts.end(), {config.rtt_min, config.rtt_max});
  std::ranges::sort(rtts);

  Sounding sounding(config);
  sounding.exchange(0s, 1s, 0s);  // A link is up after two Hellos.
  int previous = 96;
  for (const Duration rtt : rtts) {
    const int cost = sounding.exchange(rtt, 1s, 0s).cost.value;
    RC_ASSERT(cost >= previous && cost <= ceiling);
    if (rtt <= config.rtt_min) RC_ASSERT(cost == 96);
    if (rtt >= config.rtt_max) RC_ASSERT(cost == ceiling);
    previous = cost;
  }
}

}  // namespace
}  // namespace babel::test
