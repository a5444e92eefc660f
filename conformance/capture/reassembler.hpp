#pragma once

#include <list>
#include <map>

#include "conformance/capture/frame.hpp"
#include "reference/wire/types.hpp"

namespace babelspec::capture {

// Puts fragmented UDP datagrams together again, in any order and in bounded memory.
class Reassembler {
 public:
  static constexpr std::size_t max_pending = 64;
  static constexpr babel::Duration timeout = std::chrono::seconds(60);

  // Takes a frame whose content is Content::fragment; `link` keeps equal addresses on different links
  // apart. Returns the datagram that the fragment completes, whose payload lasts until the next call.
  std::optional<babel::Datagram> add(const ParsedFrame& frame, babel::Instant now, std::uint32_t link = 0);

 private:
  struct Pending {
    std::uint32_t link = 0;
    Segment segment;
    babel::Address source;
    babel::Address destination;
    std::uint32_t id = 0;
    babel::Instant started;
    std::uint8_t next_header = 0;
    std::optional<std::size_t> size;
    std::map<std::size_t, std::size_t> pieces;  // From the start of each to its end.
    babel::Bytes bytes;

    bool complete() const;
  };

  std::list<Pending> pending_;  // Oldest first.
  babel::Bytes finished_;
};

}  // namespace babelspec::capture
