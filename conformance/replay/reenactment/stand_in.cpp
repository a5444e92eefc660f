#include "conformance/replay/reenactment/stand_in.hpp"

#include "support/format.hpp"

namespace babelspec::replay {
namespace {

int distance(babel::Metric a, babel::Metric b) { return std::abs(a.value - b.value); }

babel::RouterConfig stand_in_config(const Settings& settings) {
  babel::RouterConfig config;
  config.limits.routes = config.limits.sources = settings.limits.routes;
  return config;
}

}  // namespace

std::string_view to_string(Agreement agreement) {
  switch (agreement) {
    case Agreement::not_compared: break;
    case Agreement::originated: return "originated";
    case Agreement::same: return "same";
    case Agreement::other_metric: return "other_metric";
    case Agreement::other_route: return "other_route";
    case Agreement::retracted: return "retracted";
    case Agreement::no_route: return "no_route";
  }
  return "not_compared";
}

StandIn::StandIn(std::vector<Place> places, const Settings& settings)
    : places_(std::move(places)),
      rtt_(settings.rtt),
      router_(stand_in_config(settings), {*this, *this, *this, random_}) {}

void StandIn::observe(const Analysis& analysis, const monitor::Packet& packet) {
  advance_to(packet.time);
  if (address_on(interfaces_, packet.link) == nullptr) {
    const auto place = place_in(places_, analysis, packet);
    if (!place) return;
    join(*place);
  }
  const babel::Address& own = *address_on(interfaces_, packet.link);
  if (packet.datagram.source != own) {
    if (packet.multicast() || packet.datagram.destination == own) deliver(analysis, packet, own);
    return;
  }
  for (const babel::Tlv& tlv : packet.tlvs) {
    // The reference implements neither of these extensions.
    const auto* update = tlv.accepted<babel::Update>();
    if (update && update->prefix && !update->source_prefix && update->ae != babel::Ae::v4_via_v6) {
      compare(analysis, packet, *update);
    }
  }
}

void StandIn::advance_to(babel::Instant capture_time) {
  const babel::Instant end = now_ + time_between(capture_time_.value_or(capture_time), capture_time);
  capture_time_ = capture_time;
  while (router_.next_deadline() <= end) {
    now_ = std::max(now_, router_.next_deadline());
    router_.run_timers();
  }
  now_ = end;
}

void StandIn::join(const monitor::Speaker& speaker) {
  babel::InterfaceAddresses addresses{.ipv4_plen = 0};  // The capture does not show the netmask.
  (speaker.address.family == babel::Family::ipv4 ? addresses.ipv4 : addresses.link_local) = speaker.address;
  router_.add_interface(speaker.link, {.transport = speaker.address.family, .rtt = rtt_}, addresses);
  interfaces_.insert(speaker);
}

// The neighbours echo the real router's clock. So for one packet the reference's clock reads whatever yields
// the RTT that was measured, or, if none was, a time before the Origin, which yields no sample.
void StandIn::deliver(const Analysis& analysis, const monitor::Packet& packet, const babel::Address& own) {
  for (const monitor::Reading& reading : analysis.readings()) {
    if (reading.to && reading.to != own) continue;
    const auto tlv = std::ranges::find(packet.tlvs, reading.offset, &babel::Tlv::offset);
    const babel::Timestamp origin = tlv->accepted<babel::Ihu>()->echo->origin;
    arrival_ = reading.rtt && reading.hold ? origin + *reading.hold + *reading.rtt
                                           : origin - std::chrono::seconds(1);
  }
  babel::Datagram datagram = packet.datagram;
  datagram.source_port = datagram.source_port == analysis.settings().port ? babel::babel_port : 0;
  router_.receive(packet.link, datagram);
  arrival_.reset();
}

// An Update does not say which neighbour its route is from, but its router-id and metric suggest one.
std::optional<babel::NeighbourStatus> StandIn::likeliest_source(const Analysis& analysis,
                                                                const babel::Update& update) const {
  std::optional<babel::NeighbourStatus> best;
  int best_distance = 0;
  for (const babel::NeighbourStatus& neighbour : router_.neighbours()) {
    const diagnosis::Route* heard =
        analysis.routes().find({*update.prefix, std::nullopt, {neighbour.interface, neighbour.address}});
    if (heard == nullptr || heard->router_id != update.router_id || heard->metric >= update.metric) continue;
    const int off = distance(heard->metric + neighbour.cost, update.metric);
    if (!best || off < best_distance) {
      best = neighbour;
      best_distance = off;
    }
  }
  return best;
}

void StandIn::compare(const Analysis& analysis, const monitor::Packet& packet, const babel::Update& update) {
  const babel::Prefix& prefix = *update.prefix;
  if (analysis.routes().find({prefix, std::nullopt, packet.speaker()}) == nullptr) return;  // Past the limit.
  Comparison& comparison = comparisons_[prefix];
  comparison.announced = update.metric;
  // Link costs are positive, so only a router's own routes have a metric of 0.
  if (update.metric.value == 0) {
    own_ids_.insert(*update.router_id);
    if (std::exchange(comparison.last, Agreement::originated) != Agreement::originated)
      router_.originate(prefix);
    return;
  }
  if (comparison.last == Agreement::originated) router_.withdraw(prefix);

  auto selected = router_.selected_route(prefix);
  // The reference has another router-id, so it does not know the real router's own routes when they come
  // back.
  if (selected && (!selected->gateway || own_ids_.contains(selected->router_id))) selected.reset();
  const auto differ = [&](Agreement how, const std::string& real) {
    comparison.last = how;
    ++comparison.compared;
    if (comparison.differences++ == 0) comparison.first_frame = packet.frame;
    comparison.last_frame = packet.frame;
    comparison.last_difference = fmt::format(
        "{}; the reference {}", real,
        selected ? fmt::format("chose metric {} via {}", selected->metric, selected->gateway->address)
                 : "had no route");
  };
  const auto agree = [&] {
    comparison.last = Agreement::same;
    ++comparison.compared;
  };

  comparison.last = Agreement::not_compared;
  if (update.is_retraction()) {
    if (!selected) return ever_routed_.contains(prefix) ? agree() : void();
    // Towards the next hop, a retraction is only split horizon.
    if (selected->gateway->interface != packet.link) differ(Agreement::retracted, "it retracted the route");
    return;
  }
  const bool same_source = selected && selected->router_id == update.router_id;
  if (same_source && distance(selected->metric, update.metric) <= metric_tolerance) return agree();
  const auto source = likeliest_source(analysis, update);
  if (!source || !ever_routed_.contains(prefix)) return;
  const std::string real =
      fmt::format("it announced metric {}, probably via {}", update.metric, source->address);
  if (!selected) return differ(Agreement::no_route, real);
  const diagnosis::Route* heard =
      analysis.routes().find({prefix, std::nullopt, {source->interface, source->address}});
  const bool same_route =
      same_source && selected->gateway == babel::Gateway{source->interface, heard->next_hop};
  differ(same_route ? Agreement::other_metric : Agreement::other_route, real);
}

}  // namespace babelspec::replay
