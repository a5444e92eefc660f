#pragma once

// Measures RTTs from the timestamps in passing packets. docs/replay.md explains the method.

#include <map>
#include <span>
#include <string_view>

#include "conformance/monitor/observed_clock.hpp"
#include "conformance/monitor/packet.hpp"

namespace babelspec::monitor {

// T of RFC 9616 section 3.3.
inline constexpr babel::Duration max_timestamp_age = std::chrono::minutes(3);

// Why the timestamps of an IHU can give no sample. A restart causes each of these, so none is a fault.
enum class Nonsense : std::uint8_t {
  none,
  received_after_sent,
  held_too_long,
  origin_in_future,
  origin_too_old,
  negative_rtt,
};

std::string_view to_string(Nonsense nonsense);

// What one timestamped IHU shows.
struct Reading {
  std::size_t offset = 0;            // Of the IHU in its packet.
  std::optional<babel::Address> to;  // Absent for a wildcard whose addressee cannot be told.
  babel::Metric rxcost;
  Nonsense nonsense = Nonsense::none;

  std::uint64_t hello_frame = 0;        // Of the Hello that it echoes; 0 if that was not seen.
  std::optional<babel::Duration> hold;  // How long its sender held that Hello.

  std::optional<babel::Duration> rtt;  // Of the link, wherever the capture was taken.
  std::uint64_t paired_frame = 0;      // Of the IHU in the opposite direction, if there is an `rtt`.
  bool links_mixed = false;  // The two are neighbours on several links, so earlier `rtt`s may be wrong.

  std::optional<babel::Duration> capture_rtt;  // From the capture point to the IHU's sender and back.
};

class RttTracker {
 public:
  explicit RttTracker(std::size_t max_speakers = 16384, std::size_t max_pairs = 65536)
      : max_speakers_(max_speakers), max_pairs_(max_pairs) {}

  // One reading for each timestamped IHU, valid until the next call.
  std::span<const Reading> observe(const Packet& packet);

  // Timestamps that the limits kept out.
  std::uint64_t dropped() const { return dropped_; }

 private:
  struct SeenEcho {
    babel::Echo echo;
    std::uint64_t frame = 0;
    babel::Instant time;
    std::optional<Stamp> hello;  // The one that it echoes.
    bool went_back = false;      // Its origin precedes that of the echo before.
    std::optional<babel::Duration> latest_rtt;
  };
  struct Party {
    std::optional<ObservedClock> clock;
    std::map<babel::Address, SeenEcho> echoes;  // The latest for each neighbour.
  };
  enum class Trust : std::uint8_t { none, unconfirmed, confirmed };

  Party* party(const Speaker& speaker);
  std::optional<babel::Address> addressee(const Packet& packet, const babel::Ihu& ihu) const;
  void read_echo(const Packet& packet, Party& sender, bool fresh, babel::Echo echo, Reading& reading);
  static Trust trust(const SeenEcho& seen, const Party& sender, const Party& addressee, babel::Instant now);
  static void pair_up(SeenEcho& seen, const SeenEcho& opposite, Trust trust, Reading& reading);

  std::size_t max_speakers_;
  std::size_t max_pairs_;
  std::size_t pairs_ = 0;
  std::uint64_t dropped_ = 0;
  std::map<Speaker, Party> parties_;  // Ordered, so that those of one link are together.
  std::vector<Reading> readings_;
};

}  // namespace babelspec::monitor
