#pragma once

#include "reference/wire/decoder.hpp"

namespace babel {

// What an accepted Update says of one prefix. A retraction's router-id and next hop mean nothing.
struct Advertisement {
  Prefix prefix;
  Interval interval;
  Seqno seqno;
  Metric metric;
  RouterId router_id;
  const Address* next_hop = nullptr;  // Within the decoder, so valid until that is used again.

  // `update` has a prefix.
  static Advertisement of(const Update& update) {
    return {*update.prefix,
            update.interval,
            update.seqno,
            update.metric,
            update.router_id.value_or(RouterId{}),
            update.next_hop ? &*update.next_hop : nullptr};
  }
};

namespace detail {

// Nearly all of a router's input is Router-Id and Update TLVs with nothing unusual about them. This reads
// those in a third of the time that Decoder::next() takes, and leaves all else, and every fault, to that.
class AdvertisementReader {
 public:
  // Reads on from where `decoder` is, and returns the part of `room` that it filled.
  static std::span<Advertisement> read(Decoder& decoder, std::span<Advertisement> room);
};

}  // namespace detail
}  // namespace babel
