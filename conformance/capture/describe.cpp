#include "conformance/capture/describe.hpp"

#include "reference/wire/decoder.hpp"
#include "support/format.hpp"
#include "support/seconds.hpp"

namespace babelspec::capture {
namespace {

std::string short_interval(babel::Interval interval) {
  return fmt::format("{:g} s", interval.centiseconds / 100.0);
}

template <typename Body>
std::string subject_of(const Body& body) {
  if (!body.prefix) {
    return body.ae == babel::Ae::wildcard ? "wildcard" : fmt::format("AE {}", static_cast<int>(body.ae));
  }
  if (body.source_prefix) return fmt::format("{} from {}", *body.prefix, *body.source_prefix);
  return to_string(*body.prefix);
}

// What goes in brackets after the TLV's name.
struct Details {
  const babel::Tlv& tlv;

  std::string operator()(const babel::Opaque&) const {
    if (tlv.type == babel::TlvType::pad1) return {};
    return (!is_known(tlv.type) ? fmt::format("type {}, ", tlv.bytes[0]) : "") +
           fmt::format("{} octets", tlv.bytes.size());
  }
  std::string operator()(const babel::AckRequest& request) const {
    return fmt::format("opaque {}, within {}", request.opaque, short_interval(request.interval));
  }
  std::string operator()(const babel::Ack& ack) const { return fmt::format("opaque {}", ack.opaque); }
  std::string operator()(const babel::Hello& hello) const {
    return fmt::format("{}seqno {}, {}{}", hello.unicast ? "unicast, " : "", hello.seqno,
                       hello.scheduled() ? "interval " + short_interval(hello.interval) : "unscheduled",
                       hello.timestamp ? fmt::format(", timestamp {}", *hello.timestamp) : "");
  }
  std::string operator()(const babel::Ihu& ihu) const {
    return fmt::format(
        "{}rxcost {}{}", ihu.address ? fmt::format("{}, ", *ihu.address) : "", ihu.rxcost,
        ihu.echo ? fmt::format(", origin {}, receive {}", ihu.echo->origin, ihu.echo->receive) : "");
  }
  std::string operator()(const babel::RouterIdTlv& id) const { return to_string(id.router_id); }
  std::string operator()(const babel::NextHop& hop) const {
    return hop.address ? to_string(*hop.address) : fmt::format("AE {}", static_cast<int>(hop.ae));
  }
  std::string operator()(const babel::Update& update) const {
    if (update.is_retraction()) return subject_of(update) + ", retraction";
    return fmt::format("{}, metric {}, seqno {}{}", subject_of(update), update.metric, update.seqno,
                       update.router_id ? fmt::format(", router-id {}", *update.router_id) : "");
  }
  std::string operator()(const babel::RouteRequest& request) const { return subject_of(request); }
  std::string operator()(const babel::SeqnoRequest& request) const {
    return fmt::format("{}, seqno {}, router-id {}, hop count {}", subject_of(request), request.seqno,
                       request.router_id, request.hop_count);
  }
  std::string operator()(const babel::PacketCounter& pc) const { return std::to_string(pc.counter); }
  std::string operator()(const babel::Mac&) const { return {}; }
  std::string operator()(const babel::ChallengeRequest&) const { return {}; }
  std::string operator()(const babel::ChallengeReply&) const { return {}; }
};

}  // namespace

std::string describe(const babel::Tlv& tlv) {
  std::string text(to_string(tlv.type));
  if (const std::string details = std::visit(Details{tlv}, tlv.body); !details.empty()) {
    text += '(' + details + ')';
  }
  if (tlv.in_trailer) text += " in the trailer";
  if (tlv.ignored != babel::Ignored::no) text += fmt::format(" [{}]", tlv.ignored);
  return text;
}

std::string describe(const babel::Datagram& datagram, std::size_t max_tlvs) {
  babel::Decoder decoder(datagram.payload, datagram.source, babel::all_extensions);
  if (decoder.defect() != babel::HeaderDefect::none) {
    return fmt::format("a packet of {} octets [{}]", datagram.payload.size(), decoder.defect());
  }
  std::string text;
  std::size_t count = 0;
  while (const babel::Tlv* tlv = decoder.next()) {
    if (++count <= max_tlvs) text += (count == 1 ? "" : ", ") + describe(*tlv);
  }
  if (count > max_tlvs) text += fmt::format(" and {} more", count - max_tlvs);
  return count == 0 ? "an empty packet" : text;
}

std::string in_seconds(babel::Duration duration) { return fmt::format("{:.3f} s", seconds(duration)); }

}  // namespace babelspec::capture
