#include "reference/router/config.hpp"

#include <stdexcept>

namespace babel {
namespace {

using namespace std::chrono_literals;

void require(bool condition, const char* rule) {
  if (!condition) throw std::invalid_argument(rule);
}

template <typename T>
bool within(T value, std::type_identity_t<T> low, std::type_identity_t<T> high) {
  return value >= low && value <= high;
}

}  // namespace

InterfaceConfig wireless_interface() {
  return {.link_sensing = LinkSensing::etx, .split_horizon = false, .urgent_copies = 3};
}

void validate(const RouterConfig& config) {
  require(!config.router_id || config.router_id->valid(), "the router-id must not be all zeroes or all ones");
  require(within(config.hysteresis, 0, 1000), "hysteresis must be from 0 to 1000 Hello intervals");
  require(within(config.urgent_timeout, 1ms, 1min), "the urgent timeout must be from 1 ms to 1 min");
  require(within(config.request_timeout, 1ms, 1h), "the request timeout must be from 1 ms to 1 h");
  require(within(config.source_gc_time.value_or(1s), 1s, 24h),
          "the source garbage-collection time must be from 1 s to 24 h");
  require(within(config.pacing, 0us, 1s), "pacing must be from 0 to 1 s");
}

void validate(const InterfaceConfig& config) {
  // The IHU interval, which is three times as long, has to fit an Interval field.
  require(within(config.hello_interval, 10ms, 218s), "the Hello interval must be from 10 ms to 218 s");
  require(within(config.unicast_hello_interval.value_or(1s), 10ms, 655s),
          "the Unicast Hello interval must be from 10 ms to 655 s");
  require(within(config.update_interval.value_or(1s), 10ms, 655s),
          "the update interval must be from 10 ms to 655 s");
  require(within(config.j, 1, 16) && within(config.k, 1, config.j), "k-out-of-j needs 0 < k <= j <= 16");
  require(config.nominal_cost.value > 0 && config.nominal_cost.finite(), "the cost must be from 1 to 65534");
  require(within(config.urgent_copies, 1, 4), "the number of urgent copies must be from 1 to 4");

  const RttConfig& rtt = config.rtt;
  require(rtt.rtt_min >= 0us && rtt.rtt_min < rtt.rtt_max, "rtt-min must be below rtt-max, and not negative");
  require(rtt.rtt_max <= 30min, "rtt-max must be at most 30 min");
  require(rtt.max_rtt_penalty.finite(), "max-rtt-penalty must be below 65535");
  require(rtt.smoothing >= 0 && rtt.smoothing < 1, "smoothing must be at least 0 and below 1");
  require(within(rtt.max_age, 1s, 30min), "the greatest age of a timestamp must be from 1 s to 30 min");
}

}  // namespace babel
