#include "conformance/script/trace.hpp"

#include "conformance/capture/describe.hpp"
#include "conformance/testbed/speaker.hpp"
#include "reference/wire/decoder.hpp"

namespace babelspec::script {

std::string to_string(const Heard& heard) {
  const Datagram& datagram = heard.frame->datagram;
  const bool usual_ports = datagram.source_port == babel_port && datagram.destination_port == babel_port;
  return fmt::format(
      "frame {} at {}, {} on {}{}: {}{}", heard.number, capture::in_seconds(heard.time().time_since_epoch()),
      datagram.destination.is_multicast() ? "by multicast" : "to " + to_string(datagram.destination),
      heard.frame->from->link->name,
      usual_ports ? ""
                  : fmt::format(", from port {} to port {}", datagram.source_port, datagram.destination_port),
      capture::describe_exactly(heard.tlv),
      heard.asked_in == 0 ? "" : fmt::format(", after the script asked for it in frame {}", heard.asked_in));
}

void Trace::note_poll(const Prefix& prefix) {
  polls_[{entries_.back().frame->from->link, prefix}] = entries_.back().number;
}

Duration Trace::longest(const ByLink& intervals, Duration otherwise) {
  return intervals.empty() ? otherwise
                           : std::ranges::max_element(intervals, {}, &ByLink::value_type::second)->second;
}

const Trace::Entry& Trace::add(const Network::FramePtr& frame, bool from_target) {
  const bool whole = frame->payload.size() <= max_packet_size(Family::ipv6, frame->from->link->mtu);
  const std::size_t pieces = whole && frame->as_captured.size() <= 1 ? 1 : frame->ethernet().size();
  const std::uint64_t number = (entries_.empty() ? 0 : entries_.back().number) + pieces;
  entries_.push_back({number, frame, from_target});
  if (!from_target) return entries_.back();

  target_octets_ += frame->payload.size();
  if (++target_frames_ > max_frames || heard_.size() > max_tlvs || target_octets_ > max_octets) {
    throw TargetFailure("flooded its links: {} packets with {} TLVs in {}", target_frames_, heard_.size(),
                        capture::in_seconds(frame->time.time_since_epoch()));
  }
  Decoder decoder(frame->payload, frame->datagram.source, all_extensions);
  while (const Tlv* tlv = decoder.next()) {
    if (tlv->ignored != Ignored::no && tlv->ignored != Ignored::zero_hop_count) continue;
    if (tlv->type == TlvType::mac) continue;
    heard_.push_back({number, frame.get(), *tlv});
    if (const auto* update = tlv->accepted<Update>(); update && update->prefix && !polls_.empty()) {
      if (const auto poll = polls_.extract({frame->from->link, *update->prefix}))
        heard_.back().asked_in = poll.mapped();
    }
    if (const auto* hello = tlv->accepted<Hello>(); hello && hello->scheduled() && !hello->unicast) {
      hello_intervals_[frame->from->link] = hello->interval.duration();
    }
    if (const auto* ihu = tlv->accepted<Ihu>()) ihu_intervals_[frame->from->link] = ihu->interval.duration();
    if (const auto* update = tlv->accepted<Update>();
        update && !update->is_retraction() && update->interval != infinite_interval) {
      update_intervals_[frame->from->link] = update->interval.duration();
    }
  }
  return entries_.back();
}

}  // namespace babelspec::script
