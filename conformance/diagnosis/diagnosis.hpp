#pragma once

// A diagnosis says why a network does not work. It accuses nobody of breaking the protocol.

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "conformance/monitor/packet.hpp"

namespace babelspec::diagnosis {

// In the order in which they are shown: causes before their effects.
enum class Kind : std::uint8_t {
  stale_counters,
  bad_mac,
  mac_mismatch,
  mac_on_one_side,
  endless_challenges,
  one_way_link,
  dead_link,
  no_neighbour,
  large_packet_loss,
  hello_loss,
  link_flapping,
  link_outage,
  shared_router_id,
  seqno_went_back,
  storm,
  unanswered_requests,
  route_flapping,
  route_oscillation,
  unused_encoding,
  duplication,
  reordering,
  asymmetric_cost,
  timestamps_on_one_side,
  rtt_above_max,
  // These are only ever remarks.
  unknown_key,
  restart,
  capture_loss,
  capture_copies,
  capture_one_sided,
};

std::string_view to_string(Kind kind);  // Its id, such as "one-way-link".

// The first few frames that show something.
class Frames {
 public:
  void add(std::uint64_t frame) {
    if (size_ < frames_.size() && (size_ == 0 || frames_[size_ - 1] != frame)) frames_[size_++] = frame;
  }
  std::vector<std::uint64_t> list() const { return {frames_.begin(), frames_.begin() + size_}; }

 private:
  std::array<std::uint64_t, 4> frames_{};
  std::uint8_t size_ = 0;
};

// Something that happens again and again.
struct Recurrence {
  void add(babel::Instant time, std::uint64_t frame);
  babel::Duration period() const { return (last - first) / std::max<std::int64_t>(count - 1, 1); }

  std::int64_t count = 0;
  babel::Instant first;
  babel::Instant last;
  Frames frames;
};

struct Diagnosis {
  Kind kind{};
  monitor::LinkId link = 0;
  std::vector<babel::Address> speakers;
  std::vector<std::uint64_t> frames;
  std::string message;  // One sentence.
  std::string check;    // What to look at, as the object of "Check". It may be empty.
};

struct Report {
  std::vector<Diagnosis> diagnoses;
  std::vector<Diagnosis> remarks;  // What may be harmless, or the capture's doing.
};

// Every IPv6 link carries 1,280 octets, headers included; a tunnel that fails at less is rare.
inline constexpr std::size_t large_packet = 1000;

// Of the Babel packet, as it was sent.
inline std::size_t size_of(const monitor::Packet& packet) {
  return packet.datagram.payload.size() + packet.missing;
}

// "1 packet", "2 packets".
std::string counted(std::uint64_t count, std::string_view noun);
// Such as "12 s", or "0.25 s".
std::string roughly(babel::Duration duration);

}  // namespace babelspec::diagnosis
