#pragma once

#include <map>

#include "conformance/capture/reassembler.hpp"
#include "conformance/capture_file/reader.hpp"
#include "conformance/monitor/packet.hpp"
#include "conformance/replay/analysis/note.hpp"

namespace babelspec::replay {

struct Link {
  std::string name;     // Safe to print, and unique.
  bool merged = false;  // It may be several links, which the capture does not tell apart.
};

// Picks the Babel packets out of a capture, and numbers the links that they are on.
class Sieve {
 public:
  static constexpr std::size_t max_links = 4096;

  Sieve(capture::Reader& reader, std::uint16_t port) : reader_(reader), port_(port) {}

  // The next Babel packet, valid until the following call, or null at the end.
  const monitor::Packet* next();

  const std::vector<Link>& links() const { return links_; }  // Indexed by LinkId.
  std::uint64_t frames() const { return frames_; }
  std::uint64_t packets() const { return packets_; }
  babel::Instant start() const { return start_; }  // Of the first frame, Babel or not.
  std::vector<Note> notes() const;

 private:
  using LinkKey = std::pair<std::uint32_t, capture::Segment>;

  bool sift(const capture::Frame& frame);
  bool is_babel(const babel::Datagram& datagram, std::size_t missing);
  std::optional<monitor::LinkId> link_of(const LinkKey& key);
  std::string name_for(const LinkKey& key) const;

  capture::Reader& reader_;
  std::uint16_t port_;
  capture::Reassembler reassembler_;
  std::map<LinkKey, monitor::LinkId> link_ids_;
  std::optional<std::pair<LinkKey, monitor::LinkId>> last_link_;
  std::vector<Link> links_;
  monitor::Packet packet_;
  babel::Instant start_;

  std::uint64_t frames_ = 0;
  std::uint64_t packets_ = 0;
  std::uint64_t snapped_packets_ = 0;
  std::uint64_t snapped_headers_ = 0;
  std::size_t snap_length_ = 0;
  std::uint64_t first_fragments_ = 0;
  std::uint64_t reassembled_ = 0;
  std::uint64_t beyond_max_links_ = 0;
  std::map<std::uint16_t, std::uint64_t> other_ports_;
  std::map<capture::LinkType, std::uint64_t> unsupported_;
};

}  // namespace babelspec::replay
