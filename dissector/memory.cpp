#include "dissector/memory.hpp"

#include <algorithm>
#include <deque>
#include <limits>
#include <map>
#include <set>

#include "conformance/capture/link_map.hpp"
#include "conformance/monitor/monitor.hpp"
#include "dissector/diagnoses.hpp"
#include "dissector/preferences.hpp"

namespace babelspec::dissector {
namespace {

// Only packets with something to remember have one.
struct Remembered {
  std::uint64_t key = 0;
  std::span<const monitor::Reading> readings;
};

using KeptSigning = std::pair<std::uint64_t, Signing>;

babel::Duration duration_of(const nstime_t& time) {
  return std::chrono::seconds(std::clamp<std::int64_t>(time.secs, 0, std::int64_t{1} << 38)) +
         babel::Duration(time.nsecs / 1000);
}

class Memory {
 public:
  Memory() {
    constexpr int link_types = 300;
    for (int number = 0; number < link_types; ++number) {
      const auto type = static_cast<capture::LinkType>(number);
      if (is_supported(type)) link_types_.try_emplace(wtap_pcap_encap_to_wtap_encap(number), type);
    }
  }

  Insight learn(packet_info* pinfo, babel::ByteView payload, std::size_t missing);
  Insight recall(const packet_info* pinfo) const;
  void end_first_pass() { diagnoses_.conclude(); }

 private:
  static constexpr std::size_t max_links = 65536;
  static constexpr std::size_t unlimited = std::numeric_limits<std::size_t>::max();

  // A frame may hold several Babel packets, in a tunnel or an aggregate.
  static std::uint64_t key_of(const packet_info* pinfo) {
    return std::uint64_t{pinfo->num} << 8 | pinfo->curr_layer_num;
  }
  std::optional<monitor::Sighting> sighting_of(packet_info* pinfo, babel::ByteView payload,
                                               std::size_t missing);
  void forget_dropped_frame(const packet_info* pinfo);
  const Signing* keep(std::uint64_t key, Signing signing);

