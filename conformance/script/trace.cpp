#include "conformance/script/trace.hpp"

#include "conformance/capture/describe.hpp"
#include "conformance/testbed/speaker.hpp"
#include "reference/wire/decoder.hpp"

namespace babelspec::script {

std::string to_string(const Heard& heard) {
  return fmt::format("frame {} at {}: {}", heard.number, capture::in_seconds(heard.time().time_since_epoch()),
                     capture::describe(heard.tlv));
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
  Decoder decoder(frame->payload, frame->datagram.source);
  while (const Tlv* tlv = decoder.next()) {
    if (tlv->ignored != Ignored::no && tlv->ignored != Ignored::zero_hop_count) continue;
    heard_.push_back({number, frame.get(), *tlv});
    if (const auto* hello = tlv->accepted<Hello>(); hello && hello->scheduled() && !hello->unicast) {
      hello_interval_ = hello->interval.duration();
    }
    if (const auto* update = tlv->accepted<Update>();
        update && !update->is_retraction() && update->interval != infinite_interval) {
      update_interval_ = update->interval.duration();
    }
  }
  return entries_.back();
}

}  // namespace babelspec::script
