#include "conformance/replay/analysis/sieve.hpp"

#include <algorithm>

#include "support/format.hpp"
#include "support/text.hpp"

namespace babelspec::replay {
namespace {

// Its messages start with a type from 1 to 4 and three zeros, on any port.
bool is_wireguard(babel::ByteView payload) {
  return payload.size() >= 32 && payload[0] >= 1 && payload[0] <= 4 &&
         (babel::load<std::uint32_t>(payload, 0) & 0xffffff) == 0;
}

}  // namespace

const monitor::Packet* Sieve::next() {
  while (true) {
    if (next_part_ == 0) {
      frame_ = source_.next();
      if (frame_ == nullptr) return nullptr;
      if (frames_++ == 0) start_ = frame_->time;
      if (files_ != nullptr) join_taps_of_new_file();
    }
    if (sift(*frame_, next_part_)) return &packet_;
  }
}

bool Sieve::sift(const capture::Frame& frame, std::size_t part) {
  const capture::Interface& interface = source_.interfaces()[frame.interface];
  const capture::LinkType type = interface.type;
  capture::ParsedFrame parsed = capture::parse_frame(type, frame.bytes, part);
  next_part_ = parsed.more_parts ? part + 1 : 0;
  const bool snapped = frame.length > frame.bytes.size();
  switch (parsed.content) {
    case capture::Content::udp: break;
    case capture::Content::damaged: ++damaged_; return false;
    case capture::Content::other:
      if (!capture::is_supported(type)) {
        ++unsupported_[type];
      } else {
        count_obstacle(parsed.obstacle);
      }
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
  const auto link = link_of(frame, parsed);
  if (!link) return false;
  if (parsed.missing != 0) {
    ++snapped_packets_;
    snap_length_ = std::max(snap_length_, frame.bytes.size());
  }
  packet_.read({frame.number, frame.time, *link, parsed.datagram, parsed.missing});
  if (files_ != nullptr && !files_->crossings.add(packet_, interface.vantage)) return false;
  ++packets_;
  return true;
}

bool Sieve::is_babel(const babel::Datagram& datagram, std::size_t missing) {
  if (monitor::is_meant_as_babel(datagram, missing, port_)) return true;
  const bool to_group = datagram.destination == babel::multicast_group(datagram.destination.family);
  if ((to_group || datagram.source_port == datagram.destination_port) &&
      monitor::has_babel_header(datagram.payload, missing)) {
    ++other_ports_[datagram.destination_port];
  } else if (is_wireguard(datagram.payload)) {
    count_obstacle({capture::Obstacle::Kind::wireguard});
  } else {
    count_obstacle(
        {capture::Obstacle::Kind::udp_port, std::min(datagram.source_port, datagram.destination_port)});
  }
  return false;
}

// They matter only if no Babel packet is found.
void Sieve::count_obstacle(const capture::Obstacle& obstacle) {
  if (packets_ == 0) ++obstacles_[obstacle];
}

std::optional<monitor::LinkId> Sieve::link_of(const capture::Frame& frame,
                                              const capture::ParsedFrame& parsed) {
  const std::vector<capture::Interface>& interfaces = source_.interfaces();
  while (signatures_.size() < interfaces.size()) {
    const capture::Interface& added = interfaces[signatures_.size()];
    signatures_.push_back(std::hash<std::string>{}(added.name) + static_cast<std::size_t>(added.type));
  }
  const capture::Interface& interface = interfaces[frame.interface];
  const auto placed = link_map_.place({interface.vantage, interface.index, parsed.segment},
                                      {interface.section, signatures_[frame.interface]}, parsed, frame.time);
  if (!placed || placed->copy) {
    ++(placed ? copies_ : beyond_max_links_);
    return std::nullopt;
  }
  if (placed->link == links_.size()) {
    links_.push_back(
        {name_for(interface, parsed.segment),
         {.merged = interface.type == capture::LinkType::linux_cooked, .overheard = parsed.overheard}});
  }
  return placed->link;
}

// A file has its vantage once it is open, so two taps can be joined when the later file begins.
void Sieve::join_taps_of_new_file() {
  const auto& files = files_->merger.files();
  const capture::Merger::File& file = files[files_->merger.current_file()];
  if (file.frames != 1) return;
  for (const auto& [one, other] : files_->same_links) {
    if (one.path != file.path && other.path != file.path) continue;
    const auto first = std::ranges::find(files, one.path, &capture::Merger::File::path);
    const auto second = std::ranges::find(files, other.path, &capture::Merger::File::path);
    if (first->frames == 0 || second->frames == 0) continue;
    capture::Tap first_tap = one.tap;
    capture::Tap second_tap = other.tap;
    first_tap.vantage = first->vantage;
    second_tap.vantage = second->vantage;
    link_map_.join(first_tap, second_tap);
  }
}

std::string Sieve::name_for(const capture::Interface& interface, const capture::Segment& segment) const {
  std::string name = printable(interface.name);
  std::ranges::replace_if(name, [](char c) { return c == '\n' || c == '\t'; }, ' ');
  if (name.empty() && segment.ifindex == 0)
    name = fmt::format("if{}", &interface - source_.interfaces().data());
  if (const std::string more = to_string(segment); !more.empty()) name += (name.empty() ? "" : " ") + more;
  while (std::ranges::find(links_, name, &Link::name) != links_.end())
    name += fmt::format(" #{}", links_.size());
  return name;
}

// Where reading stopped in the frames that are not Babel, the most usual first.
std::string Sieve::what_else() const {
  std::vector<std::pair<capture::Obstacle, std::uint64_t>> ranked(obstacles_.begin(), obstacles_.end());
  std::ranges::sort(ranked, {}, [](const auto& each) { return std::pair(~each.second, each.first); });
  constexpr std::size_t max_named = 4;
  std::string text;
  for (const auto& [obstacle, count] : std::span(ranked).first(std::min(ranked.size(), max_named)))
    text += fmt::format("{} {} with {}", text.empty() ? "; not opened:" : ",", count, to_string(obstacle));
  return text + (ranked.size() > max_named ? ", and others" : "");
}

std::vector<Note> Sieve::notes() const {
  std::vector<Note> notes;
  const auto note = [&](std::uint64_t count, std::string_view noun, const std::string& text,
                        bool incomplete) {
    if (count != 0) notes.push_back({fmt::format("{} {}", counted(count, noun), text), incomplete});
  };
  if (!source_.problem().empty()) notes.push_back({source_.problem(), true});
  if (packets_ == 0) {
    notes.push_back({fmt::format("no Babel packet on UDP port {} among {}{}", port_,
                                 counted(frames_, "frame"), what_else()),
                     true});
  }
  const std::string snap = fmt::format("by a snap length of {}; capture with -s 0", snap_length_);
  note(snapped_packets_, "Babel packet", "read in part only, cut short " + snap, true);
  note(snapped_headers_, "frame", "skipped, cut off before the UDP payload " + snap, true);
  note(first_fragments_ - std::min(first_fragments_, reassembled_), "Babel packet",
       "skipped for lack of a fragment; a filter on the port lets only the first one through", true);
  note(beyond_max_links_, "Babel packet", fmt::format("skipped, past the limit of {} links", max_links),
       true);
  note(damaged_, "frame", "skipped, which the radio or the mirror marks as damaged", false);
  note(copies_, "frame",
       "skipped as copies: several interfaces, such as a bridge and its port, hold the same packets and "
       "count as one link",
       false);
  if (const auto alike = link_map_.lookalikes()) {
    notes.push_back({fmt::format(
        "{} and {} hold the same packets, as a bridge and its port do, so their results appear twice",
        links_[alike->first].name, links_[alike->second].name)});
  }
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
  if (std::ranges::any_of(links_, [](const Link& link) { return link.facts.merged; })) {
    notes.push_back(
        {"this kind of capture does not say which interface a frame is from, so all count as one link; "
         "tcpdump -i any -y LINUX_SLL2 keeps them apart"});
  }
  return notes;
}

}  // namespace babelspec::replay
