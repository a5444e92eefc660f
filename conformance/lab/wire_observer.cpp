#include "conformance/lab/wire_observer.hpp"

#include "support/format.hpp"

namespace babelspec::lab {
namespace {

monitor::Options monitor_options(const Scenario& scenario, testbed::ClockKind clock) {
  double drift_ppm = 0;
  for (const NodeSpec& node : scenario.nodes) drift_ppm = std::max(drift_ppm, std::abs(node.drift_ppm));
  // A slow clock stretches the intervals that a router keeps, the longest of which is about a minute.
  const Duration stretch(std::llround(60 * drift_ppm));
  return {.vantage = monitor::Vantage::complete,
          .tolerance = stretch + (clock == testbed::ClockKind::real_time ? 250ms : 1ms),
          .max_speakers = 4 * max_links};
}

}  // namespace

WireObserver::WireObserver(const Scenario& scenario, testbed::Network& network, RunResult& result)
    : scenario_(scenario),
      network_(network),
      result_(result),
      recorder_(network.links(), fmt::format("babelspec lab {}, run {}", scenario.name, result.name)),
      monitor_(monitor_options(scenario, network.clock())) {
  for (const testbed::Link& link : network.links()) {
    for (const testbed::Port& port : link.ports) {
      monitor_.describe_link(view_of(port), {link.mtu});
      monitor_.judge({view_of(port), port.link_local});
    }
  }
}

// To the monitor each end is a link of its own, with only the packets that really got there.
// Nodes attach in order, so the first port is that of the lower one.
monitor::LinkId WireObserver::view_of(const testbed::Port& port) const {
  return static_cast<monitor::LinkId>(2 * port.link->index + (&port == &port.link->ports.front() ? 0 : 1));
}

void WireObserver::sent(std::size_t node, const testbed::Frame& frame) {
  if (!capture_full_ && recorder_.bytes().size() > max_capture_bytes) {
    capture_full_ = true;
    result_.notes.push_back(fmt::format("the capture ends at {:.3f} s, where it reached {} MiB",
                                        seconds(frame.time), max_capture_bytes >> 20));
  }
  numbers_[&frame] = frames_ = capture_full_ ? frames_ + 1 : recorder_.add(frame);
  packet_.read({frames_, in_order(frame.time), view_of(*frame.from), frame.datagram});
  monitor_.observe(packet_);

  const std::size_t link = frame.from->link->index;
  follow_metrics(node, link);
  const auto watched = result_.links.find(link);
  if (watched == result_.links.end()) return;
  packet_.link = static_cast<monitor::LinkId>(link);
  for (const monitor::Reading& reading : rtts_.observe(packet_)) {
    if (reading.rtt) watched->second.measured_rtt.push_back({frame.time, *reading.rtt});
  }
}

void WireObserver::arrived(const testbed::Port& port, const testbed::Frame& frame) {
  monitor_.observe(
      monitor::Sighting{numbers_[&frame], in_order(network_.now()), view_of(port), frame.datagram});
}

// Split horizon retracts a route on one link while it is still good, so it is gone only once it is
// advertised on none.
void WireObserver::follow_metrics(std::size_t node, std::size_t link) {
  for (auto& [route, history] : result_.routes) {
    if (route.node != node) continue;
    const Prefix prefix = prefix_of(route.to, route.family);
    std::set<std::size_t>& links = advertised_on_[route];
    for (const Tlv& tlv : packet_.tlvs) {
      const auto* update = tlv.accepted<Update>();
      if (update == nullptr || update->prefix.value_or(prefix) != prefix) continue;
      if (update->prefix && update->source_prefix != scenario_.source_of(route)) continue;
      if (update->is_retraction()) {
        links.erase(link);
      } else {
        links.insert(link);
      }
      if (!update->is_retraction() || links.empty()) record(history.metrics, packet_.time, update->metric);
    }
  }
}

void WireObserver::stopped(std::size_t node, const testbed::Device& device) {
  const Instant now = in_order(network_.now());
  for (const testbed::Port* port : device.ports())
    monitor_.restarted({view_of(*port), port->link_local}, now);
  for (auto& [route, history] : result_.routes) {
    if (route.node != node) continue;
    advertised_on_.erase(route);
    record(history.metrics, now, infinity);
  }
}

void WireObserver::collect_findings() {
  const auto node_of = [&](const monitor::Speaker& speaker) {
    const LinkSpec& link = scenario_.links[speaker.link / 2];
    return speaker.link % 2 == 0 ? std::min(link.one, link.other) : std::max(link.one, link.other);
  };
  std::map<std::pair<std::size_t, monitor::Rule>, Finding> firsts;
  for (const monitor::Finding& found : monitor_.findings()) {
    const std::size_t node = node_of(found.speaker);
    firsts.try_emplace(
        {node, found.rule},
        Finding{node, found.rule, 0, found.time, found.frames.empty() ? 0 : found.frames.back(), found.seen});
  }
  for (auto& [key, finding] : firsts) {
    for (const monitor::Account& account : monitor_.accounts()) {
      if (account.judged && node_of(account.speaker) == finding.node)
        finding.count += account[finding.rule].broken;
    }
    result_.findings.push_back(finding);
  }
}

void WireObserver::finish(bool whole) {
  if (whole) monitor_.finish(in_order(network_.now()));
  collect_findings();
  if (monitor_.dropped().entries != 0) {
    result_.notes.emplace_back("the monitor's tables were full, so it did not follow every prefix");
  }
  result_.capture = recorder_.bytes();
}

}  // namespace babelspec::lab
