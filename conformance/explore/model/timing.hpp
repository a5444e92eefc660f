#pragma once

// The margins that the model allows. All follow from the intervals that the target announces.

#include "conformance/explore/model/record.hpp"

namespace babelspec::explore {

struct Timing {
  Duration hello = 4s;
  Duration ihu = 12s;
  Duration update = 16s;

  // What a router sends may have been decided this long before.
  Duration lag() const { return hello * 5 / 4 + 1s; }
  // Enough for any reaction.
  Duration patience() const { return std::max<Duration>(3 * hello, 4s); }
  // Enough for every selected route to be advertised again.
  Duration cycle() const { return update * 3 / 2 + patience(); }
  Duration ihu_cycle() const { return std::max(4 * patience(), 2 * ihu); }

  // RFC 8966 holds routes and IHUs for "a small multiple" of their Interval, and a router may sweep its
  // tables only now and then.
  static Duration longest_hold(Interval interval) { return 10 * interval.duration() + 1min; }
  // By then a history of 16 Hellos is empty (appendix A.1).
  static Duration longest_silence(Interval interval) { return 17 * interval.duration() + 1min; }
  // A source is kept for minutes (section 3.2.5).
  static constexpr Duration shortest_source_life = 1min;

  // Takes the Intervals of the target's TLVs, one by one. The longest of each kind counts.
  void note(const Tlv& tlv) {
    if (const auto* body = std::get_if<Hello>(&tlv.body); body && body->scheduled() && !body->unicast)
      raise(hello, body->interval, hello_known_);
    if (const auto* body = std::get_if<Ihu>(&tlv.body)) raise(ihu, body->interval, ihu_known_);
    const auto* body = std::get_if<Update>(&tlv.body);
    if (body && !body->is_retraction() && body->interval != infinite_interval)
      raise(update, body->interval, update_known_);
    if (!update_known_) update = std::max(update, 4 * hello);
  }

 private:
  static void raise(Duration& longest, Interval interval, bool& known) {
    longest = known ? std::max(longest, interval.duration()) : interval.duration();
    known = true;
  }

  bool hello_known_ = false;
  bool ihu_known_ = false;
  bool update_known_ = false;
};

}  // namespace babelspec::explore
