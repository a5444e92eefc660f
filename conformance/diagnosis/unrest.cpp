// Routes that do not settle: flaps, oscillations, requests in vain and storms.

#include <algorithm>

#include "conformance/diagnosis/inquiry.hpp"

namespace babelspec::diagnosis {
namespace {

using namespace std::chrono_literals;

// A network that converges changes its mind a few times, but not for long.
bool keeps_recurring(const Recurrence& events) {
  return events.count >= Unrest::enough && events.last - events.first > 10s;
}

// From the least telling to the most.
enum class Symptom : std::uint8_t { none, idle_switches, switches, swings, flaps };

// Whether another speaker on the link has gone on offering the destination.
bool is_offered_to(const Inquiry& inquiry, const RouteKey& key) {
  return std::ranges::any_of(
      inquiry.neighbourhood.links()[key.speaker.link].speakers, [&](const Member* other) {
        const Route* route = inquiry.routes.find({key.prefix, key.source_prefix, other->speaker});
        return other->speaker != key.speaker && route != nullptr && route->announcements != 0 &&
               route->lowest < inquiry.routes.find(key)->unrest->highest &&
               !(route->unrest && keeps_recurring(route->unrest->retractions));
      });
}

// A router that switches to a next hop on this link retracts the route here, or just stops announcing it.
std::pair<Symptom, const Recurrence*> symptom_of(const Inquiry& inquiry, const Routes::Entry& entry) {
  const Unrest& unrest = *entry.second.unrest;
  const Member* member = inquiry.neighbourhood.find(entry.first.speaker);
  const bool retracts = keeps_recurring(unrest.retractions);
  const bool swings = keeps_recurring(unrest.swings);
  if (member == nullptr || !(retracts || swings || keeps_recurring(unrest.returns))) return {};
  const bool has_choice = entry.second.lowest.value != 0 && is_offered_to(inquiry, entry.first);
  if (retracts && !has_choice) return {Symptom::flaps, &unrest.retractions};
  if (swings) return {Symptom::swings, &unrest.swings};
  if (!has_choice || (!retracts && (member->hellos.lossy() || member->hellos.long_gaps != 0))) return {};
  const Recurrence& events = retracts ? unrest.retractions : unrest.returns;
  const bool queues = std::ranges::any_of(member->pairs, [](const Neighbours* pair) {
    return pair->samples_far_above_least * 10 > pair->samples;
  });
  return {queues || events.period() < 1min ? Symptom::switches : Symptom::idle_switches, &events};
}

// The routes of one origin move together, so the most restless speaks for them.
struct Restless {
  const Routes::Entry* entry = nullptr;
  Symptom symptom = Symptom::none;
  const Recurrence* events = nullptr;
  std::set<std::pair<babel::Prefix, std::optional<babel::Prefix>>> destinations;
};

Diagnosis describe(const Restless& restless) {
  const auto& [key, route] = *restless.entry;
  const Recurrence& events = *restless.events;
  const std::size_t more = restless.destinations.size() - 1;
  const std::string period =
      roughly(events.period()) + (more == 0 ? "" : fmt::format(", like {} more from its origin", more));
  if (restless.symptom == Symptom::flaps) {
    return {
        Kind::route_flapping,
        key.speaker.link,
        {key.speaker.address},
        events.frames.list(),
        fmt::format("{} flaps with a period of {}: {} retracted it {} times.", destination_of(key), period,
                    key.speaker.address, events.count),
        fmt::format("the interface or the redistribution behind it at router-id {}, and the links on the way",
                    route.router_id)};
  }
  return {Kind::route_oscillation,
          key.speaker.link,
          {key.speaker.address},
          events.frames.list(),
          fmt::format(
              "The route to {} oscillates with a period of {}: {} went back and forth {} times between {}.",
              destination_of(key), period, key.speaker.address, events.count,
              restless.symptom == Symptom::swings
                  ? fmt::format("metrics as far apart as {} and {}", route.lowest, route.unrest->highest)
                  : "a next hop on this link and one elsewhere"),
          "for a path whose delay or loss grows with its load, and for two paths of nearly one metric"};
}

bool lies_beyond_trouble(const Inquiry& inquiry, const RouteKey& key) {
  return std::ranges::any_of(inquiry.troubled, [&](const monitor::Speaker& speaker) {
    return inquiry.routes.find({key.prefix, key.source_prefix, speaker}) != nullptr;
  });
}

bool is_sound(const Inquiry& inquiry, const RouteKey& key, const Pending& pending) {
  const Member* member = inquiry.neighbourhood.find(key.speaker);
  if (member == nullptr || inquiry.troubled.contains(key.speaker) || lies_beyond_trouble(inquiry, key))
    return false;
  return std::ranges::any_of(member->pairs, [&](const Neighbours* pair) {
    const Member& other = pair->other_than(*member);
    // Otherwise the capture may lack the answer.
    return pair->works() && !other.hellos.lossy() &&
           pending.of.value_or(other.address()) == other.address() &&
           other.last_time - pending.asked.first > 10s;
  });
}

}  // namespace

void examine_stability(Inquiry& inquiry) {
  std::map<babel::RouterId, Restless> origins;
  std::set<babel::RouterId> over_bad_links;
  for (const Routes::Entry& entry : inquiry.routes.all()) {
    const auto& [key, route] = entry;
    if (inquiry.troubled.contains(key.speaker)) over_bad_links.insert(route.router_id);
    if (!route.unrest || inquiry.explained.contains(route.router_id)) continue;
    const auto [symptom, events] = symptom_of(inquiry, entry);
    if (symptom == Symptom::none) continue;
    Restless& most = origins[route.router_id];
    most.destinations.emplace(key.prefix, key.source_prefix);
    if (most.entry == nullptr ||
        std::tie(most.symptom, most.events->count, route.lowest, key) <
            std::tie(symptom, events->count, most.entry->second.lowest, most.entry->first)) {
      most.entry = &entry;
      most.symptom = symptom;
      most.events = events;
    }
  }
  for (const auto& [id, restless] : origins) {
    if (over_bad_links.contains(id)) continue;
    // To change now and then between two paths that are as good does no harm.
    restless.symptom == Symptom::idle_switches ? inquiry.remark(describe(restless))
                                               : inquiry.diagnose(describe(restless));
  }
}

void examine_requests(Inquiry& inquiry) {
  std::set<monitor::Speaker> reported;
  const auto speakers = [](const RouteKey& key, const Pending& pending) {
    return pending.of ? std::vector{key.speaker.address, *pending.of} : std::vector{key.speaker.address};
  };
  // A few in vain are usual once a prefix is gone for good.
  for (const auto& [key, pending] : inquiry.requests.for_seqnos()) {
    const Recurrence& asked = pending.asked;
    const bool starves =
        pending.offered ? asked.count >= 3 : asked.count >= 6 && asked.last - asked.first > 1min;
    if (!starves || inquiry.explained.contains(pending.router_id) || !is_sound(inquiry, key, pending) ||
        !reported.insert(key.speaker).second)
      continue;
    inquiry.diagnose({Kind::unanswered_requests, key.speaker.link, speakers(key, pending),
                      asked.frames.list(),
                      fmt::format("{} asked {} times for seqno {} of {}, and {}.", key.speaker.address,
                                  asked.count, pending.seqno, destination_of(key),
                                  pending.offered ? fmt::format("is still offered {}", *pending.offered)
                                                  : "no Update came"),
                      fmt::format("that unicast passes on each link towards router-id {}, and that the "
                                  "routers there forward requests",
                                  pending.router_id)});
  }
  // Each of these is owed an answer, if only a retraction (RFC 8966 section 3.8.1.1).
  for (const auto& [key, pending] : inquiry.requests.for_routes()) {
    if (pending.asked.count < 3 || !is_sound(inquiry, key, pending) || !reported.insert(key.speaker).second)
      continue;
    inquiry.diagnose({Kind::unanswered_requests, key.speaker.link, speakers(key, pending),
                      pending.asked.frames.list(),
                      fmt::format("{} asked {} times for a route to {}, and no Update came.",
                                  key.speaker.address, pending.asked.count, destination_of(key)),
                      "that unicast and large packets pass, and the neighbour's filters"});
  }
}

void examine_storms(Inquiry& inquiry, const Storms& storms) {
  for (const auto& [speaker, chatter] : storms.speakers()) {
    const Storms::Window& worst = chatter.worst;
    if (worst.packets == 0) continue;
    inquiry.diagnose(
        {Kind::storm,
         speaker.link,
         {speaker.address},
         worst.frames.list(),
         fmt::format("{} is in a storm: within {} from {} it sent {} packets with {} and {}, for {}.",
                     speaker.address, roughly(Storms::window), inquiry.at(worst.start), worst.packets,
                     counted(worst.updates, "Update"), counted(worst.requests, "request"),
                     counted(chatter.routes, "route")),
         "for routes that are redistributed back into Babel, a shared router-id or a bridging loop"});
  }
}

}  // namespace babelspec::diagnosis
