#include "conformance/replay/output/timeline.hpp"

#include <algorithm>
#include <cmath>

#include "support/format.hpp"
#include "support/seconds.hpp"

namespace babelspec::replay {
namespace {

constexpr const char* time_label = "seconds into the capture";

// Infinity leaves a gap.
double plotted(babel::Metric metric) { return metric.finite() ? metric.value : std::nan(""); }

// Merges each two neighbours into one.
template <typename Bin, typename Merge>
void halve(std::vector<Bin>& bins, const Merge& merge) {
  for (std::size_t i = 0; i < bins.size(); ++i) {
    if (i % 2 == 0) {
      bins[i / 2] = bins[i];
    } else {
      merge(bins[i / 2], bins[i]);
    }
  }
  bins.resize((bins.size() + 1) / 2);
}

}  // namespace

// A gap counts as the highest value.
void Series::Bucket::merge(const Bucket& other) {
  if (std::isnan(low.y) || other.low.y < low.y) low = other.low;
  if (std::isnan(other.high.y) || other.high.y > high.y) high = other.high;
  size += other.size;
}

void Series::add(html::Point point) {
  const Bucket single{point, point, 1};
  if (!buckets_.empty() && buckets_.back().size < bucket_size_) return buckets_.back().merge(single);
  if (buckets_.size() == max_points / 2) {
    halve(buckets_, [](Bucket& bucket, const Bucket& next) { bucket.merge(next); });
    bucket_size_ *= 2;
  }
  buckets_.push_back(single);
}

std::vector<html::Point> Series::points() const {
  std::vector<html::Point> points;
  for (const Bucket& bucket : buckets_) {
    points.push_back(bucket.low);
    if (bucket.high.x != bucket.low.x) points.push_back(bucket.high);
  }
  std::ranges::sort(points, {}, &html::Point::x);
  return points;
}

void Timeline::observe(const Analysis& analysis, const monitor::Packet& packet) {
  const double time = seconds(packet.time - analysis.traffic().start());
  count_traffic(time, packet);
  for (const monitor::Reading& reading : analysis.readings()) {
    if (!reading.rtt) continue;
    const Pair pair = Pair::of(packet, reading);
    if (pairs_.size() == max_pairs && !pairs_.contains(pair)) {
      has_every_pair_ = false;
      continue;
    }
    const PairSummary& summary = analysis.pairs().at(pair);
    PairSeries& series = pairs_[pair];
    series.samples.add({time, 1000 * seconds(*reading.rtt)});
    series.smoothed.add({time, 1000 * seconds(summary.smoothed())});
    for (const std::size_t direction : {0, 1}) {
      if (summary.rxcosts[direction]) series.costs[direction].add({time, plotted(summary.cost(direction))});
    }
  }
  for (const diagnosis::Routes::Entry* entry : analysis.routes().changed()) {
    // Half of the room is kept for routes that turn out to change.
    const std::size_t room = entry->second.changes == 0 ? max_routes / 2 : max_routes;
    if (metrics_.size() < room || metrics_.contains(entry->first))
      metrics_[entry->first].add({time, plotted(entry->second.metric)});
  }
}

void Timeline::count_traffic(double time, const monitor::Packet& packet) {
  constexpr double max_bins = 240;
  while (time >= max_bins * seconds_per_bin_) {
    halve(traffic_, [](Traffic& bin, const Traffic& next) {
      bin = {bin.packets + next.packets, bin.updates + next.updates};
    });
    seconds_per_bin_ *= 2;
  }
  const auto bin = static_cast<std::size_t>(std::max(time, 0.0) / seconds_per_bin_);
  traffic_.resize(std::max(traffic_.size(), bin + 1));
  ++traffic_[bin].packets;
  traffic_[bin].updates += std::ranges::count(packet.tlvs, babel::TlvType::update, &babel::Tlv::type);
}

std::vector<html::Plot> Timeline::rtt_plots(const Analysis& analysis) const {
  std::vector<html::Plot> plots;
  for (const auto& [pair, series] : pairs_) {
    if (!analysis.pairs().contains(pair)) continue;  // Its samples were withdrawn.
    const std::string name = fmt::format("{}, {} and {}", analysis.link_name(pair.link), pair.a, pair.b);
    plots.push_back(
        {"RTT: " + name,
         time_label,
         "ms",
         {{"samples", series.samples.points(), html::Shape::dots}, {"smoothed", series.smoothed.points()}}});
    plots.push_back({"Cost: " + name,
                     time_label,
                     "cost",
                     {{"from " + to_string(pair.a), series.costs[0].points(), html::Shape::steps},
                      {"from " + to_string(pair.b), series.costs[1].points(), html::Shape::steps}}});
  }
  return plots;
}

// One for each of the destinations that changed most, with a trace for each speaker.
std::vector<html::Plot> Timeline::metric_plots(const Analysis& analysis) const {
  constexpr std::size_t max_plots = 12;
  constexpr std::size_t max_traces = 6;
  std::vector<std::pair<std::uint64_t, html::Plot>> ranked;
  for (const auto& [key, series] : metrics_) {
    const diagnosis::Route& route = *analysis.routes().find(key);
    if (route.announcements == 0) continue;
    const std::string title = "Metric: " + destination_of(key);
    if (ranked.empty() || ranked.back().second.title != title)
      ranked.emplace_back(0, html::Plot{title, time_label, "metric"});
    auto& [changes, plot] = ranked.back();
    changes += route.changes;
    if (plot.traces.size() == max_traces) continue;
    auto points = series.points();
    points.push_back({seconds(analysis.duration()), plotted(route.metric)});
    plot.traces.push_back({fmt::format("{} on {}", key.speaker.address, analysis.link_name(key.speaker.link)),
                           points, html::Shape::steps});
  }
  std::ranges::sort(ranked, [](const auto& a, const auto& b) {
    return std::tie(b.first, a.second.title) < std::tie(a.first, b.second.title);
  });
  std::vector<html::Plot> plots;
  for (auto& [changes, plot] : ranked) {
    if (changes != 0 && plots.size() < max_plots) plots.push_back(std::move(plot));
  }
  return plots;
}

html::Plot Timeline::traffic_plot() const {
  html::Plot plot{.title = "Traffic",
                  .x_label = time_label,
                  .y_label = "per second",
                  .traces = {{"packets", {}, html::Shape::steps}, {"Updates", {}, html::Shape::steps}}};
  for (std::size_t i = 0; !traffic_.empty() && i <= traffic_.size(); ++i) {
    const Traffic& bin = traffic_[std::min(i, traffic_.size() - 1)];
    const double start = static_cast<double>(i) * seconds_per_bin_;
    plot.traces[0].points.push_back({start, static_cast<double>(bin.packets) / seconds_per_bin_});
    plot.traces[1].points.push_back({start, static_cast<double>(bin.updates) / seconds_per_bin_});
  }
  return plot;
}

}  // namespace babelspec::replay
