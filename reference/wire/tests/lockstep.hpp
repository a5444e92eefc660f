#pragma once

// Holds the quick reader of Updates against the decoder.

#include <tuple>

#include "reference/wire/advertisement.hpp"

namespace babel::test {

inline bool same(const Advertisement& a, const Advertisement& b) {
  return std::tie(a.prefix, a.interval, a.seqno, a.metric) ==
             std::tie(b.prefix, b.interval, b.seqno, b.metric) &&
         (!a.metric.finite() || (a.router_id == b.router_id && *a.next_hop == *b.next_hop));
}

// As far as the parser state bears on them.
inline bool same(const Tlv& a, const Tlv& b) {
  if (a.offset != b.offset || a.ignored != b.ignored) return false;
  const auto state = [](const Update& update) {
    return std::tie(update.prefix, update.router_id, update.next_hop);
  };
  const auto* update = std::get_if<Update>(&a.body);
  return update == nullptr || state(*update) == state(std::get<Update>(b.body));
}

// Reads a packet once as the router does, and once with the decoder alone. If they agree, returns how many
// Updates the quick reader took.
inline std::optional<std::size_t> read_in_lockstep(ByteView packet, const Address& source,
                                                   std::size_t batch_size) {
  Decoder quick(packet, source);
  Decoder plain(packet, source);
  const auto next = [](Decoder& decoder) {
    const Tlv* tlv = decoder.next();
    while (tlv != nullptr && tlv->accepted<RouterIdTlv>() != nullptr) tlv = decoder.next();
    return tlv;
  };
  std::vector<Advertisement> room(batch_size);
  for (std::size_t taken = 0;;) {
    const auto run = detail::AdvertisementReader::read(quick, room);
    for (const Advertisement& advertisement : run) {
      const Tlv* tlv = next(plain);
      const Update* update = tlv != nullptr ? tlv->accepted<Update>() : nullptr;
      if (update == nullptr || !update->prefix || !same(Advertisement::of(*update), advertisement))
        return std::nullopt;
    }
    taken += run.size();
    if (!run.empty()) continue;

    const Tlv* tlv = next(quick);
    const Tlv* expected = next(plain);
    if (tlv == nullptr && expected == nullptr) return taken;
    if (tlv == nullptr || expected == nullptr || !same(*tlv, *expected)) return std::nullopt;
  }
}

}  // namespace babel::test
