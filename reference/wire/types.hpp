#pragma once

// The protocol's numbers. Each is a type of its own and carries its own arithmetic.

#include <algorithm>
#include <chrono>
#include <compare>
#include <cstdint>
#include <string>

namespace babel {

using Duration = std::chrono::microseconds;

// A reading of one clock, whose origin is arbitrary.
struct ArbitraryEpoch {};
using Instant = std::chrono::time_point<ArbitraryEpoch, Duration>;
inline constexpr Instant never = Instant::max();

// RFC 8966 section 3.2.1. The order is not total: two seqnos 32768 apart are incomparable.
struct Seqno {
  std::uint16_t value = 0;

  friend constexpr bool operator==(Seqno, Seqno) = default;
  friend constexpr Seqno operator+(Seqno s, int n) { return {static_cast<std::uint16_t>(s.value + n)}; }
  friend constexpr Seqno operator-(Seqno s, int n) { return s + -n; }
  // The shorter way round, from -32768 to 32767.
  friend constexpr int operator-(Seqno a, Seqno b) { return static_cast<std::int16_t>(a.value - b.value); }
  friend constexpr bool operator<(Seqno a, Seqno b) { return b - a > 0; }
  friend constexpr bool operator>(Seqno a, Seqno b) { return b < a; }
};

// Microseconds modulo 2^32 (RFC 9616 section 6).
struct Timestamp {
  std::uint32_t value = 0;

  static constexpr Timestamp of(Instant t) { return Timestamp{} + t.time_since_epoch(); }

  friend constexpr bool operator==(Timestamp, Timestamp) = default;
  friend constexpr Timestamp operator+(Timestamp t, Duration d) {
    return {t.value + static_cast<std::uint32_t>(d.count())};
  }
  friend constexpr Timestamp operator-(Timestamp t, Duration d) { return t + -d; }
  // The shorter way round, so within about 36 minutes of zero.
  friend constexpr Duration operator-(Timestamp a, Timestamp b) {
    return Duration(static_cast<std::int32_t>(a.value - b.value));
  }
};
inline constexpr Duration timestamp_period(std::int64_t{1} << 32);

// A link cost or a route metric. Sums saturate at infinity.
struct Metric {
  std::uint16_t value = 0;

  static constexpr Metric saturating(std::int64_t value) {
    return {static_cast<std::uint16_t>(std::clamp<std::int64_t>(value, 0, 0xffff))};
  }
  constexpr bool finite() const { return value != 0xffff; }

  friend constexpr auto operator<=>(Metric, Metric) = default;
  friend constexpr Metric operator+(Metric a, Metric b) { return saturating(a.value + b.value); }
};
inline constexpr Metric infinity{0xffff};

// RFC 8966 section 4.1.2.
struct Interval {
  using Centiseconds = std::chrono::duration<std::int64_t, std::centi>;

  std::uint16_t centiseconds = 0;

  // Rounds up, since intervals are upper bounds. Stops short of FFFF, which an Update reads as infinity.
  static constexpr Interval of(Duration d) {
    const std::int64_t count = std::chrono::ceil<Centiseconds>(d).count();
    return {static_cast<std::uint16_t>(std::clamp<std::int64_t>(count, 0, 0xfffe))};
  }
  constexpr Duration duration() const { return Centiseconds(centiseconds); }

  friend constexpr auto operator<=>(Interval, Interval) = default;
};
inline constexpr Interval infinite_interval{0xffff};

// RFC 8966 section 4.1.3.
struct RouterId {
  std::uint64_t value = 0;

  constexpr bool valid() const { return value != 0 && value != ~std::uint64_t{0}; }

  friend constexpr auto operator<=>(RouterId, RouterId) = default;
};

inline std::string to_string(Seqno seqno) { return std::to_string(seqno.value); }
inline std::string to_string(Timestamp timestamp) { return std::to_string(timestamp.value); }
inline std::string to_string(Metric metric) {
  return metric.finite() ? std::to_string(metric.value) : "infinity";
}
inline std::string to_string(RouterId id) {
  std::string text;
  for (int shift = 60; shift >= 0; shift -= 4) {
    text += "0123456789abcdef"[id.value >> shift & 0xf];
    if (shift % 8 == 0 && shift != 0) text += ':';
  }
  return text;
}

}  // namespace babel
