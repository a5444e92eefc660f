#include "conformance/testbed/tests/mesh.hpp"

#include "support/format.hpp"

namespace babelspec::testbed {

// A router that restarts has lost its feasibility distances, so it is safe from loops only once no neighbour
// holds a route through it.
constexpr Duration downtime = 70s;

Mesh::Member::Member(Mesh& mesh, Setup setup, ReferenceConfig config)
    : ReferenceSpeaker(mesh.network_, std::move(setup), std::move(config)), mesh_(mesh) {
  for (const Port* port : ports()) {
    const auto link = static_cast<monitor::LinkId>(port->index);
    monitor.describe_link(link, {port->link->mtu});
    monitor.judge({link, port->address(mesh.plan_.transport)});
  }
}

void Mesh::Member::start() {
  ReferenceSpeaker::start();
  for (std::size_t i = 0; i < prefixes.size(); ++i) {
    if (&mesh_.origin_of(i) == this) originate(i);
  }
}

void Mesh::Member::originate(std::size_t prefix) {
  if (router() == nullptr) return;
  router()->originate_from(prefixes[prefix], mesh_.source_of(prefix), mesh_.origin_metrics_[prefix]);
  network().reschedule(*this);
}

std::optional<RouteStatus> Mesh::Member::selected_route(std::size_t prefix) {
  return router()->selected_route_from(prefixes[prefix], mesh_.source_of(prefix));
}

void Mesh::Member::stop() {
  ReferenceSpeaker::stop();
  sources_.forget();
  gateways.clear();
  for (const Port* port : ports()) {
    monitor.restarted({static_cast<monitor::LinkId>(port->index), port->address(setup().transport)},
                      mesh_.now());
  }
}

void Mesh::Member::reconfigure(int choice) {
  for (const Port* port : ports()) {
    InterfaceConfig changed = config_for(setup().interfaces[port->index]);
    changed.hello_interval = (1 + choice % 4) * 1s;
    changed.split_horizon &= choice % 3 != 0;
    changed.unicast = choice % 5 == 0;
    router()->reconfigure_interface(static_cast<InterfaceId>(port->index), changed);
  }
  network().reschedule(*this);
}

void Mesh::Member::receive(const Port& port, const Frame& frame) {
  if (router() == nullptr) return;
  const auto first_neighbour = [&] {
    const auto neighbours = router()->neighbours();
    return neighbours.empty() ? NeighbourStatus{} : neighbours.front();
  };
  monitor.observe(
      monitor::Sighting{++frames_, mesh_.now(), static_cast<monitor::LinkId>(port.index), frame.datagram});
  ReferenceSpeaker::receive(port, frame);
  if (const auto rtt = first_neighbour().last_rtt) rtt_samples.push_back(*rtt);
}

void Mesh::Member::send_signed(InterfaceId interface, const Datagram& datagram) {
  monitor.observe(monitor::Sighting{++frames_, mesh_.now(), interface, datagram});
  sources_.sent(datagram, now());
  ReferenceSpeaker::send_signed(interface, datagram);
}

void Mesh::Member::forward(const Prefix& prefix, const Gateway& gateway) {
  ReferenceSpeaker::forward(prefix, gateway);
  gateways[prefix] = gateway;
  mesh_.look_for_loops(*this);
}

void Mesh::Member::block(const Prefix& prefix) {
  ReferenceSpeaker::block(prefix);
  gateways.erase(prefix);
}

void Mesh::Member::remove(const Prefix& prefix) {
  ReferenceSpeaker::remove(prefix);
  gateways.erase(prefix);
  mesh_.look_for_loops(*this);
}

bool Mesh::Member::try_forward_from(const Prefix& prefix, const Prefix& from, const Gateway& gateway) {
  ReferenceSpeaker::try_forward_from(prefix, from, gateway);
  gateways[prefix] = gateway;
  mesh_.look_for_loops(*this);
  return true;
}

void Mesh::Member::block_from(const Prefix& prefix, const Prefix& from) {
  ReferenceSpeaker::block_from(prefix, from);
  gateways.erase(prefix);
}

void Mesh::Member::remove_from(const Prefix& prefix, const Prefix& from) {
  ReferenceSpeaker::remove_from(prefix, from);
  gateways.erase(prefix);
  mesh_.look_for_loops(*this);
}

Mesh::Mesh(const Plan& plan) : plan_(plan), network_(ClockKind::virtual_time, plan.seed) {
  std::vector<Setup> setups(plan.routers.size(),
                            {.transport = plan.transport, .source_specific = plan.specific});
  const std::vector<KeySetup> keys(plan.mac ? 1 : 0, KeySetup::numbered(1));
  const bool v4_via_v6 = !std::ranges::all_of(plan.links, &LinkPlan::has_ipv4);
  for (const LinkPlan& wanted : plan.links) {
    Link& link = network_.add_link("link");
    link.delay = wanted.delay;
    for (const std::size_t i : wanted.routers) {
      setups[i].interfaces.push_back(
          {&link, wanted.timestamps, wanted.wireless, plan.routers[i].unicast, wanted.has_ipv4, keys});
    }
  }
  for (std::uint32_t i = 0; i < setups.size(); ++i) {
    const RouterPlan& wanted = plan.routers[i];
    setups[i].number = i + 1;
    setups[i].v4_via_v6 = v4_via_v6;
    setups[i].clock = wanted.clock;
    members_.emplace_back(
        *this, setups[i],
        ReferenceConfig{{.seqno = wanted.seqno, .hysteresis = wanted.hysteresis ? 3.0 : 0.0},
                        {.split_horizon = wanted.split_horizon}});
  }
  for (Member& member : members_) member.start();
  run_for(30s);
  for (const Change& change : plan.changes) {
    run_for(change.after);
    apply(change);
  }
  run_for(1min);
}

void Mesh::apply(const Change& change) {
  Link& link = network_.links()[change.subject % network_.links().size()];
  Member& member = members_[change.subject % members_.size()];
  const std::size_t prefix = change.subject % prefixes.size();
  switch (change.kind) {
    case Change::Kind::cut: link.loss = 1; break;
    case Change::Kind::mend:
      link.loss = link.duplication = 0;
      link.jitter = 0s;
      break;
    case Change::Kind::degrade:
      link.loss = link.duplication = change.amount / 200.0;
      link.jitter = change.amount * max_jitter / 100;
      break;
    case Change::Kind::delay: link.delay = delay_of_grade(change.amount / 8); break;
    case Change::Kind::withdraw:
    case Change::Kind::originate:
      origin_metrics_[prefix] =
          change.kind == Change::Kind::withdraw ? infinity : Metric::saturating(5L * change.amount);
      origin_of(prefix).originate(prefix);
      break;
    case Change::Kind::crash:
      if (member.router() == nullptr) break;
      member.stop();
      network_.at(now() + downtime, [&member] { member.start(); });
      break;
    case Change::Kind::reboot:
      if (member.router() == nullptr) break;
      member.setup().clock.offset += change.amount * change.amount * 200ms;
      member.start();
      break;
    case Change::Kind::reconfigure:
      if (member.router() != nullptr) member.reconfigure(change.amount);
      break;
  }
}

// Long enough for a stale route to expire, its feasibility distance to be collected, the smoothed RTT to
// reach its last microseconds, and periodic updates to carry the result across the network.
void Mesh::settle() {
  for (Link& link : network_.links()) {
    if (link.loss < 1) apply({.kind = Change::Kind::mend, .subject = link.index});
  }
  run_for(13min);
}

Mesh::Member* Mesh::next_hop(Member& from, const Prefix& prefix) {
  const auto entry = from.gateways.find(prefix);
  if (entry == from.gateways.end()) return nullptr;
  const auto& [interface, address] = entry->second;
  return owner_of(*from.ports()[interface]->link, address);
}

Mesh::Member* Mesh::owner_of(const Link& link, const Address& address) {
  for (const Port& port : link.ports) {
    if (port.address(address.family) == address) return static_cast<Member*>(port.device);
  }
  return nullptr;
}

// Whichever change closes a loop is part of it, so it is enough to start there.
void Mesh::look_for_loops(Member& changed) {
  const auto follow = [&](std::string& first_loop, const Prefix& prefix, const auto& step) {
    std::string path;
    Member* at = &changed;
    for (std::size_t hops = 0; at != nullptr && hops <= members_.size(); ++hops, at = step(*at)) {
      path += ' ' + std::to_string(at->setup().number - 1);
    }
    if (at == nullptr || !first_loop.empty()) return;
    first_loop =
        fmt::format("at {} ms, {} goes through routers{}", now().time_since_epoch() / 1ms, prefix, path);
  };
  for (const Prefix& prefix : prefixes) {
    follow(route_loop_, prefix, [&](Member& from) { return next_hop(from, prefix); });
  }
  follow(packet_loop_, prefixes.front(), [&](Member& from) {
    const Forwarding hop = from.forwarding_from(source.address, prefixes.front().address);
    const bool arrived = &from == &origin_of(0) && origin_metrics_[0].finite();
    return arrived || hop.port == nullptr ? nullptr : owner_of(*hop.port->link, hop.next_hop);
  });
}

bool Mesh::delivers(Member& from, std::size_t prefix) {
  Member* at = &from;
  for (std::size_t hops = 0; at != &origin_of(prefix); ++hops) {
    const auto entry = at->gateways.find(prefixes[prefix]);
    if (hops == members_.size() || entry == at->gateways.end()) return false;
    if (at->ports()[entry->second.interface]->link->loss == 1) return false;
    at = next_hop(*at, prefixes[prefix]);
  }
  return origin_metrics_[prefix].finite();
}

std::vector<Metric> Mesh::shortest_paths(std::size_t prefix) {
  std::vector<Metric> distances(members_.size(), infinity);
  distances[origin_of(prefix).setup().number - 1] = origin_metrics_[prefix];
  for (std::size_t round = 0; round < members_.size(); ++round) {
    for (const Link& link : network_.links()) {
      if (link.loss == 1) continue;
      const LinkPlan& wanted = plan_.links[link.index];
      const double penalty = wanted.timestamps ? RttCurve{}.penalty_at(2 * link.delay) : 0;
      const Metric cost = Metric::saturating((wanted.wireless ? 256 : 96) + static_cast<int>(penalty));
      for (const std::size_t a : wanted.routers) {
        for (const std::size_t b : wanted.routers) distances[a] = std::min(distances[a], distances[b] + cost);
      }
    }
  }
  return distances;
}

std::ostream& operator<<(std::ostream& out, const Plan& plan) {
  constexpr std::array kinds{"cut",       "mend",  "degrade", "delay",      "withdraw",
                             "originate", "crash", "reboot",  "reconfigure"};
  out << fmt::format("seed {}, over IPv{}, MAC {}, source-specific {}\n", plan.seed,
                     plan.transport == Family::ipv4 ? 4 : 6, plan.mac, plan.specific);
  for (const RouterPlan& router : plan.routers) {
    out << fmt::format("router: clock {} us, {} ppm, seqno {}, split horizon {}, unicast {}, hysteresis {}\n",
                       router.clock.offset.count(), router.clock.drift_ppm, router.seqno,
                       router.split_horizon, router.unicast, router.hysteresis);
  }
  for (const LinkPlan& link : plan.links) {
    out << fmt::format("link: routers {}, delay {} us, wireless {}, timestamps {}, IPv4 {}\n",
                       fmt::join(link.routers, " "), link.delay.count(), link.wireless, link.timestamps,
                       link.has_ipv4);
  }
  for (const Change& change : plan.changes) {
    out << fmt::format("after {} us: {} {}, amount {}\n", change.after.count(),
                       kinds[static_cast<std::size_t>(change.kind)], change.subject, change.amount);
  }
  return out;
}

}  // namespace babelspec::testbed
