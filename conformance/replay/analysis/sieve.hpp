#pragma once

#include <map>

#include "conformance/capture/reassembler.hpp"
#include "conformance/capture_file/reader.hpp"
#include "conformance/monitor/packet.hpp"
#include "conformance/replay/analysis/files.hpp"
#include "conformance/replay/analysis/note.hpp"

namespace babelspec::replay {

struct Link {
  std::string name;  // Safe to print, and unique.
  diagnosis::LinkFacts facts;
};

// Picks the Babel packets out of a capture, and numbers the links that they are on.
class Sieve {
 public:
  static constexpr std::size_t max_links = 4096;

  Sieve(capture::Reader& reader, std::uint16_t port) : source_(reader), port_(port) {}
  Sieve(Files& files, std::uint16_t port) : source_(files.merger), files_(&files), port_(port) {}

  // The next Babel packet, valid until the following call, or null at the end.
  const monitor::Packet* next();

  const std::vector<Link>& links() const { return links_; }  // Indexed by LinkId.
  std::uint64_t frames() const { return frames_; }
  std::uint64_t packets() const { return packets_; }
  babel::Instant start() const { return start_; }  // Of the first frame, Babel or not.
  Files* files() const { return files_; }          // Null for a single one.
  std::vector<Note> notes() const;

 private:
  bool sift(const capture::Frame& frame, std::size_t part);
  bool is_babel(const babel::Datagram& datagram, std::size_t missing);
  void count_obstacle(const capture::Obstacle& obstacle);
  std::optional<monitor::LinkId> link_of(const capture::Frame& frame, const capture::ParsedFrame& parsed);
  void join_taps_of_new_file();
  std::string name_for(const capture::Interface& interface, const capture::Segment& segment) const;
  std::string what_else() const;

  capture::FrameSource& source_;
  Files* files_ = nullptr;
  std::uint16_t port_;
  const capture::Frame* frame_ = nullptr;
  std::size_t next_part_ = 0;  // Of `frame_`; 0 once it is used up.
  capture::Reassembler reassembler_;
  capture::LinkMap link_map_{max_links};
  std::vector<std::size_t> signatures_;  // Of the interfaces.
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
  std::uint64_t damaged_ = 0;
  std::uint64_t copies_ = 0;
  std::map<capture::Obstacle, std::uint64_t> obstacles_;
  std::map<std::uint16_t, std::uint64_t> other_ports_;
  std::map<capture::LinkType, std::uint64_t> unsupported_;
};

}  // namespace babelspec::replay
