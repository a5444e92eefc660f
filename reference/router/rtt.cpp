#include "reference/router/rtt.hpp"

namespace babel {
namespace {

bool is_recent(Duration age, Duration max_age) { return age >= Duration::zero() && age <= max_age; }

}  // namespace

std::optional<Duration> rtt_sample(Echo echo, Timestamp transmit, Timestamp arrival, Duration max_age) {
  const Duration elapsed = arrival - echo.origin;
  // Section 3.3 words this check with the locally recorded Receive Timestamp, which is by another clock
  // than the Hello's. Only the one in the IHU can be compared.
  const Duration held = transmit - echo.receive;
  if (!is_recent(elapsed, max_age) || !is_recent(held, max_age)) return std::nullopt;

  // Drift and coarse clocks can take a short RTT slightly below zero. Far below, it is nonsense.
  const Duration slack = std::chrono::milliseconds(1) + held / 1000;
  if (elapsed - held < -slack) return std::nullopt;
  return std::max(elapsed - held, Duration::zero());
}

Metric rtt_penalty(Duration rtt, const RttConfig& config) {
  const Duration excess = std::clamp(rtt, config.rtt_min, config.rtt_max) - config.rtt_min;
  return Metric::saturating(config.max_rtt_penalty.value * excess / (config.rtt_max - config.rtt_min));
}

void RttState::receive(Timestamp transmit, std::optional<Echo> echo, Timestamp arrival,
                       const RttConfig& config) {
  // A Hello that does not follow the last one was duplicated, overtaken, or sent after a clock step.
  const bool follows = !recorded_ || (transmit != recorded_->origin &&
                                      is_recent(transmit - recorded_->origin, config.max_age));
  recorded_ = {.origin = transmit, .receive = arrival};
  if (!echo || !follows) return;

  const auto sample = rtt_sample(*echo, transmit, arrival, config.max_age);
  if (!sample) return;
  // Section 4.1, arranged so that a steady RTT suffers no rounding.
  smoothed_ = *sample + (samples_ == 0 ? 0 : config.smoothing) * (smoothed_ - *sample);
  last_sample_ = sample;
  ++samples_;
}

std::optional<Duration> RttState::smoothed() const {
  if (samples_ == 0) return std::nullopt;
  return std::chrono::round<Duration>(smoothed_);
}

}  // namespace babel
