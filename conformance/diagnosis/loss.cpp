// A gap in the seqnos may be the capture's, and a packet in the capture may be lost further on. So loss is
// the network's only if the receiver shows it.

#include "conformance/diagnosis/inquiry.hpp"

namespace babelspec::diagnosis {
namespace {

constexpr std::size_t always_carried = 1232;  // By an IPv6 link of the least MTU.
constexpr std::string_view check_medium =
    "the cable, radio or tunnel, and any limit on multicast, in this direction";

std::uint64_t percent(std::uint64_t part, std::uint64_t whole) { return (100 * part + whole / 2) / whole; }

// What the receiver's IHUs show of loss, to follow its address; empty if nothing.
std::string reaction(const Direction& direction) {
  if (direction.outages.count != 0)
    return fmt::format("declared the link down {}", counted(direction.outages.count, "time"));
  if (direction.state() == State::down && direction.ihus != 0) return "advertises an infinite rxcost";
  if (direction.rxcost_rises != 0)
    return fmt::format("raised its rxcost {}, from a best of {}", counted(direction.rxcost_rises, "time"),
                       direction.lowest_rxcost);
  if (direction.echoes.stale != 0) return "echoes old timestamps, so it missed them too";
  return {};
}

std::optional<Diagnosis> only_large_lost(const Adjacency& adjacency, const Fates& fates,
                                         std::string_view how_known) {
  const Fates::Losses large = fates.lost(std::max<std::size_t>(fates.largest_arrived(), 400));
  const std::uint64_t others = fates.lost().count - large.count;
  if (large.count < 3 || fates.arrived() < 3 || others * 5 > fates.arrived()) return std::nullopt;
  return about(adjacency, Kind::large_packet_loss, large.frames.list(),
               fmt::format("Only large packets are lost from {} to {}: {} of {} octets or more {}, while "
                           "those of up to {} arrive.",
                           adjacency.from.address(), adjacency.to.address(), large.count, large.smallest,
                           how_known, fates.largest_arrived()),
               std::string(check_mtu));
}

std::optional<Diagnosis> loss_between_captures(const Adjacency& adjacency, const Fates& fates) {
  if (auto large = only_large_lost(adjacency, fates, "never arrived")) return large;
  const Fates::Losses lost = fates.lost();
  const std::uint64_t sent = lost.count + fates.arrived();
  if (lost.count < 3 || lost.count * 20 < sent || fates.arrived() == 0) return std::nullopt;
  // The receiver's capture may itself have dropped them.
  if (adjacency.forth.echoes.count >= 8 && reaction(adjacency.forth).empty() &&
      adjacency.forth.echoes.lost.count == 0 && lost.count * 5 > sent)
    return std::nullopt;
  return about(adjacency, Kind::hello_loss, lost.frames.list(),
               fmt::format("{} of the {} packets that {} sent ({}%) never arrived at {}.", lost.count, sent,
                           adjacency.from.address(), percent(lost.count, sent), adjacency.to.address()),
               std::string(check_medium));
}

std::optional<Diagnosis> routes_starved(const Adjacency& adjacency, const MissedUpdates* missed) {
  const auto& [pair, from, to, forth, back] = adjacency;
  if (missed == nullptr || back.outages.count != 0 || forth.echoes.fates.largest_arrived() > large_packet)
    return std::nullopt;
  if (missed->in_large_packets.count >= 3) {
    return about(adjacency, Kind::large_packet_loss, missed->in_large_packets.frames.list(),
                 fmt::format("Large packets seem to be lost from {} to {}, which hears the Hellos but asked "
                             "for {} that had just been sent in packets of over {} octets.",
                             from.address(), to.address(), counted(missed->in_large_packets.count, "route"),
                             large_packet),
                 std::string(check_mtu));
  }
  if (missed->among_others.count < 3 || from.largest_packet > always_carried) return std::nullopt;
  return about(adjacency, Kind::large_packet_loss, missed->among_others.frames.list(),
               fmt::format("Large packets seem to be lost from {} to {}: only part of each round of Updates "
                           "comes, in packets of up to {} octets, and {} had to be asked for.",
                           from.address(), to.address(), from.largest_packet,
                           counted(missed->among_others.count, "route")),
               std::string(check_mtu));
}

// A table that fills several packets loses all but the last, and with them the Hello that went first.
std::optional<Diagnosis> heads_of_dumps_lost(const Adjacency& adjacency) {
  const HelloLog& hellos = adjacency.hellos();
  const Member& from = adjacency.from;
  const std::uint64_t gaps = hellos.short_gaps + hellos.long_gaps;
  // The last packet may be of any size, but a small one might as well be the whole table.
  const bool coincide = from.largest_packet > 400 ? gaps >= 4 && from.gaps_with_updates * 6 >= gaps * 5
                                                  : gaps >= 6 && from.gaps_with_updates == hellos.missed;
  if (!coincide || from.largest_packet > always_carried || reaction(adjacency.forth).empty())
    return std::nullopt;
  return about(
      adjacency, Kind::large_packet_loss, hellos.after_gaps.list(),
      fmt::format(
          "Large packets seem to be lost from {} to {}: {} of its Hellos are missing, just as it sent "
          "its routes, and no packet of more than {} octets came.",
          adjacency.from.address(), adjacency.to.address(), hellos.missed, adjacency.from.largest_packet),
      std::string(check_mtu));
}

std::optional<Diagnosis> loss_before_capture(const Adjacency& adjacency) {
  const HelloLog& hellos = adjacency.hellos();
  const std::string shown = reaction(adjacency.forth);
  // Long gaps between long runs are outages.
  const std::uint64_t gaps = hellos.short_gaps + hellos.long_gaps;
  const bool scattered = gaps >= 2 && (hellos.short_gaps > hellos.long_gaps || hellos.seen < 3 * gaps);
  if (hellos.missed < 3 || !hellos.lossy() || !scattered || shown.empty()) return std::nullopt;
  return about(
      adjacency, Kind::hello_loss, hellos.after_gaps.list(),
      fmt::format("{} of the {} Hellos of {} ({}%) are missing, and the loss is the network's: {} {}.",
                  hellos.missed, hellos.sent(), adjacency.from.address(),
                  percent(hellos.missed, hellos.sent()), adjacency.to.address(), shown),
      std::string(check_medium));
}

// An outage takes both directions down together, and loss takes each down by chance.
bool fail_together(const Direction& forth, const Direction& back) {
  std::int64_t outages = 0;
  std::int64_t shared = 0;
  for (const Spell& spell : forth.spells()) {
    if (spell.state != State::down) continue;
    ++outages;
    shared += std::ranges::any_of(back.spells(),
                                  [&](const Spell& other) {
                                    return other.state == State::down &&
                                           std::chrono::abs(other.since - spell.since) < forth.ihu_interval;
                                  })
                  ? 1
                  : 0;
  }
  return shared == outages && std::abs(forth.outages.count - back.outages.count) <= forth.outages.count / 8;
}

std::optional<Diagnosis> loss_beyond_capture(const Adjacency& adjacency) {
  const auto& [pair, from, to, forth, back] = adjacency;
  if (adjacency.hellos().lossy()) return std::nullopt;
  const Recurrence& skipped = forth.echoes.lost;
  std::vector<std::uint64_t> frames;
  std::string shown = reaction(forth);
  if (hears_a_little(adjacency)) {
    frames = {forth.spells().back().frame, forth.last_ihu_frame};
    shown = "hears too few to bring the link up";
  } else if (forth.outages.count >= 2) {
    // If the way back is silent meanwhile, the whole link was out.
    const HelloLog& answers = adjacency.reversed().hellos();
    if (fail_together(forth, back) || answers.long_gaps > answers.short_gaps) return std::nullopt;
    frames = forth.outages.frames.list();
  } else if (forth.rxcost_rises >= 3 && forth.outages.count == 0) {
    frames = forth.rise_frames.list();
  } else if (skipped.count >= 3 &&
             static_cast<std::uint64_t>(skipped.count) * 10 > forth.echoes.fates.arrived() &&
             forth.outages.count == 0) {
    frames = skipped.frames.list();
    shown = fmt::format("passed over {} of them in its echoes", skipped.count);
  } else {
    return std::nullopt;
  }
  return about(adjacency, Kind::hello_loss, frames,
               fmt::format("Hellos of {} are lost beyond the capture point: the capture has them, but {} {}.",
                           from.address(), to.address(), shown),
               std::string(check_medium));
}

}  // namespace

std::optional<Diagnosis> loss(const Inquiry& inquiry, const Adjacency& adjacency) {
  if (inquiry.neighbourhood.is_blurred(adjacency.from)) return std::nullopt;
  if (const Arrivals* arrivals = adjacency.arrivals()) {
    const bool outages = adjacency.forth.outages.count != 0 && fail_together(adjacency.forth, adjacency.back);
    return outages ? std::nullopt : loss_between_captures(adjacency, arrivals->fates);
  }
  if (adjacency.forth.outages.count == 0) {  // Otherwise an outage may have taken them.
    if (auto large = only_large_lost(adjacency, adjacency.forth.echoes.fates, "were never echoed"))
      return large;
    if (auto large = routes_starved(adjacency, inquiry.requests.missed(adjacency))) return large;
    if (auto large = heads_of_dumps_lost(adjacency)) return large;
  }
  if (auto before = loss_before_capture(adjacency)) return before;
  return loss_beyond_capture(adjacency);
}

std::optional<Diagnosis> capture_loss(const Inquiry& inquiry, const Adjacency& adjacency) {
  const auto& [pair, from, to, forth, back] = adjacency;
  const HelloLog& hellos = adjacency.hellos();
  if (hellos.missed < 2 || !hellos.lossy() || inquiry.neighbourhood.is_blurred(from)) return std::nullopt;
  std::string why =
      fmt::format("the IHUs of {} show no effect, so the loss may be the capture's", to.address());
  if (forth.echoes.of_unseen != 0) {
    why = fmt::format("{} echoes {} of them, so the capture lost them", to.address(), forth.echoes.of_unseen);
  } else if (forth.ihus == 0 || !reaction(forth).empty()) {
    why = "the IHUs do not tell whether the capture or the network lost them";
  }
  return about(adjacency, Kind::capture_loss, hellos.after_gaps.list(),
               fmt::format("{} of the {} Hellos of {} are missing, but {}.", hellos.missed, hellos.sent(),
                           from.address(), why));
}

}  // namespace babelspec::diagnosis
