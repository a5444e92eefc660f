#include "reference/router/feasibility.hpp"

namespace babel {
namespace {

bool is_better(Seqno seqno, Metric metric, const Source& distance) {
  return seqno > distance.seqno || (seqno == distance.seqno && metric < distance.metric);
}

// A source that could not be recorded could not be shown to be loop-free. The selected route's was given
// its room when it was selected.
bool has_room_for_source(const Node& node, const Destination& destination, RouterId router_id) {
  const Limits& limits = node.config.limits;
  if (node.routes.sizes().sources < limits.sources &&
      destination.sources.size() < limits.sources_per_prefix) {
    return true;
  }
  const Route* selected = destination.selected_route();
  return selected != nullptr && selected->router_id == router_id;
}

// Appendix B. However rare updates are, a feasibility distance has to outlast the routes that they create.
Duration source_gc_time(const Node& node, const Interface& interface) {
  return node.config.source_gc_time.value_or(
      std::max<Duration>(std::chrono::minutes(3), hold_time(interface.update_interval())));
}

}  // namespace

// Section 3.5.1.
bool is_feasible(const Node& node, const Destination& destination, RouterId router_id, Seqno seqno,
                 Metric metric) {
  if (!metric.finite()) return true;
  const Source* source = destination.source(router_id);
  if (source == nullptr) return has_room_for_source(node, destination, router_id);
  return is_better(seqno, metric, *source);
}

// Section 3.7.3.
void maintain_feasibility_distance(Node& node, Destination& destination, const Selection& sent,
                                   const Interface& interface) {
  const Instant gc_timer = node.now + source_gc_time(node, interface);
  Source* source = destination.source(sent.router_id);
  if (source == nullptr) {
    node.routes.add_source(destination, {sent.router_id, sent.seqno, sent.metric, gc_timer});
    return node.routes.wake_by(destination, gc_timer);
  }
  if (is_better(sent.seqno, sent.metric, *source)) {
    source->seqno = sent.seqno;
    source->metric = sent.metric;
  }
  source->gc_timer = std::max(source->gc_timer, gc_timer);  // Another interface may need it for longer.
}

void collect_sources(Node& node, Destination& destination) {
  node.routes.erase_sources(destination, [&](const Source& source) { return source.gc_timer <= node.now; });
}

}  // namespace babel