  const std::vector<babel::MacKey> keys_ = preferred_keys();
  std::map<int, capture::LinkType> link_types_;
  capture::LinkMap links_{max_links};
  monitor::LinkId links_described_ = 0;
  monitor::Monitor monitor_{{.max_findings = unlimited, .max_findings_each = unlimited}};
  monitor::RttTracker tracker_;
  monitor::Packet packet_;
  Diagnoses diagnoses_;
  std::set<std::uint64_t> damaged_;
  // The first pass is in order, so these stay sorted by appending, or nearly so.
  std::deque<Remembered> packets_;
  std::deque<KeptSigning> signings_;
  std::vector<EchoLink> echoes_;
  std::map<std::uint64_t, std::vector<monitor::Finding>> findings_;
  std::uint32_t last_number_ = 0;
  std::int64_t last_offset_ = 0;
  std::uint64_t dropped_frames_ = 0;
};

std::optional<Memory> memory;

// The frame is parsed again, the way replay does it, so that both keep the same links apart and skip the same
// frames.
std::optional<monitor::Sighting> Memory::sighting_of(packet_info* pinfo, babel::ByteView payload,
                                                     std::size_t missing) {
  const wtap_rec& record = *pinfo->rec;
  const wtap_packet_header& header = record.rec_header.packet_header;
  const bool is_packet = record.rec_type == REC_TYPE_PACKET;
  const auto type = is_packet ? link_types_.find(header.pkt_encap) : link_types_.end();
  capture::ParsedFrame frame;
  if (type != link_types_.end() && pinfo->data_src != nullptr) {
    tvbuff_t* whole = get_data_source_tvb(static_cast<const data_source*>(pinfo->data_src->data));
    frame = capture::parse_frame(type->second, {tvb_get_ptr(whole, 0, -1), tvb_captured_length(whole)});
  }
  if (frame.content == capture::Content::damaged) {
    damaged_.insert(key_of(pinfo));
    return std::nullopt;
  }
  // Wireshark sees through more encapsulations, in which links cannot be told apart here.
  const babel::Address source = address_of(pinfo->net_src);
  const bool understood = frame.content != capture::Content::other && frame.datagram.source == source;
  const bool merged = understood ? type->second == capture::LinkType::linux_cooked : !frame.overheard;
  frame.datagram.payload = payload;

  const babel::Instant time(duration_of(pinfo->abs_ts));
  const bool has_interface = is_packet && (record.presence_flags & WTAP_HAS_INTERFACE_ID) != 0;
  const unsigned section = (record.presence_flags & WTAP_HAS_SECTION_NUMBER) != 0 ? record.section_number : 0;
  const auto placed =
      links_.place({0, has_interface ? header.interface_id : 0, frame.segment},
                   {section, is_packet ? static_cast<std::size_t>(header.pkt_encap) : 0}, frame, time);
  if (!placed || placed->copy) return std::nullopt;
  const monitor::LinkId link = placed->link;
  if (merged || link == links_described_) {
    monitor_.describe_link(link, {.merged = merged});
    diagnoses_.describe_link(link, {merged, frame.overheard});
    links_described_ = std::max(links_described_, link + 1);
  }

  // After Decode As, the port that was chosen is the Babel port.
  const auto port = [&](guint32 number) {
    return static_cast<std::uint16_t>(number == pinfo->match_uint ? babel::babel_port : number);
  };
  return monitor::Sighting{pinfo->num + dropped_frames_,
                           time,
                           link,
                           {source, address_of(pinfo->net_dst), port(pinfo->srcport), port(pinfo->destport),
                            understood ? frame.datagram.hop_limit : std::uint8_t{1}, payload},
                           missing};
}

// A frame that a read filter drops leaves its number to the next one.
void Memory::forget_dropped_frame(const packet_info* pinfo) {
  if (pinfo->num == last_number_ && pinfo->fd->file_off != last_offset_) {
    ++dropped_frames_;
    const std::uint64_t first_key = std::uint64_t{pinfo->num} << 8;
    while (!packets_.empty() && packets_.back().key >= first_key) packets_.pop_back();
    while (!signings_.empty() && signings_.back().first >= first_key) signings_.pop_back();
    findings_.erase(findings_.lower_bound(first_key), findings_.end());
    damaged_.erase(damaged_.lower_bound(first_key), damaged_.end());
    diagnoses_.forget_from(first_key);
  }
  last_number_ = pinfo->num;
  last_offset_ = pinfo->fd->file_off;
}

const Signing* Memory::keep(std::uint64_t key, Signing signing) {
  const diagnosis::Succession& succession = signing.succession;
  if (succession.counter_offset == 0 && succession.reply_offset == 0 && signing.verification.macs.empty())
    return nullptr;
  if (const std::uint64_t frame = succession.challenge_frame) {
    const auto request = std::ranges::lower_bound(signings_, frame << 8, {}, &KeptSigning::first);
    if (request != signings_.end() && request->first >> 8 == frame && request->second.answered_in == 0)
      request->second.answered_in = key >> 8;
  }
  return &signings_.emplace_back(key, std::move(signing)).second;
}

Insight Memory::learn(packet_info* pinfo, babel::ByteView payload, std::size_t missing) {
  forget_dropped_frame(pinfo);
  const auto sighting = sighting_of(pinfo, payload, missing);
  if (!sighting) return {.damaged = damaged_.contains(key_of(pinfo))};
  packet_.read(*sighting);
  if (!monitor::is_meant_as_babel(packet_.datagram, missing, babel::babel_port)) return {};
  monitor_.observe(packet_);
  Insight insight{.readings = tracker_.observe(packet_), .renumbered = dropped_frames_ != 0};
  if (!monitor_.findings().empty()) insight.findings = findings_[key_of(pinfo)] = monitor_.take_findings();
  babel::Datagram as_sent = packet_.datagram;
  as_sent.source_port = static_cast<std::uint16_t>(pinfo->srcport);
  as_sent.destination_port = static_cast<std::uint16_t>(pinfo->destport);
  diagnosis::Verification verification = diagnosis::verify(packet_, as_sent, keys_);
  const diagnosis::Succession succession = diagnoses_.observe(
      key_of(pinfo), packet_, insight.readings, verification, packet_.time - duration_of(pinfo->rel_ts));
  insight.signing = keep(key_of(pinfo), {succession, std::move(verification)});
  insight.diagnoses = diagnoses_.at(key_of(pinfo));
  if (insight.readings.empty()) return insight;

  static_assert(std::is_trivially_copyable_v<monitor::Reading>);
  const void* copy = wmem_memdup(wmem_file_scope(), insight.readings.data(), insight.readings.size_bytes());
  packets_.push_back({key_of(pinfo), {static_cast<const monitor::Reading*>(copy), insight.readings.size()}});
  for (const monitor::Reading& reading : insight.readings) {
    const EchoLink link{static_cast<std::uint32_t>(reading.hello_frame), pinfo->num};
    if (link.hello == 0) continue;
    const auto place = std::ranges::upper_bound(echoes_, link.hello, {}, &EchoLink::hello);
    if (place == echoes_.begin() || *std::prev(place) != link) echoes_.insert(place, link);
  }
  return insight;
}

Insight Memory::recall(const packet_info* pinfo) const {
  Insight insight{.diagnoses = diagnoses_.at(key_of(pinfo)),
                  .damaged = damaged_.contains(key_of(pinfo)),
                  .echoes = std::ranges::equal_range(echoes_, pinfo->num, {}, &EchoLink::hello),
                  .renumbered = dropped_frames_ != 0};
  const auto packet = std::ranges::lower_bound(packets_, key_of(pinfo), {}, &Remembered::key);
  if (packet != packets_.end() && packet->key == key_of(pinfo)) insight.readings = packet->readings;
  const auto signing = std::ranges::lower_bound(signings_, key_of(pinfo), {}, &KeptSigning::first);
  if (signing != signings_.end() && signing->first == key_of(pinfo)) insight.signing = &signing->second;
  if (const auto found = findings_.find(key_of(pinfo)); found != findings_.end())
    insight.findings = found->second;
  return insight;
}

}  // namespace

void open_memory() { memory.emplace(); }

void end_first_pass() {
  if (memory) memory->end_first_pass();
}

void close_memory() { memory.reset(); }

Insight insight_into(packet_info* pinfo, babel::ByteView payload, std::size_t missing) {
  const bool over_ip = pinfo->net_src.type == AT_IPv6 || pinfo->net_src.type == AT_IPv4;
  // An ICMP error quotes a packet that has been seen already.
  if (!memory || !over_ip || pinfo->flags.in_error_pkt) return {};
  return PINFO_FD_VISITED(pinfo) ? memory->recall(pinfo) : memory->learn(pinfo, payload, missing);
}

babel::Address address_of(const address& network_address) {
  if (network_address.type != AT_IPv6 && network_address.type != AT_IPv4) return {};
  return babel::Address::from(network_address.type == AT_IPv4 ? babel::Family::ipv4 : babel::Family::ipv6,
                              {static_cast<const std::uint8_t*>(network_address.data),
                               static_cast<std::size_t>(network_address.len)});
}

}  // namespace babelspec::dissector
