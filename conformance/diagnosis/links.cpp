// Whether each pair of neighbours works, and if not, why.

#include <algorithm>

#include "conformance/diagnosis/inquiry.hpp"

namespace babelspec::diagnosis {
namespace {

using namespace std::chrono_literals;

bool has_fallen_silent(const Inquiry& inquiry, const Member& member) {
  return inquiry.now_on(member.speaker.link) - member.last_time > 4 * member.hello_interval();
}

Diagnosis one_way(const Inquiry& inquiry, const Adjacency& adjacency) {
  const auto& [pair, from, to, forth, back] = adjacency;
  const Spell& down = forth.spells().back();
  const Arrivals* arrivals = adjacency.arrivals();
  std::string how =
      fmt::format("it sent {} and never an IHU for it", counted(adjacency.reversed().hellos().seen, "Hello"));
  if (forth.ihus != 0) {
    how = forth.rxcost->finite()
              ? fmt::format("its IHUs had ceased by {}", inquiry.at(down.since))
              : fmt::format("its rxcost has been infinite since {}", inquiry.at(down.since));
  }
  std::string check =
      fmt::format("the firewall of {} for UDP port 6696, and that multicast reaches it", to.address());
  if (arrivals != nullptr && arrivals->fates.lost().count == 0) {
    how += ", although every packet reaches its interface";
    check = fmt::format("the firewall of {} for UDP port 6696, and its Babel configuration", to.address());
  } else if (arrivals != nullptr) {
    const std::uint64_t lost = arrivals->fates.lost().count;
    how += fmt::format(", and {} of {} packets never arrived", lost, lost + arrivals->fates.arrived());
    check = "the switch, tunnel or radio between them, in this direction";
  }
  if (to.signs && !share_a_key(from, to))
    check += fmt::format(", and that it has the key with which {} signs", from.address());
  return about(
      adjacency, Kind::one_way_link, {back.last_ihu_frame, down.frame, to.last_frame},
      fmt::format("The link works one way only: {} does not hear {}; {}.", to.address(), from.address(), how),
      check);
}

std::optional<Diagnosis> failure(const Inquiry& inquiry, const Adjacency& adjacency) {
  const auto& [pair, from, to, forth, back] = adjacency;
  if (!stays_down(inquiry, adjacency)) return std::nullopt;
  const Spell& down = forth.spells().back();
  if (from.packets == 0 || has_fallen_silent(inquiry, from)) {
    if (!forth.was_ever_up() && forth.ihus == 0) return std::nullopt;
    return about(
        adjacency, Kind::dead_link, {from.last_frame, down.frame},
        fmt::format("{} lost {} at {}, and nothing has come from it{}.", to.address(), from.address(),
                    inquiry.at(down.since), from.packets == 0 ? "" : " since " + inquiry.at(from.last_time)),
        fmt::format("that {} is running, and the link from it", from.address()));
  }
  if (back.state() == State::up) return one_way(inquiry, adjacency);
  if (back.state() == State::unknown && !pair.met()) return std::nullopt;
  return about(
      adjacency, Kind::dead_link, {from.last_frame, to.last_frame, down.frame},
      fmt::format(
          "{} and {} both send Hellos, but neither {}.", from.address(), to.address(),
          pair.met() ? "has heard the other since " + inquiry.at(down.since) : "sends an IHU for the other"),
      "the link between them and both firewalls, and that the capture's filter lets unicast through");
}

std::optional<Diagnosis> flapping(const Inquiry& /*inquiry*/, const Adjacency& adjacency) {
  const Recurrence& outages = adjacency.forth.outages;
  if (outages.count < 2 || outages.count < adjacency.back.outages.count) return std::nullopt;
  const std::int64_t ended = outages.count - (adjacency.forth.state() == State::down ? 1 : 0);
  return about(
      adjacency, Kind::link_flapping, outages.frames.list(),
      fmt::format("The link between {} and {} went down {} times, about every {}, for {} on average.",
                  adjacency.from.address(), adjacency.to.address(), outages.count, roughly(outages.period()),
                  roughly(adjacency.forth.time_down / ended)),
      "the carrier, the tunnel's keepalive, and whether either router is overloaded");
}

std::optional<Diagnosis> outage(const Inquiry& inquiry, const Adjacency& adjacency) {
  const auto& [pair, from, to, forth, back] = adjacency;
  if (forth.longest_outage_lasted < std::max(2 * from.hello_interval(), back.longest_outage_lasted))
    return std::nullopt;
  const Spell& down = forth.longest_outage;
  return about(adjacency, Kind::link_outage, {down.frame},
               fmt::format("{} did not hear {} for {}, from {}.", to.address(), from.address(),
                           roughly(forth.longest_outage_lasted), inquiry.at(down.since)),
               "the logs of both routers at that time");
}

using Test = std::optional<Diagnosis> (*)(const Inquiry&, const Adjacency&);

// The first cause that fits accounts for the pair.
void examine_pair(Inquiry& inquiry, const Adjacency& one, const Adjacency& other) {
  // A link that has been dead for long is more than lossy.
  const auto long_dead = [&](const Adjacency& each) {
    return stays_down(inquiry, each) && each.forth.was_ever_up() && !hears_a_little(each) &&
           inquiry.now_on(each.from.speaker.link) - each.forth.spells().back().since > 2min;
  };
  const bool dead = long_dead(one) || long_dead(other);
  for (const Test test : {authentication_failure, dead ? failure : loss, flapping, failure, outage}) {
    auto first = test(inquiry, one);
    auto second = !first || test == loss ? test(inquiry, other) : std::nullopt;
    if (!first && !second) continue;
    for (auto* found : {&first, &second}) {
      if (*found) inquiry.diagnose(std::move(**found));
    }
    inquiry.troubled.insert({one.from.speaker, one.to.speaker});
    return;
  }
}

void examine_order(Inquiry& inquiry, const Member& member, const Link& link) {
  const HelloLog& hellos = member.hellos;
  const auto of_member = [&](Kind kind, const Frames& frames, std::string message, std::string check = {}) {
    return Diagnosis{kind,          member.speaker.link, {member.address()},
                     frames.list(), std::move(message),  std::move(check)};
  };
  if (hellos.restarts >= 3) {
    inquiry.diagnose(
        of_member(Kind::link_flapping, hellos.restart_frames,
                  fmt::format("{} started afresh {} times: its Hellos paused, or their seqno jumped.",
                              member.address(), hellos.restarts),
                  "whether its interface goes down and up, or its daemon restarts"));
    inquiry.troubled.insert(member.speaker);
  } else if (hellos.restarts != 0) {
    inquiry.remark(of_member(Kind::restart, hellos.restart_frames,
                             fmt::format("{} or its interface restarted {}.", member.address(),
                                         hellos.restarts == 1 ? "once" : "twice")));
  }
  if (hellos.copies >= 3 && hellos.copies * 50 >= hellos.seen && !link.facts.overheard) {
    const auto all_doubled = [](const Member* each) {
      return each->hellos.copies <= each->hellos.seen &&
             (each->hellos.copies + 1) * 10 >= each->hellos.seen * 9;
    };
    if (std::ranges::all_of(link.speakers, all_doubled)) {
      inquiry.remark(of_member(Kind::capture_copies, hellos.copy_frames,
                               fmt::format("Each Hello of {} is there twice, as is everyone's, which a "
                                           "mirror port or merged captures would cause.",
                                           member.address())));
    } else {
      inquiry.diagnose(
          of_member(Kind::duplication, hellos.copy_frames,
                    fmt::format("Packets of {} are duplicated: its {} came with {} further copies.",
                                member.address(), counted(hellos.seen, "Hello"), hellos.copies),
                    "for a bridging loop or a bond that sends on every port, unless the capture is from a "
                    "mirror port"));
    }
  }
  // A copy has an old packet counter too.
  const Recurrence overtaken = member.signatures ? member.signatures->late : Recurrence{};
  const bool by_counter = hellos.copies == 0 && std::cmp_greater(overtaken.count, hellos.late);
  const std::uint64_t late = by_counter ? overtaken.count : hellos.late;
  if (late >= 3 && late * 50 >= hellos.seen) {
    inquiry.diagnose(of_member(
        Kind::reordering, by_counter ? overtaken.frames : hellos.late_frames,
        fmt::format("Packets of {} are reordered: {} came after one that was sent later{}.", member.address(),
                    late, member.signs ? ", and a receiver may drop those as replays" : ""),
        member.signs
            ? "for several paths or queues under the link, and whether its neighbours follow RFC 9467"
            : "for several paths or queues under the link"));
  }
}

// An interface that faces no router looks the same as one whose link is dead.
void examine_loner(Inquiry& inquiry, const Member& member, bool others_meet) {
  const HelloLog& hellos = member.hellos;
  if (!member.pairs.empty() || hellos.seen < 2) return;
  const babel::Duration span = hellos.last_time - hellos.first_time;
  Diagnosis alone{
      Kind::no_neighbour,
      member.speaker.link,
      {member.address()},
      {hellos.first_frame, hellos.last_frame},
      fmt::format("{} hears nobody: in {} it sent {} and no IHU, and nothing came.", member.address(),
                  roughly(span), counted(hellos.seen, "Hello")),
      "if a neighbour should be there: that it runs Babel on this link, and that multicast passes"};
  if (others_meet || span < 7 * member.hello_interval()) return inquiry.remark(std::move(alone));
  inquiry.diagnose(std::move(alone));
}

}  // namespace

// A neighbour of which no Hello comes is forgotten after 16 (RFC 8966 appendix A.1), and gets no more IHUs.
bool hears_a_little(const Adjacency& adjacency) {
  const Direction& direction = adjacency.forth;
  return direction.state() == State::down && direction.was_ever_up() &&
         direction.last_ihu_time - direction.spells().back().since > 24 * adjacency.from.hello_interval();
}

bool stays_down(const Inquiry& inquiry, const Adjacency& adjacency) {
  const Direction& direction = adjacency.forth;
  if (direction.state() != State::down) return false;
  return !direction.was_ever_up() ||
         inquiry.now_on(adjacency.from.speaker.link) - direction.spells().back().since >=
             2 * adjacency.from.hello_interval();
}

void examine_links(Inquiry& inquiry) {
  const std::vector<Adjacency>& all = inquiry.adjacencies;
  for (std::size_t i = 0; i < all.size(); i += 2) examine_pair(inquiry, all[i], all[i + 1]);

  std::set<monitor::Speaker> remarked = inquiry.troubled;
  for (const Adjacency& adjacency : all) {
    if (remarked.contains(adjacency.from.speaker)) continue;
    auto remark = capture_loss(inquiry, adjacency);
    if (adjacency.from.packets == 0 && adjacency.forth.ihus >= 2 && adjacency.forth.state() == State::up) {
      remark = about(adjacency, Kind::capture_one_sided, {adjacency.forth.last_ihu_frame},
                     fmt::format("{} hears {}, of which the capture has no packet.", adjacency.to.address(),
                                 adjacency.from.address()));
    }
    if (!remark) continue;
    inquiry.remark(std::move(*remark));
    remarked.insert(adjacency.from.speaker);
  }
  for (const Link& link : inquiry.neighbourhood.links()) {
    for (const Member* member : link.speakers) {
      if (!inquiry.neighbourhood.is_blurred(*member)) examine_order(inquiry, *member, link);
      if (link.speakers.size() <= Neighbourhood::max_strangers) examine_loner(inquiry, *member, !all.empty());
    }
  }
}

}  // namespace babelspec::diagnosis
