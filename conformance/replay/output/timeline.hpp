#pragma once

// Values over time for the plots of --html, in bounded memory.

#include <map>

#include "conformance/html/plot.hpp"
#include "conformance/replay/analysis/analysis.hpp"

namespace babelspec::replay {

// Once it is full, neighbouring points are merged, keeping the lowest and the highest of them.
class Series {
 public:
  static constexpr std::size_t max_points = 2048;

  void add(html::Point point);
  std::vector<html::Point> points() const;  // In order of x.

 private:
  struct Bucket {
    html::Point low;
    html::Point high;
    std::size_t size = 0;

    void merge(const Bucket& other);
  };

  std::vector<Bucket> buckets_;
  std::size_t bucket_size_ = 1;
};

class Timeline {
 public:
  static constexpr std::size_t max_pairs = 48;
  static constexpr std::size_t max_routes = 512;

  // Takes the packet that `analysis` has just taken in.
  void observe(const Analysis& analysis, const monitor::Packet& packet);

  std::vector<html::Plot> rtt_plots(const Analysis& analysis) const;
  std::vector<html::Plot> metric_plots(const Analysis& analysis) const;
  html::Plot traffic_plot() const;
  bool has_every_pair() const { return has_every_pair_; }

 private:
  struct PairSeries {
    Series samples;
    Series smoothed;
    std::array<Series, 2> costs;  // From the lower address to the higher, and back.
  };
  struct Traffic {
    std::uint64_t packets = 0;
    std::uint64_t updates = 0;
  };

  void count_traffic(double time, const monitor::Packet& packet);

  std::map<Pair, PairSeries> pairs_;
  bool has_every_pair_ = true;
  std::map<diagnosis::RouteKey, Series> metrics_;
  std::vector<Traffic> traffic_;
  double seconds_per_bin_ = 4;
};

}  // namespace babelspec::replay
