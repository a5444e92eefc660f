// Each thing that happens to a router, at rest and in the middle of each procedure. The RFC is silent on
// nearly all of this, so the target has only to survive, to keep its promises, which the monitor watches, and
// to recover.

#include "conformance/cases/fixtures/crossing.hpp"

namespace babelspec::script {
namespace {

struct Event {
  std::string_view name;
  std::string_view words;
  std::vector<Feature> features;
  // `outage` is for those that have a length.
  std::function<void(Script&, LinkName, Duration outage)> strike;
  std::vector<LinkName> links{link0, link1, link2};

  void prepare(Bed& bed) const {
    for (const Feature feature : features) bed.require(feature);
  }
};

auto spell_in(PortState state) {
  return [state](Script& script, LinkName link, Duration outage) {
    script.bed.set_state(link, state);
    script.bed.wait(outage);
    script.bed.set_state(link, PortState::up);
  };
}

auto renumbering(Family family) {
  return [family](Script& script, LinkName link, Duration) { script.bed.renumber(link, family); };
}

void change_mtu(Script& script, LinkName link, Duration) {
  script.bed.change_mtu(link, script.bed.mtu(link) == 1280 ? 1500 : 1280);
}

void reload_unchanged(Script& script, LinkName, Duration) {
  script.bed.reload("with the same configuration");
}

void reload_changed(Script& script, LinkName, Duration) {
  std::optional<Duration>& interval = script.bed.setup().hello_interval;
  interval = interval == 2s ? 3s : 2s;
  script.bed.reload("with a Hello interval of " + in_seconds(*interval));
}

void stop_and_start(Script& script, LinkName, Duration outage) {
  script.control(script.bed.terminate());
  script.bed.wait(outage);
  script.bed.resume();
}

void kill_and_start(Script& script, LinkName, Duration outage) {
  script.bed.kill();
  script.bed.wait(outage);
  script.bed.resume();
}

const std::vector<Event> events{
    {"link-down", "a link that was set down", {Feature::link_changes}, spell_in(PortState::down)},
    {"carrier-loss", "a loss of carrier", {Feature::link_changes}, spell_in(PortState::no_carrier)},
    {"link-deleted",
     "a link that was deleted and made again",
     {Feature::link_changes},
     spell_in(PortState::deleted)},
    {"new-link-local", "a new link-local address", {Feature::address_changes}, renumbering(Family::ipv6)},
    {"new-ipv4-address",
     "a new IPv4 address",
     {Feature::address_changes, Feature::ipv4},
     renumbering(Family::ipv4)},
    {"new-mtu", "a new MTU", {Feature::address_changes}, change_mtu},
    {"idle-reload", "a reload that changes nothing", {Feature::reload}, reload_unchanged, {link0}},
    {"reconfiguration",
     "a reload with other intervals",
     {Feature::reload, Feature::hello_interval},
     reload_changed,
     {link0}},
    {"sigterm",
     "SIGTERM and a new start",
     {Feature::termination, Feature::warm_restart},
     stop_and_start,
     {link0}},
    {"sigkill", "SIGKILL and a new start", {Feature::warm_restart}, kill_and_start, {link0}},
};

// The procedures involve the two links with a neighbour.
std::vector<LinkName> busy_links(const Event& event) {
  std::vector<LinkName> links = event.links;
  std::erase(links, link2);
  return links;
}

}  // namespace

CASES(Crossing, events, "rfc8966/3.4/after-{}", "The target recovers from {}", Crossing::requirements) {
  for (const Duration outage : {Duration(100ms), Duration(70s)}) {
    for (const LinkName link : row.links) {
      if (link != link0 && outage > 1s) continue;
      row.strike(*this, link, outage);
      must_recover();
    }
  }
  must_converse();
}

CASES(Crossing, events, "rfc8966/3.4/after-{}-with-request-pending",
      "The target recovers from {} while a Seqno Request is pending", Crossing::requirements) {
  bed.require_relaying();
  for (const LinkName link : busy_links(row)) {
    const Prefix subject = ipv6(0xa0 + link);
    peer.announce(subject);
    control(observer.learns(subject));
    observer.send(seqno_request(subject, origin_a, usual_seqno + 1));
    bed.await(a_seqno_request(subject), bed.stimulus(), bed.now() + urgently());
    row.strike(*this, link, 1s);
    peer.announce(subject, {.seqno = usual_seqno + 1});
    must_recover();
    must(observer.learns(a_route(subject).seqno(usual_seqno + 1))
             .under("8966-3.7-selected-routes-advertised"));
  }
}

CASES(Crossing, events, "rfc8966/3.4/after-{}-during-hold",
      "The target recovers from {} while a lost prefix is being held", Crossing::requirements) {
  bed.require_relaying();
  observer.habits.acknowledges = false;
  for (const LinkName link : busy_links(row)) {
    const Prefix subject = ipv6(0xa0 + link);
    peer.announce(subject);
    control(observer.learns(subject));
    peer.retract(subject);
    bed.await(a_retraction(subject), bed.stimulus(), bed.now() + urgently());
    row.strike(*this, link, 1s);
    must_recover();
    must(observer.never_learns(subject).under("8966-3.6-infinite-never-selected"));
    peer.announce(subject, {.seqno = usual_seqno + 1});
    must(observer.learns(subject).under("8966-3.5.3-route-created"));
    if (bed.target().supports(Feature::forwarding_table))
      must(bed.forwards(subject, peer, Bed::time_to_notice).under("8966-3.5.3-selection-follows"));
  }
}

CASES(Crossing, events, "rfc8966/3.4/after-{}-during-dump",
      "The target recovers from {} in the middle of a full dump", Crossing::requirements) {
  bed.require_relaying();
  // Enough for several packets.
  constexpr int count = 120;
  const auto nth = [&](int number) { return ipv6(0x1000 + number, 128, 1); };
  for (int number = 0; number < count; ++number) peer.announce(nth(number), {.interval = rarely});
  control(observer.learns(nth(count - 1)));
  for (const LinkName link : busy_links(row)) {
    bed.wait(bed.patience());
    observer.send(wildcard_request());
    observer.next(any_route(), bed.cycle());
    row.strike(*this, link, 1s);
    must_recover();
    for (int number = 0; number < count; ++number) peer.announce(nth(number), {.interval = rarely});
    for (const int number : {0, count / 2, count - 1})
      must(observer.learns(nth(number)).under("8966-3.7-selected-routes-advertised"));
  }
}

}  // namespace babelspec::script
