#include "conformance/html/plot.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>
#include <span>

#include "conformance/html/page.hpp"

namespace babelspec::html {
namespace {

constexpr int left_margin = 64;
constexpr int right_margin = 20;
constexpr int top_margin = 12;
constexpr int bottom_margin = 44;
constexpr int palette_size = 6;
constexpr std::size_t dense_dots = 150;

// Also false of NaN. The bound keeps differences from overflowing.
bool drawable(Point point) { return std::abs(point.x) < 1e100 && std::abs(point.y) < 1e100; }

// Maps values to pixels, over a range that starts and ends on a round tick.
class Axis {
 public:
  Axis(double low, double high, int first_pixel, int last_pixel, int pixels_per_tick)
      : first_pixel_(first_pixel), last_pixel_(last_pixel) {
    if (low > high) low = high = 0;
    if (high - low <= 1e-12 * std::max(1.0, std::abs(high))) high = low + std::max(1.0, std::abs(low) / 10);
    const double rough = (high - low) / std::max(2, std::abs(last_pixel - first_pixel) / pixels_per_tick);
    const double decade = std::pow(10, std::floor(std::log10(rough)));
    for (const int multiple : {10, 5, 2, 1}) {
      if (multiple * decade >= rough) step_ = multiple * decade;
    }
    first_tick_ = std::floor(low / step_ + 1e-9);
    steps_ = std::max(1, static_cast<int>(std::ceil(high / step_ - 1e-9) - first_tick_));
  }

  int steps() const { return steps_; }
  double tick(int index) const { return (first_tick_ + index) * step_; }
  std::string label(int index) const { return fmt::format("{:.13g}", tick(index)); }
  double pixel(double value) const {
    return first_pixel_ + (value / step_ - first_tick_) / steps_ * (last_pixel_ - first_pixel_);
  }

 private:
  int first_pixel_;
  int last_pixel_;
  double step_ = 1;
  double first_tick_ = 0;
  int steps_ = 1;
};

struct Frame {
  Axis x;
  Axis y;

  Point pixel(Point point) const { return {x.pixel(point.x), y.pixel(point.y)}; }
};

Frame frame_around(const Plot& plot) {
  constexpr double far = std::numeric_limits<double>::infinity();
  Point low{far, plot.y_from_zero ? 0 : far};
  Point high{-far, plot.y_from_zero ? 0 : -far};
  for (const Trace& trace : plot.traces) {
    for (const Point point : trace.points) {
      if (!drawable(point)) continue;
      low = {std::min(low.x, point.x), std::min(low.y, point.y)};
      high = {std::max(high.x, point.x), std::max(high.y, point.y)};
    }
  }
  return {Axis(low.x, high.x, left_margin, plot.width - right_margin, 50),
          Axis(low.y, high.y, plot.height - bottom_margin, top_margin, 30)};
}

// The first, lowest, highest and last point of each pixel column draw the same picture as all of them.
std::vector<Point> thinned(std::span<const Point> pixels) {
  std::vector<Point> kept;
  for (auto first = pixels.begin(); first != pixels.end();) {
    const auto end = std::find_if(first, pixels.end(),
                                  [&](Point point) { return std::floor(point.x) != std::floor(first->x); });
    const auto [lowest, highest] = std::ranges::minmax_element(first, end, {}, &Point::y);
    for (const auto point : std::set{first, lowest, highest, end - 1}) kept.push_back(*point);
    first = end;
  }
  return kept;
}

std::string line_path(const Trace& trace, const Frame& frame) {
  std::string path;
  std::vector<Point> run;
  const auto draw_run = [&] {
    if (run.empty()) return;
    path += fmt::format("M{:.1f} {:.1f}", run.front().x, run.front().y);
    for (const Point point : thinned(run)) path += fmt::format("L{:.1f} {:.1f}", point.x, point.y);
    run.clear();
  };
  for (const Point point : trace.points) {
    if (trace.shape == Shape::steps && !run.empty() && drawable({point.x, 0})) {
      run.push_back({frame.x.pixel(point.x), run.back().y});
    }
    drawable(point) ? run.push_back(frame.pixel(point)) : draw_run();
  }
  draw_run();
  return path;
}

// A line of no length with round ends is a dot.
std::string dots_path(const Trace& trace, const Frame& frame) {
  std::string path;
  std::set<std::pair<long, long>> drawn;
  for (const Point point : trace.points) {
    if (!drawable(point)) continue;
    const auto [x, y] = frame.pixel(point);
    if (drawn.emplace(std::lround(x / 2), std::lround(y / 2)).second) {
      path += fmt::format("M{:.1f} {:.1f}h0", x, y);
    }
  }
  return path;
}

std::string axes(const Plot& plot, const Frame& frame) {
  const int right = plot.width - right_margin;
  const int bottom = plot.height - bottom_margin;
  std::string svg;
  for (int i = 0; i <= frame.x.steps(); ++i) {
    svg += fmt::format(R"(<path class="grid" d="M{0:.1f} {1}v5"/><text x="{0:.1f}" y="{2}" )"
                       R"(text-anchor="middle">{3}</text>)",
                       frame.x.pixel(frame.x.tick(i)), bottom, bottom + 19, frame.x.label(i));
  }
  for (int i = 0; i <= frame.y.steps(); ++i) {
    svg += fmt::format(R"(<path class="grid" d="M{0} {1:.1f}H{2}"/><text x="{3}" y="{1:.1f}" dy="4" )"
                       R"(text-anchor="end">{4}</text>)",
                       left_margin, frame.y.pixel(frame.y.tick(i)), right, left_margin - 8, frame.y.label(i));
  }
  return svg +
         fmt::format(R"svg(<text x="{}" y="{}" text-anchor="middle">{}</text>)svg"
                     R"svg(<text transform="rotate(-90)" x="{}" y="13" text-anchor="middle">{}</text>)svg",
                     (left_margin + right) / 2, plot.height - 6, escape(plot.x_label),
                     -(top_margin + bottom) / 2, escape(plot.y_label));
}

}  // namespace

std::string figure(const Plot& plot) {
  const Frame frame = frame_around(plot);
  std::string svg = axes(plot, frame);
  std::string legend;
  int colours = 0;
  for (const Trace& trace : plot.traces) {
    const bool dots = trace.shape == Shape::dots;
    std::string classes = trace.reference ? "faint" : fmt::format("c{}", colours++ % palette_size);
    if (dots) classes += trace.points.size() > dense_dots ? " dots dense" : " dots";
    if (!dots && trace.reference) classes += " dashed";
    svg += fmt::format("\n<path class=\"trace {}\" d=\"{}\"><title>{}</title></path>", classes,
                       dots ? dots_path(trace, frame) : line_path(trace, frame), escape(trace.name));
    legend += fmt::format(R"(<li><i class="{}"></i>{}</li>)", classes, escape(trace.name));
  }
  return fmt::format(R"(<figure class="plot"><figcaption>{0}</figcaption>
<svg viewBox="0 0 {1} {2}" role="img" aria-label="{0}">{3}</svg>
<ul class="legend">{4}</ul></figure>
)",
                     escape(plot.title), plot.width, plot.height, svg, legend);
}

}  // namespace babelspec::html
