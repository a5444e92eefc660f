// The Interval fields of Hellos, IHUs and Updates (RFC 8966 section 3.1). Complete vantage only.
//
// A promise binds only while its subject lasts: a router owes no IHU to a neighbour that it has dropped,
// and no Update for a route that it has lost or that split horizon now hides.

#include <algorithm>

#include "conformance/capture/describe.hpp"
#include "conformance/monitor/history.hpp"
#include "support/format.hpp"

namespace babelspec::monitor {
namespace {

Promise promise_of(const Packet& packet, babel::Interval interval) {
  return {packet.frame, packet.time, interval.duration()};
}

// `what` returns the name of the TLV that has now come.
template <typename What>
void check_kept(Scene& scene, Rule rule, const Promise& promise, const What& what) {
  const babel::Instant earliest = scene.packet.time - scene.network.options.tolerance;
  const auto seen = [&] {
    return fmt::format("{} {} after one that promised {}", what(),
                       capture::in_seconds(scene.packet.time - promise.made),
                       capture::in_seconds(promise.interval));
  };
  const bool kept = earliest <= promise.broken_at();
  scene.judge.check(rule, kept, seen, promise.frame);
  // A timer that runs at exactly the interval is late by its granularity now and then.
  const babel::Duration granularity =
      std::max<babel::Duration>(promise.interval / 20, std::chrono::milliseconds(10));
  if (kept) {
    scene.judge.check(Rule::jitter_within_deadline, earliest <= promise.made + promise.interval + granularity,
                      seen, promise.frame);
  }
}

bool is_still_owed(Network& network, const History& speaker, const babel::Address& address,
                   const Promise& promise, babel::Instant now) {
  const History* neighbour = network.find(speaker.account->speaker.link, address);
  return neighbour != nullptr &&
         neighbour->steady_for(speaker, promise.made, std::min(now, promise.broken_at()));
}

// Renews a promise to one neighbour. If it is not clear which one is meant, all are released.
void renew(Scene& scene, std::optional<Promise> Relation::* kind, Rule rule, std::string_view name,
           const std::optional<babel::Address>& addressee, const std::optional<Promise>& next) {
  Relation* relation = addressee ? scene.network.relation(scene.sender, *addressee) : nullptr;
  if (relation == nullptr) {
    for (auto& [address, each] : scene.sender.life.relations) (each.*kind).reset();
    return;
  }
  const Packet& packet = scene.packet;
  std::optional<Promise>& promise = relation->*kind;
  if (promise && is_still_owed(scene.network, scene.sender, *addressee, *promise, packet.time)) {
    check_kept(scene, rule, *promise, [&] { return fmt::format("{} for {}", name, *addressee); });
  }
  if (!promise || !next || packet.time > promise->missed_at()) scene.network.disturbed = packet.time;
  promise = next;
}

}  // namespace

void follow_hello_promise(Scene& scene, const babel::Hello& hello) {
  if (!hello.scheduled()) return;
  const Promise next = promise_of(scene.packet, hello.interval);
  if (hello.unicast) {
    return renew(scene, &Relation::unicast_hello, Rule::hello_promise, "a Unicast Hello",
                 scene.network.addressee(scene.packet), next);
  }
  std::optional<Promise>& promise = scene.sender.life.hello;
  if (promise && !scene.sender.life.hellos_by_unicast) {
    check_kept(scene, Rule::hello_promise, *promise, [] { return "a Hello"; });
  }
  if (!promise || scene.packet.time > promise->missed_at()) scene.upset_sender();
  scene.sender.life.hellos_by_unicast = !scene.packet.multicast();
  promise = next;
}

void follow_ihu_promise(Scene& scene, const babel::Ihu& ihu, const std::optional<babel::Address>& addressee) {
  const bool binding = ihu.rxcost.finite() && ihu.interval.centiseconds != 0;
  renew(scene, &Relation::ihu, Rule::ihu_promise, "an IHU", addressee,
        binding ? std::optional(promise_of(scene.packet, ihu.interval)) : std::nullopt);
}

// A router may lose a route and regain it without a word, so only a quiet network shows an Update to be late.
void follow_update_promise(Scene& scene, const babel::Update& update) {
  Network& network = scene.network;
  const Packet& packet = scene.packet;
  if (update.source_prefix) return;
  if (!update.prefix) {
    network.disturbed = packet.time;
    return;
  }
  const std::pair key(packet.link, *update.prefix);
  const auto known = network.announcements.find(key);
  if (known == network.announcements.end() || !known->second.contains(packet.datagram.source)) {
    network.disturbed = packet.time;
    if (update.is_retraction() || !network.admit_entry()) return;
  }
  auto& announcers = network.announcements[key];
  Announcement& last = announcers[packet.datagram.source];

  constexpr babel::Duration settling = std::chrono::seconds(2);
  const bool maybe_split_horizon = announcers.size() > 1;
  const bool owed =
      last.promise && (packet.multicast() || is_still_owed(network, scene.sender, packet.datagram.destination,
                                                           *last.promise, packet.time));
  if (owed && !update.is_retraction() && !maybe_split_horizon &&
      network.disturbed < last.promise->made - settling) {
    check_kept(scene, Rule::update_promise, *last.promise,
               [&] { return fmt::format("an Update for {}", *update.prefix); });
  }
  const bool changed = update.is_retraction() ? last.metric.finite()
                                              : last.metric != update.metric || last.seqno != update.seqno ||
                                                    last.router_id != update.router_id;
  const bool resumed = !update.is_retraction() && (!last.promise || packet.time > last.promise->missed_at());
  if (changed || resumed) network.disturbed = packet.time;
  last = {std::nullopt, update.seqno, update.metric, update.router_id};
  if (!update.is_retraction() && update.interval != babel::infinite_interval &&
      update.interval.centiseconds != 0) {
    last.promise = promise_of(packet, update.interval);
  }
}

void judge_silence(Network& network, History& speaker, Judge& judge, babel::Instant now) {
  const auto overdue = [&](Rule rule, std::optional<Promise>& promise, const std::string& what) {
    if (now - network.options.tolerance <= promise->broken_at()) return;
    const auto seen = [&] {
      return fmt::format("no {} in the {} after one that promised {}", what,
                         capture::in_seconds(now - promise->made), capture::in_seconds(promise->interval));
    };
    judge.check(rule, false, seen, promise->frame);
    promise.reset();
  };
  for (auto& [address, relation] : speaker.life.relations) {
    if (relation.ihu && is_still_owed(network, speaker, address, *relation.ihu, now)) {
      overdue(Rule::ihu_promise, relation.ihu, "IHU for " + to_string(address));
    }
    if (relation.unicast_hello && is_still_owed(network, speaker, address, *relation.unicast_hello, now)) {
      overdue(Rule::hello_promise, relation.unicast_hello, "Unicast Hello for " + to_string(address));
    }
  }
  Life& life = speaker.life;
  if (life.hello && !life.hellos_by_unicast) overdue(Rule::hello_promise, life.hello, "Hello");
}

}  // namespace babelspec::monitor
