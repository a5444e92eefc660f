// Faults in sending and checking PCs and Indices (RFC 8967 and RFC 9467).

#include <set>

#include "conformance/certify/tests/faults/arrivals.hpp"

namespace babelspec::faults {
namespace {

// Both are about packets with the known Index.
void refuse_steps(Rig& rig, const std::function<bool(const Step&)>& test) {
  judge_steps(
      rig, [test](const Step& step) { return step.arrival.admitted && !(step.same_index() && test(step)); });
}

void admit_steps(Rig& rig, const std::function<bool(const Step&)>& test) {
  judge_steps(
      rig, [test](const Step& step) { return (step.same_index() && test(step)) || step.arrival.admitted; });
}

std::uint32_t swapped(std::uint32_t counter) { return __builtin_bswap32(counter); }

std::size_t pcs_in(const Arrival& it) {
  return std::ranges::count_if(it.tlvs,
                               [](const Tlv& tlv) { return tlv.accepted<PacketCounter>() != nullptr; });
}

// A router that has proved each Index, and keeps a 64-bit window as `shift` moves it.
void keep_window(Rig& rig, const std::function<std::uint64_t(std::uint64_t marks, std::uint32_t by)>& shift) {
  std::map<bool, std::pair<std::uint32_t, std::uint64_t>> windows;
  judge_steps(rig, [shift, windows](const Step& step) mutable {
    if (!step.same_index()) return step.arrival.admitted;
    auto& [top, marks] = windows[step.multicast()];
    if (step.counter > top) {
      marks = shift(marks, step.counter - std::exchange(top, step.counter)) | 1;
      return true;
    }
    const std::uint64_t mark = top - step.counter < 64 ? std::uint64_t{1} << (top - step.counter) : 0;
    return mark != 0 && (std::exchange(marks, marks | mark) & mark) == 0;
  });
}

}  // namespace

FAULT("draws the same Index and nonces at every start",
      "8967/3.1/no-pc-reused-after-restart 8967/3.1/no-pc-reused-after-kill 8967/4.3.1.1/nonces-differ "
      "8967/4.3.1.1/sent-nonces-fresh") {
  rig.wiring.steady_mac_random = true;
}

FAULT("sends its PC in little-endian order", "8967/4.2/one-counter 8967/4.2/sent-counters-increase") {
  rig.signed_out<PacketCounter>(
      [](auto& body, Item& item) { item.raw = pc(swapped(body.counter), body.index); });
}

FAULT("sends two PCs, a long Index and a MAC in the body",
      "8967/4.2/every-kind 8967/4.2/sent-one-pc 8967/6/sent-tlvs-in 8967/6.2/sent-index-fits") {
  rig.wiring.on_signed_out = [](Packet& packet) {
    if (packet.find<Ack>() == nullptr) return;
    packet.add(pc(1, Bytes(33)));
    packet.add(mac(Bytes(32)));
    packet.trailer.emplace();
  };
}

FAULT("takes a signed packet that has no PC",
      "8967/4.3/packet-without-pc 8967/4.3/pc-in-trailer 8967/4.3/hidden-pc 8967/4.3/short-pc "
      "8967/4.3.1.3/reply-needs-pc") {
  also_admit(rig, [](const Arrival& it) { return it.is_signed && pcs_in(it) == 0; });
}

FAULT("looks for the PC at the end of the body",
      "8967/4.3/pc-found-anywhere 8967/4.3.1.3/reply-accepts-its-packet") {
  refuse(rig, [](const Arrival& it) {
    return it.is_signed && it.tlvs.rbegin()[1].type != TlvType::packet_counter;
  });
}

FAULT("goes by the last PC of a packet", "8967/4.3/second-pc-") {
  rig.wiring.admits = [](const Arrival& it) { return it.admitted != (pcs_in(it) > 1); };
}

FAULT("accepts a PC that equals the stored one",
      "8967/4.3/multicast-replay 8967/4.3/unicast-replay 9467/3.1.1/ 9467/3.1/reply-raises- "
      "9467/3.1/overtaken-multicast-counts "
      "9467/3.1/overtaken-unicast-counts 9467/3.2/reply-clears-") {
  admit_steps(rig, [](const Step& step) { return step.counter == step.highest; });
}

FAULT("challenges the sender of an old PC", "8967/4.3/multicast-replay 8967/4.3/unicast-replay") {
  refuse(rig, [&rig](const Arrival& it) {
    if (!it.admitted && it.find<AckRequest>() != nullptr)
      rig.emit(it.interface, {{challenge_request(it.right_mac)}}, {}, it.datagram.source);
    return false;
  });
}

FAULT("drops only a copy of the last packet",
      "8967/4.3/older- 8967/4.3/replayed-update 9467/3/ 9467/3.2/late- 9467/3.2/window-near-zero 9467/3.3/") {
  admit_steps(rig, [](const Step& step) {
    return step.counter != step.highest && step.highest - step.counter < (1 << 21);
  });
}

FAULT("stores the PC of a packet that it drops", "8967/4.3/replay-does-not-turn") {
  admit_steps(rig, [last = std::uint32_t{0}](const Step& step) mutable {
    return std::exchange(last, step.counter) < step.counter;
  });
}

FAULT("compares PCs like seqnos", "8967/4.3/pc-does-not-wrap 8967/4.3/older-") {
  admit_steps(rig,
              [](const Step& step) { return static_cast<std::int32_t>(step.counter - step.highest) > 0; });
}

FAULT("compares PCs in little-endian order", "8967/4.3/pc-rises-across-octets") {
  refuse_steps(rig, [](const Step& step) {
    return step.highest >= 0xff && step.highest % 256 == 0xff &&
           swapped(step.counter) < swapped(step.highest);
  });
}

FAULT("compares PCs as signed numbers", "8967/4.3/pc-rises-across-the-sign 8967/4.3/pc-rises-by-leaps") {
  refuse_steps(rig, [](const Step& step) {
    return static_cast<std::int32_t>(step.counter) < static_cast<std::int32_t>(step.highest);
  });
}

FAULT("takes the first and the last PC for none",
      "8967/4.3/pc-rises-from-zero 8967/4.3/pc-rises-to-the-end") {
  judge_steps(rig, [](const Step& step) { return step.arrival.admitted && step.counter + 1 > 1; });
}

FAULT("keeps one PC for all neighbours with one Index", "8967/3.2/counters-kept") {
  judge_steps(rig, [highest = std::map<Bytes, std::uint32_t>()](const Step& step) mutable {
    std::uint32_t& stored = highest[step.index];
    return step.arrival.admitted &&
           std::exchange(stored, std::max(stored, step.counter)) < step.counter + 1000;
  });
}

FAULT("trusts an Index whoever has proved it", "8967/3.2/trust-") {
  judge_steps(rig, [proved = std::set<Bytes>()](const Step& step) mutable {
    if (step.arrival.admitted) proved.insert(step.index);
    return proved.contains(step.index);
  });
}

FAULT("accepts the packet that it challenges",
      "8967/4.3/first-packet- 8967/4.3/new-index- 8967/4.3/former-index") {
  judge_steps(rig, [](const Step& step) { return step.arrival.admitted || !step.same_index(); });
}

FAULT("takes an unknown Index for an empty one", "8967/4.3/first-packet-with-empty") {
  judge_steps(rig, [](const Step& step) {
    return step.arrival.admitted || (!step.known_index && step.index.empty());
  });
}

FAULT("compares Indices as far as the shorter goes",
      "8967/4.3/new-index-shorter 8967/4.3/new-index-longer 8967/4.3/new-index-emptied "
      "8967/4.3/new-index-filled") {
  judge_steps(rig, [](const Step& step) {
    if (step.arrival.admitted || !step.known_index || step.same_index()) return step.arrival.admitted;
    const auto [here, there] = std::ranges::mismatch(step.index, *step.known_index);
    return here == step.index.end() || there == step.known_index->end();
  });
}

FAULT("takes only an Index as long as its own", "8967/6.2/empty- 8967/6.2/shortest- 8967/6.2/longest-") {
  judge_steps(rig, [](const Step& step) { return step.arrival.admitted && step.index.size() == 8; });
}

FAULT("copies any Index into 32 octets", "8967/6.2/oversized-") {
  judge_steps(rig, [](const Step& step) {
    if (step.index.size() > 32) Rig::crash();
    return step.arrival.admitted;
  });
}

FAULT("keeps one PC for multicast and unicast",
      "9467/3.1/overtaken-multicast-accepted 9467/3.1/overtaken-unicast-accepted") {
  rig.wiring.mac = [](MacConfig& config) { config.split_counters = false; };
}

FAULT("keeps its PCs when a new Index is proved", "9467/3.1/reply-lowers-") {
  judge_steps(rig, [highest = std::uint32_t{0}](const Step& step) mutable {
    highest = std::max(highest, step.counter);
    return step.arrival.admitted && (!step.same_index() || highest - step.counter < (1 << 21));
  });
}

FAULT("has a window of 64", "9467/3.2/window-spans") {
  rig.wiring.mac = [](MacConfig& config) { config.window = 64; };
}

FAULT("clears its window whenever it moves", "9467/3.2/marks-move") {
  keep_window(rig, [](std::uint64_t, std::uint32_t) { return 0; });
}

FAULT("shifts its window by the distance modulo 64", "9467/3.2/window-moves-in-clean") {
  keep_window(rig, [](std::uint64_t marks, std::uint32_t by) { return by > 1000 ? 0 : marks << by % 64; });
}

FAULT("takes what lies below its window for unseen", "9467/3.2/below-window") {
  admit_steps(rig, [](const Step& step) { return step.counter + 128 < step.highest; });
}

}  // namespace babelspec::faults
