#include "conformance/diagnosis/storms.hpp"

namespace babelspec::diagnosis {
namespace {

// Whether this window has ten times what is due, `times` over.
bool exceeds(const Storms::Chatter& chatter, std::uint64_t times) {
  const Storms::Window& now = chatter.now;
  const std::uint64_t dumps = std::max<std::int64_t>(Storms::window / chatter.update_interval, 1);
  return now.packets >= times * std::max<std::uint64_t>(20, 10 * dumps) &&
         now.updates + now.requests >= times * 10 * dumps * std::max<std::uint64_t>(chatter.routes, 1);
}

}  // namespace

void Storms::observe(const monitor::Packet& packet, std::size_t new_routes) {
  std::uint64_t updates = 0;
  std::uint64_t requests = 0;
  babel::Interval interval;
  for (const babel::Tlv& tlv : packet.tlvs) {
    if (const auto* update = tlv.accepted<babel::Update>()) {
      ++updates;
      if (!update->is_retraction()) interval = update->interval;
    } else if (tlv.type == babel::TlvType::route_request || tlv.type == babel::TlvType::seqno_request) {
      ++requests;
    }
  }
  if (updates + requests == 0 || (speakers_.size() == max_speakers_ && !speakers_.contains(packet.speaker())))
    return;

  Chatter& chatter = speakers_[packet.speaker()];
  Window& now = chatter.now;
  const babel::Duration age = packet.time - now.start;
  if (now.packets == 0 || std::chrono::abs(age) >= window) {
    chatter.stormy_before = age < 2 * window && exceeds(chatter, 1);
    now = {.start = packet.time};
  }
  chatter.routes += new_routes;
  if (interval.centiseconds != 0) chatter.update_interval = interval.duration();
  ++now.packets;
  now.updates += updates;
  now.requests += requests;
  now.frames.add(packet.frame);
  // A network that converges is noisy too, but briefly.
  if (now.packets > chatter.worst.packets && exceeds(chatter, chatter.stormy_before ? 1 : 10))
    chatter.worst = now;
}

}  // namespace babelspec::diagnosis
