#pragma once

// RFC 9616: RTT samples, their smoothing, and the cost that results.

#include <optional>

#include "reference/router/config.hpp"
#include "reference/wire/tlv.hpp"

namespace babel {

// Mills' algorithm (sections 3.2 and 3.3). `transmit` is t2' and `arrival` is t2.
// Nothing results from timestamps that are old or make no sense.
std::optional<Duration> rtt_sample(Echo echo, Timestamp transmit, Timestamp arrival, Duration max_age);

// Section 4.2: what is added to the nominal cost.
Metric rtt_penalty(Duration rtt, const RttConfig& config);

// What the extension adds to a neighbour table entry.
class RttState {
 public:
  // A packet had a timestamped Hello, and perhaps a timestamped IHU for this node.
  void receive(Timestamp transmit, std::optional<Echo> echo, Timestamp arrival, const RttConfig& config);

  // The Origin and Receive Timestamps (section 3.1).
  std::optional<Echo> recorded() const { return recorded_; }

  std::optional<Duration> last_sample() const { return last_sample_; }
  std::optional<Duration> smoothed() const;
  std::uint64_t samples() const { return samples_; }

 private:
  std::optional<Echo> recorded_;
  std::optional<Duration> last_sample_;
  std::chrono::duration<double, std::micro> smoothed_{};
  std::uint64_t samples_ = 0;
};

}  // namespace babel
