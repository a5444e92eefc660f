#include "dissector/memory.hpp"

#include <limits>
#include <map>
#include <unordered_map>

#include "conformance/capture/frame.hpp"
#include "conformance/monitor/monitor.hpp"

namespace babelspec::dissector {
namespace {

struct Remembered {
  std::vector<monitor::Reading> readings;
  std::vector<monitor::Finding> findings;
};

class Memory {
 public:
  Memory() {
    constexpr int link_types = 300;
    for (int number = 0; number < link_types; ++number) {
      const auto type = static_cast<capture::LinkType>(number);
      if (is_supported(type)) link_types_.try_emplace(wtap_pcap_encap_to_wtap_encap(number), type);
    }
  }

  void learn(packet_info* pinfo, babel::ByteView payload, std::size_t missing);
  Insight recall(const packet_info* pinfo) const;

 private:
  using LinkKey = std::tuple<unsigned, std::uint32_t, capture::Segment>;
  static constexpr std::size_t unlimited = std::numeric_limits<std::size_t>::max();

  // A frame may hold several Babel packets, in a tunnel or an aggregate.
  static std::uint64_t key_of(const packet_info* pinfo) {
    return std::uint64_t{pinfo->num} << 8 | pinfo->curr_layer_num;
  }
  monitor::Sighting sighting_of(packet_info* pinfo, babel::ByteView payload, std::size_t missing);

  std::map<int, capture::LinkType> link_types_;
  std::map<LinkKey, monitor::LinkId> links_;
  monitor::Monitor monitor_{{.max_findings = unlimited, .max_findings_each = unlimited}};
  monitor::RttTracker tracker_;
  monitor::Packet packet_;
  std::unordered_map<std::uint64_t, Remembered> packets_;
  std::unordered_map<std::uint64_t, std::vector<std::uint32_t>> echoed_in_;
};

std::optional<Memory> memory;

// The frame is parsed again, the way replay does it, so that both keep the same links apart.
monitor::Sighting Memory::sighting_of(packet_info* pinfo, babel::ByteView payload, std::size_t missing) {
  const wtap_rec& record = *pinfo->rec;
  const wtap_packet_header& header = record.rec_header.packet_header;
  const bool is_packet = record.rec_type == REC_TYPE_PACKET;
  const auto type = is_packet ? link_types_.find(header.pkt_encap) : link_types_.end();
  capture::ParsedFrame frame;
  if (type != link_types_.end() && pinfo->data_src != nullptr) {
    tvbuff_t* whole = get_data_source_tvb(static_cast<const data_source*>(pinfo->data_src->data));
    frame = capture::parse_frame(type->second, {tvb_get_ptr(whole, 0, -1), tvb_captured_length(whole)});
  }
  const LinkKey key{
      (record.presence_flags & WTAP_HAS_SECTION_NUMBER) != 0 ? record.section_number : 0,
      is_packet && (record.presence_flags & WTAP_HAS_INTERFACE_ID) != 0 ? header.interface_id : 0,
      frame.segment};
  const auto [link, is_new] = links_.try_emplace(key, static_cast<monitor::LinkId>(links_.size()));
  // Wireshark sees through more encapsulations, in which links cannot be told apart here.
  const babel::Address source = address_of(pinfo->net_src);
  const bool understood = frame.content != capture::Content::other && frame.datagram.source == source;
  if (!understood || (is_new && type->second == capture::LinkType::linux_cooked)) {
    monitor_.describe_link(link->second, {.merged = true});
  }

  // After Decode As, the port that was chosen is the Babel port.
  const auto port = [&](guint32 number) {
    return static_cast<std::uint16_t>(number == pinfo->match_uint ? babel::babel_port : number);
  };
  const babel::Duration time =
      std::chrono::seconds(std::clamp<std::int64_t>(pinfo->abs_ts.secs, 0, std::int64_t{1} << 38)) +
      babel::Duration(pinfo->abs_ts.nsecs / 1000);
  return {pinfo->num,
          babel::Instant(time),
          link->second,
          {source, address_of(pinfo->net_dst), port(pinfo->srcport), port(pinfo->destport),
           understood ? frame.datagram.hop_limit : std::uint8_t{1}, payload},
          missing};
}

void Memory::learn(packet_info* pinfo, babel::ByteView payload, std::size_t missing) {
  packet_.read(sighting_of(pinfo, payload, missing));
  if (!monitor::is_meant_as_babel(packet_.datagram, missing, babel::babel_port)) return;
  monitor_.observe(packet_);
  const auto readings = tracker_.observe(packet_);
  if (readings.empty() && monitor_.findings().empty()) return;
  packets_[key_of(pinfo)] = {{readings.begin(), readings.end()}, monitor_.take_findings()};
  for (const monitor::Reading& reading : readings) {
    if (reading.hello_frame == 0) continue;
    std::vector<std::uint32_t>& frames = echoed_in_[reading.hello_frame];
    constexpr std::size_t max_shown = 1000;
    if (frames.size() < max_shown && (frames.empty() || frames.back() != pinfo->num))
      frames.push_back(pinfo->num);
  }
}

Insight Memory::recall(const packet_info* pinfo) const {
  Insight insight;
  if (const auto packet = packets_.find(key_of(pinfo)); packet != packets_.end()) {
    insight = {packet->second.readings, packet->second.findings};
  }
  if (const auto echoes = echoed_in_.find(pinfo->num); echoes != echoed_in_.end())
    insight.echoed_in = echoes->second;
  return insight;
}

}  // namespace

void open_memory() { memory.emplace(); }

void close_memory() { memory.reset(); }

Insight insight_into(packet_info* pinfo, babel::ByteView payload, std::size_t missing) {
  const bool over_ip = pinfo->net_src.type == AT_IPv6 || pinfo->net_src.type == AT_IPv4;
  // An ICMP error quotes a packet that has been seen already.
  if (!memory || !over_ip || pinfo->flags.in_error_pkt) return {};
  if (!PINFO_FD_VISITED(pinfo)) memory->learn(pinfo, payload, missing);
  return memory->recall(pinfo);
}

babel::Address address_of(const address& network_address) {
  if (network_address.type != AT_IPv6 && network_address.type != AT_IPv4) return {};
  return babel::Address::from(network_address.type == AT_IPv4 ? babel::Family::ipv4 : babel::Family::ipv6,
                              {static_cast<const std::uint8_t*>(network_address.data),
                               static_cast<std::size_t>(network_address.len)});
}

}  // namespace babelspec::dissector
