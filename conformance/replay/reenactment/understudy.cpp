#include "conformance/replay/reenactment/understudy.hpp"

#include "reference/wire/encoder.hpp"

namespace babelspec::replay {
namespace {

babel::RouterConfig config_for(std::optional<babel::RouterId> id, const Settings& settings) {
  babel::RouterConfig config{.router_id = id, .source_specific = true, .v4_via_v6 = true};
  config.limits.routes = config.limits.sources = settings.limits.routes;
  return config;
}

}  // namespace

Understudy::Understudy(const std::set<monitor::Speaker>& interfaces, const CostModels& models,
                       std::optional<babel::RouterId> id, const Settings& settings)
    : port_(settings.port), router_(config_for(id, settings), {*this, *this, *this, random_}) {
  for (const auto& [link, address] : interfaces) {
    const CostModel& model = models.at(link);
    babel::InterfaceConfig config;
    if (model.etx) config = {.k = 1, .j = 16, .split_horizon = false};  // See impose().
    config.transport = address.family;
    config.rtt = model.curve;
    config.nominal_cost = model.nominal_cost.value_or(config.nominal_cost);
    babel::InterfaceAddresses addresses{.ipv4_plen = 0};  // The capture does not show the netmask.
    (address.family == babel::Family::ipv4 ? addresses.ipv4 : addresses.link_local) = address;
    router_.add_interface(link, config, addresses);
  }
  // It would distrust an echo from before it started, and the real router may have run for long.
  run_for(monitor::max_timestamp_age);
}

void Understudy::advance_to(babel::Instant capture_time) {
  run_for(time_between(capture_time_.value_or(capture_time), capture_time));
  capture_time_ = capture_time;
}

void Understudy::run_for(babel::Duration duration) {
  const babel::Instant end = now_ + duration;
  while (router_.next_deadline() <= end) {
    now_ = std::max(now_, router_.next_deadline());
    router_.run_timers();
  }
  now_ = end;
}

// The neighbours echo the real router's clock. So for one packet the reference's clock reads whatever yields
// the RTT that was measured, or, if none was, a time before the Origin, which yields no sample.
void Understudy::deliver(const monitor::Packet& packet, const std::optional<Measured>& measured,
                         std::optional<babel::Duration> rtt) {
  if (measured)
    arrival_ = rtt ? measured->origin + *measured->hold + *rtt : measured->origin - std::chrono::seconds(1);
  babel::Datagram datagram = packet.datagram;
  datagram.source_port = datagram.source_port == port_ ? babel::babel_port : 0;
  router_.receive(packet.link, datagram);
  arrival_.reset();
}

void Understudy::impose(const monitor::Speaker& neighbour, const Measures& measures, babel::Metric cost) {
  imposed_[neighbour] = measures;
  babel::Encoder encoder(neighbour.address, 64);
  encoder.add(babel::Ihu{.rxcost = cost, .interval = babel::Interval::of(std::chrono::minutes(1))});
  router_.receive(neighbour.link, {.source = neighbour.address,
                                   .destination = multicast_group(neighbour.address.family),
                                   .payload = encoder.packet()});
}

std::vector<babel::NeighbourStatus> Understudy::neighbours() const {
  std::vector<babel::NeighbourStatus> all = router_.neighbours();
  for (babel::NeighbourStatus& neighbour : all) {
    const auto real = imposed_.find({neighbour.interface, neighbour.address});
    if (real != imposed_.end())
      std::tie(neighbour.rxcost, neighbour.txcost) = std::pair(real->second.rxcost, real->second.txcost);
  }
  return all;
}

std::vector<TableEntry> Understudy::table() const {
  std::vector<TableEntry> entries;
  for (const babel::RouteStatus& route : router_.routes())
    entries.push_back({{route.prefix, route.source_prefix}, route});
  return entries;
}

}  // namespace babelspec::replay
