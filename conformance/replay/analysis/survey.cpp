#include "conformance/replay/analysis/survey.hpp"

#include <algorithm>
#include <filesystem>
#include <unordered_map>

#include "conformance/monitor/packet.hpp"
#include "support/error.hpp"

namespace babelspec::replay {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t max_marks = 1 << 18;  // Shared among the files.
constexpr std::uint64_t max_frames = 2'000'000;
// Less is left alone, so that frames are numbered as by mergecap.
constexpr babel::Duration least_shift = 20ms;

// A packet with a Hello, whose seqno makes it unlike its sender's other packets.
struct Mark {
  std::uint64_t fingerprint = 0;
  babel::Instant time;
  babel::Address source;
  bool unique = false;  // A timestamp makes it unlike those of the sender's next life too.
  const capture::Tap* tap = nullptr;
};

struct Glance {
  capture::Merger::File file;
  std::map<capture::Tap, bool> taps;
  std::vector<Mark> marks;
};

void glance_at(Glance& glance, std::uint16_t port, std::size_t room) {
  capture::FileInput input(glance.file.path, [](std::uint64_t) {});
  std::optional<capture::Reader> reader;
  try {
    reader.emplace(input);
  } catch (const Error& error) {
    throw Error("cannot read {}: {}", glance.file.path, error.what());
  }
  monitor::Packet packet;
  while (const capture::Frame* frame = reader->next()) {
    if (frame->number == 1) glance.file.start = frame->time;
    if (frame->number > max_frames || glance.marks.size() == room) break;
    const capture::Interface& interface = reader->interfaces()[frame->interface];
    const capture::ParsedFrame parsed = capture::parse_frame(interface.type, frame->bytes);
    if (parsed.content != capture::Content::udp ||
        !monitor::is_meant_as_babel(parsed.datagram, parsed.missing, port))
      continue;
    packet.read({.datagram = parsed.datagram, .missing = parsed.missing});
    if (std::ranges::find(packet.tlvs, babel::TlvType::hello, &babel::Tlv::type) == packet.tlvs.end())
      continue;
    glance.marks.push_back({capture::fingerprint(parsed.datagram), frame->time, parsed.datagram.source,
                            packet.transmit_timestamp().has_value(),
                            &glance.taps.try_emplace({0, interface.index, parsed.segment}).first->first});
  }
}

// The packets that a tap has in common with one of an earlier file.
struct Match {
  const Glance* earlier = nullptr;
  std::map<babel::Address, std::vector<babel::Duration>> leads;  // Of the earlier file's clock, by sender.
  std::size_t count = 0;
  bool unique = false;

  // A sender's packets are early at its own end and late at the other, so the middle is the clocks' offset.
  babel::Duration offset() {
    std::vector<babel::Duration> medians;
    for (auto& [source, each] : leads) {
      std::ranges::sort(each);
      medians.push_back(each[each.size() / 2]);
    }
    const auto [low, high] = std::ranges::minmax(medians);
    return (low + high) / 2;
  }
  // A router that restarts may repeat its first Hellos to the octet, in a later file.
  bool convinces(const Glance& later) const {
    return count >= 3 && (unique || leads.size() > 1 || later.file.start < earlier->marks.back().time);
  }
};

}  // namespace

Survey survey(const std::vector<std::string>& paths, std::uint16_t port) {
  Survey result;
  std::vector<Glance> glances(paths.size());
  for (std::size_t i = 0; i < paths.size(); ++i) {
    std::error_code error;
    if (paths[i] == "-" || std::filesystem::is_other(paths[i], error))
      throw Error("{} is a pipe, which can only be read alone; save it as a file", paths[i]);
    glances[i].file.path = paths[i];
    glance_at(glances[i], port, max_marks / paths.size());
    result.bytes += std::filesystem::file_size(paths[i], error);
  }
  // The first file that was named keeps its clock, as far as the others can be set by it.
  std::unordered_map<std::uint64_t, std::pair<const Glance*, const Mark*>> seen;
  for (Glance& glance : glances) {
    std::map<std::pair<FileTap, FileTap>, Match> matches;
    for (const Mark& mark : glance.marks) {
      const auto [earlier, twin] = seen.try_emplace(mark.fingerprint, &glance, &mark).first->second;
      if (earlier == &glance) continue;
      Match& match = matches[{{glance.file.path, *mark.tap}, {earlier->file.path, *twin->tap}}];
      match.earlier = earlier;
      match.leads[mark.source].push_back(twin->time + earlier->file.shift - mark.time);
      match.unique |= mark.unique;
      ++match.count;
    }
    Match* best = nullptr;
    for (auto& [taps, match] : matches) {
      if (!match.convinces(glance)) continue;
      result.same_links.insert(taps);
      if (best == nullptr || match.count > best->count) best = &match;
    }
    if (best != nullptr && std::chrono::abs(best->offset()) >= least_shift)
      glance.file.shift = best->offset();
    result.files.push_back(glance.file);
    result.files.back().start += glance.file.shift;
  }
  return result;
}

}  // namespace babelspec::replay
