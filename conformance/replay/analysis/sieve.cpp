#include "conformance/replay/analysis/sieve.hpp"

#include <algorithm>

#include "support/text.hpp"

namespace babelspec::replay {
const monitor::Packet* Sieve::next() {
  while (const capture::Frame* frame = reader_.next()) {
    if (frames_++ == 0) start_ = frame->time;
    if (sift(*frame)) return &packet_;
  }
  return nullptr;
}

bool Sieve::sift(const capture::Frame& frame) {
  const capture::LinkType type = reader_.interfaces()[frame.interface].type;
  capture::ParsedFrame parsed = capture::parse_frame(type, frame.bytes);
  const bool snapped = frame.length > frame.bytes.size();
  switch (parsed.content) {
    case capture::Content::udp: break;
    case capture::Content::damaged: return false;
    case capture::Content::other:
      if (!capture::is_supported(type)) ++unsupported_[type];
      return false;
    case capture::Content::cut:
      if (snapped) {
        ++snapped_headers_;
        snap_length_ = std::max(snap_length_, frame.bytes.size());
      }
      return false;
    case capture::Content::fragment: {
      const capture::Fragment& piece = parsed.fragment;
      if (piece.offset == 0 && piece.bytes.size() >= 4 &&
          babel::load<std::uint16_t>(piece.bytes, 2) == port_) {
        ++first_fragments_;
      }
      const auto whole = reassembler_.add(parsed, frame.time, frame.interface);
      if (!whole) return false;
      if (whole->destination_port == port_) ++reassembled_;
      parsed.datagram = *whole;
    }
  }
  if (!is_babel(parsed.datagram, parsed.missing)) return false;
  const auto link = link_of({frame.interface, parsed.segment});
  if (!link) return false;
  if (parsed.missing != 0) {
    ++snapped_packets_;
    snap_length_ = std::max(snap_length_, frame.bytes.size());
  }
  ++packets_;
  packet_.read({frame.number, frame.time, *link, parsed.datagram, parsed.missing});
  return true;
}

bool Sieve::is_babel(const babel::Datagram& datagram, std::size_t missing) {
  if (monitor::is_meant_as_babel(datagram, missing, port_)) return true;
  const bool to_group = datagram.destination == babel::multicast_group(datagram.destination.family);
  if ((to_group || datagram.source_port == datagram.destination_port) &&
      monitor::has_babel_header(datagram.payload, missing)) {
    ++other_ports_[datagram.destination_port];
  }
  return false;
}

std::optional<monitor::LinkId> Sieve::link_of(const LinkKey& key) {
  if (last_link_ && last_link_->first == key) return last_link_->second;
  auto known = link_ids_.find(key);
  if (known == link_ids_.end()) {
    if (links_.size() == max_links) {
      ++beyond_max_links_;
      return std::nullopt;
    }
    known = link_ids_.emplace(key, static_cast<monitor::LinkId>(links_.size())).first;
    links_.push_back(
        {name_for(key), reader_.interfaces()[key.first].type == capture::LinkType::linux_cooked});
  }
  last_link_ = *known;
  return known->second;
}

std::string Sieve::name_for(const LinkKey& key) const {
  const auto& [interface, segment] = key;
  std::string name = printable(reader_.interfaces()[interface].name);
  std::ranges::replace_if(name, [](char c) { return c == '\n' || c == '\t'; }, ' ');
  if (name.empty() && segment.ifindex == 0) name = fmt::format("if{}", interface);
  if (const std::string more = to_string(segment); !more.empty()) name += (name.empty() ? "" : " ") + more;
  while (std::ranges::find(links_, name, &Link::name) != links_.end())
    name += fmt::format(" #{}", links_.size());
  return name;
}

std::vector<Note> Sieve::notes() const {
  std::vector<Note> notes;
  const auto note = [&](std::uint64_t count, std::string_view noun, const std::string& text,
                        bool incomplete) {
    if (count != 0) notes.push_back({fmt::format("{} {}", counted(count, noun), text), incomplete});
  };
  if (!reader_.problem().empty()) notes.push_back({reader_.problem(), true});
  if (packets_ == 0) {
    notes.push_back(
        {fmt::format("no Babel packet on UDP port {} among {}", port_, counted(frames_, "frame")), true});
  }
  const std::string snap = fmt::format("by a snap length of {}; capture with -s 0", snap_length_);
  note(snapped_packets_, "Babel packet", "read in part only, cut short " + snap, true);
  note(snapped_headers_, "frame", "skipped, cut off before the UDP payload " + snap, true);
  note(first_fragments_ - std::min(first_fragments_, reassembled_), "Babel packet",
       "skipped for lack of a fragment; a filter on the port lets only the first one through", true);
  note(beyond_max_links_, "Babel packet", fmt::format("skipped, past the limit of {} links", max_links),
       true);
  constexpr std::size_t max_ports_named = 8;
  std::size_t ports_named = 0;
  for (const auto& [port, count] : other_ports_) {
    if (++ports_named > max_ports_named) break;
    note(count, "packet",
         fmt::format("skipped that look like Babel on port {0}; --port {0} reads them", port), false);
  }
  for (const auto& [type, count] : unsupported_) {
    note(count, "frame",
         fmt::format("skipped, of link type {} ({}), which is not supported", static_cast<int>(type),
                     capture::name_of(type)),
         false);
  }
  if (std::ranges::any_of(links_, &Link::merged)) {
    notes.push_back(
        {"this kind of capture does not say which interface a frame is from, so all count as one link; "
         "tcpdump -i any -y LINUX_SLL2 keeps them apart"});
  }
  return notes;
}

}  // namespace babelspec::replay
