#pragma once

// A capture's Babel packets, held in memory so that --to can look ahead before it plays them.

#include <map>

#include "conformance/replay/reenactment/gate.hpp"

namespace babelspec::replay {

struct TapedEcho {
  std::size_t offset = 0;  // Of the Origin Timestamp in the payload.
  std::optional<babel::Address> to;
  // How long ago the Origin has to lie on arrival, for the addressee to compute what it did then.
  std::optional<babel::Duration> hold;
  std::optional<babel::Duration> rtt;
};

struct TapedPacket {
  monitor::Sighting sighting;  // Without its payload.
  babel::Bytes payload;
  std::optional<babel::Timestamp> transmit;
  Credentials credentials;
  std::vector<TapedEcho> echoes;
};

class Tape {
 public:
  static constexpr std::size_t max_bytes = std::size_t{512} << 20;

  explicit Tape(std::vector<Place> places) : places_(std::move(places)) {}

  // Takes the packet that `analysis` has just taken in. Throws Error past max_bytes.
  void observe(const Analysis& analysis, const monitor::Packet& packet);

  const std::vector<TapedPacket>& packets() const { return packets_; }
  // The interfaces that the places name. If none was given, the one that IHUs name most often, if any.
  std::set<monitor::Speaker> interfaces(const Analysis& analysis) const;
  // The RTT of a pair's first sample.
  std::optional<babel::Duration> first_rtt(const Pair& pair) const;

 private:
  std::vector<Place> places_;
  std::set<monitor::Speaker> found_;
  std::map<monitor::Speaker, std::uint64_t> ihus_for_;
  std::map<Pair, babel::Duration> first_rtts_;
  std::vector<TapedPacket> packets_;
  std::size_t bytes_ = 0;
};

}  // namespace babelspec::replay
