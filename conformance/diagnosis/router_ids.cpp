// A router-id stands for one router and one rising seqno (RFC 8966 sections 3.2.1 and 3.2.5).

#include <algorithm>

#include "conformance/diagnosis/inquiry.hpp"

namespace babelspec::diagnosis {
namespace {

using namespace std::chrono_literals;
using Entry = Routes::Entry;
using Entries = std::vector<const Entry*>;

// Enough to find a second router, and few enough to compare in pairs.
constexpr std::size_t max_compared = 32;

bool far_apart(babel::Seqno a, babel::Seqno b) { return std::abs(a - b) > Routes::seqno_jump; }

// For how long both were being announced as they now are.
babel::Duration overlap(const Route& a, const Route& b) {
  return std::min(a.last_announced, b.last_announced) - std::max(a.steady_since, b.steady_since);
}

const Route* said_by(const Inquiry& inquiry, const monitor::Speaker& speaker, const RouteKey& key) {
  return inquiry.routes.find({key.prefix, key.source_prefix, speaker});
}

bool originates(const Inquiry& inquiry, const monitor::Speaker& speaker, const RouteKey& key) {
  const Route* route = said_by(inquiry, speaker, key);
  return route != nullptr && route->lowest.value == 0;
}

// Whether `speaker` is told of a prefix on its link, as it would be if that were another router's.
bool is_told_of(const Inquiry& inquiry, const monitor::Speaker& speaker, const RouteKey& key) {
  return std::ranges::any_of(inquiry.neighbourhood.links()[speaker.link].speakers, [&](const Member* other) {
    const Route* route = said_by(inquiry, other->speaker, key);
    return other->speaker != speaker && route != nullptr && route->announcements != 0;
  });
}

// One router has one seqno, and the same prefixes of its own on each of its interfaces.
bool are_two_origins(const Inquiry& inquiry, const Entry& a, const Entry& b) {
  const monitor::Speaker& one = a.first.speaker;
  const monitor::Speaker& other = b.first.speaker;
  if (one == other || a.second.lowest.value != 0 || b.second.lowest.value != 0 ||
      overlap(a.second, b.second) <= 0s)
    return false;
  if (far_apart(a.second.seqno, b.second.seqno)) return true;
  return !originates(inquiry, one, b.first) && !originates(inquiry, other, a.first) &&
         (is_told_of(inquiry, one, b.first) || is_told_of(inquiry, other, a.first));
}

// After a restart the old seqno lingers too, but for the same prefixes, and not for long.
bool are_two_counters(const Entry& a, const Entry& b) {
  const bool one_origin =
      a.first.speaker == b.first.speaker && std::min(a.second.lowest, b.second.lowest).value == 0;
  const babel::Duration lingers = std::max(a.second.interval, b.second.interval).duration() * 4;
  return !one_origin && a.first.prefix != b.first.prefix && far_apart(a.second.seqno, b.second.seqno) &&
         overlap(a.second, b.second) > lingers;
}

// Of the routes with one router-id, one for each speaker and seqno, those nearest to their origin first.
Entries samples_of(Entries entries) {
  std::ranges::sort(entries, {},
                    [](const Entry* entry) { return std::tie(entry->second.lowest, entry->first); });
  Entries samples;
  for (const Entry* entry : entries) {
    const auto alike = [&](const Entry* known) {
      return known->first.speaker == entry->first.speaker &&
             !far_apart(known->second.seqno, entry->second.seqno);
    };
    // A few of each, since the first may be one that both routers announce.
    if (std::ranges::count_if(samples, alike) < 4) samples.push_back(entry);
    if (samples.size() == max_compared) break;
  }
  return samples;
}

std::optional<Diagnosis> sharing(const Inquiry& inquiry, babel::RouterId id, const Entries& samples) {
  for (std::size_t i = 0; i < samples.size(); ++i) {
    for (std::size_t j = i + 1; j < samples.size(); ++j) {
      const auto& [one, first] = *samples[i];
      const auto& [other, second] = *samples[j];
      const bool origins = are_two_origins(inquiry, *samples[i], *samples[j]);
      if (!origins && !are_two_counters(*samples[i], *samples[j])) continue;
      Diagnosis found{
          Kind::shared_router_id,
          one.speaker.link,
          {one.speaker.address},
          {first.last_frame, second.last_frame},
          fmt::format("Two routers use the router-id {}, so each ignores the other's routes: {} {} {} with "
                      "seqno {}, and {} {} with seqno {}.",
                      id, one.speaker.address, origins ? "originates" : "announces", destination_of(one),
                      first.seqno, other.speaker.address, destination_of(other), second.seqno),
          "the router-id where these prefixes originate; a copied configuration, state file or MAC address "
          "causes this"};
      if (other.speaker.address != one.speaker.address) found.speakers.push_back(other.speaker.address);
      return found;
    }
  }
  return std::nullopt;
}

}  // namespace

void examine_router_ids(Inquiry& inquiry) {
  std::map<babel::RouterId, Entries> by_id;
  for (const Entry& entry : inquiry.routes.all()) {
    if (entry.second.announcements != 0) by_id[entry.second.router_id].push_back(&entry);
  }
  for (auto& [id, entries] : by_id) {
    if (auto found = sharing(inquiry, id, samples_of(std::move(entries)))) {
      inquiry.diagnose(std::move(*found));
      inquiry.explained.insert(id);
    }
  }
  for (const auto& [id, fall] : inquiry.routes.falls()) {
    if (!inquiry.explained.insert(id).second) continue;
    const monitor::Speaker& speaker = fall.key.speaker;
    inquiry.diagnose(
        {Kind::seqno_went_back,
         speaker.link,
         {speaker.address},
         {fall.frame_before, fall.frame},
         fmt::format("The seqno of router-id {} fell from {} to {} at {}, in {} as {} announces it, so "
                     "routers that remember "
                     "the old one may refuse its routes for minutes.",
                     id, fall.from, fall.to, inquiry.at(fall.time), destination_of(fall.key),
                     speaker.address),
         "that this router keeps its seqno across a restart, or takes a new router-id each time"});
  }
}

}  // namespace babelspec::diagnosis
