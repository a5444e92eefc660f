#include "conformance/capture/reassembler.hpp"

#include <algorithm>

#include "conformance/capture/layers.hpp"

namespace babelspec::capture {

bool Reassembler::Pending::complete() const {
  if (!size) return false;
  std::size_t covered = 0;
  for (const auto& [start, end] : pieces) {
    if (start > covered) return false;
    covered = std::max(covered, end);
  }
  return covered == *size;
}

std::optional<babel::Datagram> Reassembler::add(const ParsedFrame& frame, babel::Instant now,
                                                std::uint32_t link) {
  const Fragment& fragment = frame.fragment;
  const std::size_t end = fragment.offset + fragment.bytes.size();
  if (frame.missing != 0 || end > 0xffff) return std::nullopt;

  pending_.remove_if([&](const Pending& old) { return now - old.started > timeout; });
  auto packet = std::ranges::find_if(pending_, [&](const Pending& p) {
    return p.id == fragment.id && p.link == link && p.segment == frame.segment &&
           p.source == frame.datagram.source && p.destination == frame.datagram.destination;
  });
  if (packet == pending_.end()) {
    if (pending_.size() == max_pending) pending_.pop_front();
    packet = pending_.insert(pending_.end(), {link, frame.segment, frame.datagram.source,
                                              frame.datagram.destination, fragment.id, now});
  }
  packet->bytes.resize(std::max(end, packet->bytes.size()));
  std::ranges::copy(fragment.bytes, packet->bytes.begin() + fragment.offset);
  packet->pieces[fragment.offset] = std::max(end, packet->pieces[fragment.offset]);
  if (fragment.offset == 0) packet->next_header = fragment.next_header;
  if (!fragment.more) packet->size = end;
  if (!packet->complete()) return std::nullopt;

  finished_ = std::move(packet->bytes);
  const std::uint8_t next_header = packet->next_header;
  pending_.erase(packet);
  ParsedFrame whole = frame;
  const Content content = Layers(whole).transport(next_header, finished_, 0);
  if (content != Content::udp || whole.segment != frame.segment) return std::nullopt;
  return whole.datagram;
}

}  // namespace babelspec::capture
