#include "conformance/replay/reenactment/stand_in.hpp"

#include "conformance/replay/reenactment/own_ids.hpp"
#include "support/format.hpp"

namespace babelspec::replay {
namespace {

constexpr std::uint64_t max_early_packets = 1000;

int distance(babel::Metric a, babel::Metric b) { return std::abs(a.value - b.value); }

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

std::string_view to_string(Omission omission) {
  constexpr std::array names{"not_announced", "unauthenticated", "only_retracted",
                             "not_offered",   "unsettled",       "never_routed"};
  return names.at(static_cast<std::size_t>(omission));
}

void StandIn::observe(const Analysis& analysis, const monitor::Packet& packet) {
  if (address_on(interfaces_, packet.link) == nullptr) {
    if (const auto place = place_in(places_, analysis, packet)) interfaces_.insert(*place);
  }
  const babel::Address* own = address_on(interfaces_, packet.link);
  // A neighbour may speak before the router has shown itself on the link.
  if (own == nullptr && packet.multicast() && early_packets_++ < max_early_packets)
    spool_.add(packet, std::nullopt, Credentials::of(analysis, packet));
  if (own == nullptr ||
      !(packet.multicast() || packet.datagram.source == *own || packet.datagram.destination == *own))
    return;
  std::optional<Measured> measured;
  for (const monitor::Reading& reading : analysis.readings()) {
    if (packet.datagram.source == *own || (reading.to && reading.to != *own)) continue;
    const auto tlv = std::ranges::find(packet.tlvs, reading.offset, &babel::Tlv::offset);
    const babel::Timestamp origin = tlv->accepted<babel::Ihu>()->echo->origin;
    const bool sensible = reading.hold && reading.nonsense == monitor::Nonsense::none;
    measured = sensible ? Measured{origin, reading.hold, reading.rtt, reading.capture_rtt} : Measured{origin};
    if (reading.rtt) first_rtts_.try_emplace(packet.speaker(), *reading.rtt);
  }
  spool_.add(packet, measured, Credentials::of(analysis, packet));
}

// The router needs no IHU of its own for a sample, as replay does, so it has its first one sooner.
std::optional<babel::Duration> StandIn::sample_in(const monitor::Packet& packet,
                                                  const std::optional<Measured>& measured,
                                                  const Hearsay& hearsay) const {
  if (!measured || !measured->hold) return std::nullopt;
  if (measured->capture_rtt && captured_here_.contains(packet.link)) return measured->capture_rtt;
  const Measures* before = hearsay.measures_of(packet.speaker());
  const bool first = (before == nullptr || before->samples == 0) && first_rtts_.contains(packet.speaker());
  return first && !measured->rtt ? first_rtts_.at(packet.speaker()) : measured->rtt;
}

void StandIn::finish(const Analysis& analysis) {
  require_found(places_, interfaces_, analysis);
  const Settings& settings = analysis.settings();
  own_ids_ = own_router_ids(analysis.routes(), interfaces_);
  for (const monitor::Speaker& interface : interfaces_) {
    const auto speaker = analysis.speakers().find(interface);
    if (speaker == analysis.speakers().end()) continue;
    const Distribution& away = speaker->second.capture_rtt;
    if (away.count() != 0 && away.median() < std::chrono::milliseconds(1))
      captured_here_.insert(interface.link);
  }

  Gate gate(analysis, interfaces_);
  if (gate.is_needed()) {
    spool_.visit([&](const monitor::Packet& packet, const auto& /*measured*/,
                     const Credentials& credentials) { gate.study(packet, credentials); });
  }

  CostFitter fitter(interfaces_, settings);
  std::optional<Hearsay> hearsay(std::in_place, interfaces_, settings);
  unauthenticated_ =
      visit_accepted(gate, [&](const monitor::Packet& packet, const std::optional<Measured>& measured) {
        hearsay->observe(packet, sample_in(packet, measured, *hearsay));
        if (interfaces_.contains(packet.speaker())) fitter.observe(packet, *hearsay);
      });
  models_ = fitter.fit();

  reference_.emplace(interfaces_, models_, own_ids_.empty() ? std::nullopt : std::optional(*own_ids_.begin()),
                     settings);
  hearsay.emplace(interfaces_, settings);
  visit_accepted(gate, [&](const monitor::Packet& packet, const std::optional<Measured>& measured) {
    play(packet, measured, *hearsay);
  });
  list_omissions(analysis, *hearsay, gate);
}

std::uint64_t StandIn::visit_accepted(const Gate& gate, const Visitor& visitor) {
  std::uint64_t dropped = 0;
  spool_.visit([&](const monitor::Packet& packet, const std::optional<Measured>& measured,
                   const Credentials& credentials) {
    if (address_on(interfaces_, packet.link) == nullptr) return;
    if (gate.admits(packet, credentials) || interfaces_.contains(packet.speaker()))
      return visitor(packet, measured);
    ++dropped;
  });
  return dropped;
}

void StandIn::play(const monitor::Packet& packet, const std::optional<Measured>& measured, Hearsay& hearsay) {
  reference_->advance_to(packet.time);
  auto rtt = sample_in(packet, measured, hearsay);
  hearsay.observe(packet, rtt);
  if (!interfaces_.contains(packet.speaker())) {
    const Measures* measures = hearsay.measures_of(packet.speaker());
    if (rtt && measures != nullptr && measures->samples == 1 && models_.at(packet.link).doubles_first_sample)
      *rtt *= 2;
    reference_->deliver(packet, measured, rtt);
    return impose_etx(packet.speaker(), hearsay);
  }
  for (const babel::Tlv& tlv : packet.tlvs) {
    if (const auto* ihu = tlv.accepted<babel::Ihu>())
      impose_etx({packet.link, ihu->address.value_or(packet.datagram.destination)}, hearsay);
    if (const auto* update = tlv.accepted<babel::Update>(); update && update->prefix)
      compare(packet, *update, hearsay);
  }
}

void StandIn::list_omissions(const Analysis& analysis, const Hearsay& hearsay, const Gate& gate) {
  for (const auto& [destination, comparison] : comparisons_) {
    if (comparison.compared == 0 && !comparison.ever_originated)
      omissions_.emplace(destination, comparison.omission);
  }
  const auto omit = [&](const Destination& destination, Omission omission) {
    if (!comparisons_.contains(destination)) omissions_.emplace(destination, omission);
  };
  for (const auto& [key, route] : hearsay.routes().all()) {
    if (route.announcements != 0) omit(Destination::of(key), Omission::not_announced);
  }
  if (unauthenticated_ == 0) return;
  spool_.visit([&](const monitor::Packet& packet, const auto& /*measured*/, const Credentials& credentials) {
    if (gate.admits(packet, credentials)) return;
    for (const babel::Tlv& tlv : packet.tlvs) {
      const auto* update = tlv.accepted<babel::Update>();
      const bool within_limit =
          update != nullptr && update->prefix &&
          analysis.routes().find({*update->prefix, update->source_prefix, packet.speaker()}) != nullptr;
      if (within_limit && !update->is_retraction()) omit(Destination::of(*update), Omission::unauthenticated);
    }
  });
}

void StandIn::impose_etx(const monitor::Speaker& neighbour, const Hearsay& hearsay) {
  const CostModel& model = models_.at(neighbour.link);
  const Measures* measures = hearsay.measures_of(neighbour);
  if (model.etx && measures != nullptr)
    reference_->impose(neighbour, *measures, model.cost_without_penalty(*measures));
}

// An Update does not say which neighbour its route is from. Only one may offer it, or only one at that
// metric.
const Offerer* StandIn::source_of(const babel::Update& update, const std::vector<Offerer>& offerers) const {
  if (offerers.size() == 1) return &offerers.front();
  const Offerer* fitting = nullptr;
  for (const Offerer& offerer : offerers) {
    const CostModel& model = models_.at(offerer.neighbour.link);
    if (!model.is_settled(offerer.measures)) return nullptr;
    if (distance(offerer.metric + model.cost(offerer.measures), update.metric) > metric_tolerance) continue;
    if (fitting != nullptr) return nullptr;
    fitting = &offerer;
  }
  return fitting;
}

void StandIn::compare(const monitor::Packet& packet, const babel::Update& update, const Hearsay& hearsay) {
  const Destination destination = Destination::of(update);
  const bool within_limit =
      hearsay.routes().find({destination.prefix, destination.source_prefix, packet.speaker()}) != nullptr;
  if (!within_limit) return;
  Comparison& comparison = comparisons_[destination];
  const babel::Metric before = std::exchange(comparison.announced, update.metric);
  comparison.via.reset();
  if (!update.is_retraction() && (update.metric.value == 0 || own_ids_.contains(*update.router_id))) {
    if (std::exchange(comparison.last, Agreement::originated) != Agreement::originated ||
        before != update.metric)
      reference_->originate(destination, update.metric);
    comparison.ever_originated = true;
    return;
  }
  if (comparison.last == Agreement::originated) reference_->withdraw(destination);

  auto selected = reference_->selected(destination);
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
    if (!selected) return reference_->ever_routed(destination) ? agree() : void();
    // Towards the next hop, a retraction is only split horizon. And routers take up a new neighbour at their
    // own pace.
    const Measures* measures =
        hearsay.measures_of({selected->gateway->interface, selected->gateway->address});
    const bool is_new = measures != nullptr && measures->hellos < 6;
    if (selected->gateway->interface != packet.link && !is_new)
      differ(Agreement::retracted, "it retracted the route");
    return;
  }
  const std::vector<Offerer> offerers = hearsay.offerers(update);
  const Offerer* source = source_of(update, offerers);
  if (source != nullptr) comparison.via = source->next_hop;
  const bool same_origin = selected && selected->router_id == update.router_id;
  // ETX moves with each Hello, and IHUs report it less often.
  const bool etx = selected && models_.at(selected->gateway->interface).etx;
  const int tolerance = std::max(metric_tolerance, etx ? update.metric.value / 10 : 0);
  if (same_origin && distance(selected->metric, update.metric) <= tolerance) return agree();
  const auto is_settled = [&](const Offerer& each) {
    return models_.at(each.neighbour.link).is_settled(each.measures);
  };
  const bool settled = std::ranges::all_of(offerers, is_settled);
  if (offerers.empty() || !settled || !reference_->ever_routed(destination)) {
    comparison.omission = offerers.empty() ? Omission::not_offered
                          : settled        ? Omission::never_routed
                                           : Omission::unsettled;
    return;
  }

  const std::string real = fmt::format("it announced metric {} {}", update.metric,
                                       source != nullptr ? fmt::format("via {}", source->next_hop)
                                                         : "by a next hop that the capture does not decide");
  if (!selected) return differ(Agreement::no_route, real);
  const auto is_selected = [&](const Offerer& each) {
    return selected->gateway->interface == each.neighbour.link &&
           (selected->gateway->address == each.next_hop ||
            selected->gateway->address == each.neighbour.address);
  };
  const bool may_be_same =
      same_origin && (source != nullptr ? is_selected(*source) : std::ranges::any_of(offerers, is_selected));
  // It times a packet when it gets round to reading it, which no capture shows.
  const bool delay_may_explain =
      may_be_same && source != nullptr && source->measures.samples != 0 &&
      update.metric <=
          source->metric + source->measures.txcost + models_.at(source->neighbour.link).curve.max_rtt_penalty;
  differ(may_be_same ? Agreement::other_metric : Agreement::other_route, real);
  if (delay_may_explain) comparison.last_difference += "; it may have measured another RTT";
}

}  // namespace babelspec::replay
