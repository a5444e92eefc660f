// Section 4: from samples to a cost. It holds no MUST, so nothing here fails.

#include <cmath>

#include "conformance/cases/fixtures/gauge.hpp"

namespace babelspec::script {
namespace {

constexpr RttCurve recommended_curve;
constexpr double recommended_smoothing = 0.836;

double in_ms(Duration duration) { return std::chrono::duration<double, std::milli>(duration).count(); }

double rounded(double value, double step) { return std::round(value / step) / (1 / step); }

// The straight line that fits some points best.
struct Line {
  explicit Line(const std::vector<Point>& points) {
    const auto mean = [&](auto term) {
      double sum = 0;
      for (const Point& point : points) sum += term(point);
      return sum / static_cast<double>(points.size());
    };
    const double x = mean([](auto p) { return p.x; });
    const double y = mean([](auto p) { return p.y; });
    slope = mean([&](auto p) { return (p.x - x) * (p.y - y); }) /
            mean([&](auto p) { return (p.x - x) * (p.x - x); });
    intercept = y - slope * x;
  }

  double x_at(double y) const { return (y - intercept) / slope; }

  double slope;
  double intercept;
};

struct Surveyor : Gauge {
  using Gauge::Gauge;

  struct Survey {
    std::vector<Point> points;  // RTT in ms against the penalty.
    double penalty = 0;
    std::optional<Line> ramp;
  };

  Survey survey(const RttCurve& expected) {
    Survey result;
    const Duration range = expected.max - expected.min;
    for (const Duration rtt : {expected.min / 2, expected.min + range / 10, expected.min + range * 3 / 10,
                               expected.min + range / 2, expected.min + range * 7 / 10,
                               expected.min + range * 9 / 10, expected.max * 2}) {
      result.points.push_back({in_ms(rtt), static_cast<double>(settle(rtt))});
    }
    result.penalty = result.points.back().y;
    std::vector<Point> rising = result.points;
    std::erase_if(rising, [&](auto point) { return point.y <= 0 || point.y >= result.penalty; });
    if (rising.size() >= 2 && rising.front().y < rising.back().y) result.ramp.emplace(rising);
    return result;
  }

  // How much of a step in the RTT shows in the cost after each sample. Both ends of the step are on the ramp.
  std::vector<Point> step_response() {
    const double from = settle(along(0.05));
    std::vector<double> penalties{from};
    while (penalties.size() <= 10) {
      feed(along(0.95), 1);
      penalties.push_back(penalty());
    }
    const double to = settle(along(0.95));
    control(at_least("a rise of the cost with the RTT", to - from, 4 * slack()));
    std::vector<Point> response;
    response.reserve(penalties.size());
    for (const double each : penalties)
      response.push_back({static_cast<double>(response.size()), (each - from) / (to - from)});
    return response;
  }

  // The constant of the exponential average that fits a step response best.
  double smoothing_of(const std::vector<Point>& response) {
    const auto misfit = [&](double alpha) {
      double sum = 0;
      for (const Point& point : response) sum += std::pow(1 - std::pow(alpha, point.x) - point.y, 2);
      return std::sqrt(sum / static_cast<double>(response.size()));
    };
    double best = 0;
    for (int thousandths = 1; thousandths < 1000; ++thousandths) {
      if (misfit(thousandths / 1000.0) < misfit(best)) best = thousandths / 1000.0;
    }
    if (misfit(best) > 0.06) skip("the target's smoothing is not an exponential average");
    return best;
  }

  double smoothing_slack() const { return bed.real_time() ? 0.02 : 0.008; }

  Observation penalty_is(double expected, Duration rtt) {
    return between("an RTT penalty", settle(rtt), expected - slack(), expected + slack())
        .given("at " + in_seconds(rtt));
  }
};
using DefaultSurveyor = With<Surveyor, Feature::rtt_defaults>;

}  // namespace

CASE(Calibrated, "rfc9616/4.1/outlier-damped", "One outlier moves the cost only part of the way",
     "9616-4.1-smoothing") {
  const int at_top = settle(along(0.95));
  settle(low);
  feed(along(0.95), 1);
  should(between("an RTT penalty after one outlier", penalty(), at_low - slack(), (at_low + at_top) / 2.0));
}

CASE(Calibrated, "rfc9616/4.1/outlier-forgotten", "The cost returns to where it was after an outlier",
     "9616-4.1-smoothing") {
  feed(2s, 1);
  should(between("an RTT penalty", settle(low), at_low - slack(), at_low + slack()));
}

CASE(Surveyor, "rfc9616/4.1/smoothing-constant-in-range",
     "An exponential average keeps 0.8 to 0.9 of its old value", "9616-4.1-smoothing-constant") {
  Series series{"step-response", "Response to a step in the RTT", "samples", "fraction of the step",
                step_response()};
  for (const Point& point : series.measured) {
    series.expected.push_back({point.x, 1 - std::pow(recommended_smoothing, point.x)});
  }
  notebook.series.push_back(series);
  const double alpha = smoothing_of(series.measured);
  notebook.measurements.push_back({"smoothing", alpha, "", std::nullopt, recommended_smoothing});
  should(between("a smoothing constant", alpha, 0.8 - smoothing_slack(), 0.9 + smoothing_slack()));
}

CASE(DefaultSurveyor, "rfc9616/4.1/default-smoothing", "By default the smoothing constant is 0.836",
     "9616-4.1-default-smoothing") {
  const int floor = settle(low);
  if (settle(along(0.05)) <= floor || settle(along(0.95)) >= settle(2s))
    skip("the step would leave the ramp of the target's default cost curve");
  should(between("a smoothing constant", smoothing_of(step_response()),
                 recommended_smoothing - smoothing_slack(), recommended_smoothing + smoothing_slack()));
}

CASE(Surveyor, "rfc9616/4.2/flat-below-rtt-min", "Up to rtt-min a link has its nominal cost",
     "9616-4.2-flat-below-min") {
  for (const Duration rtt : {curve.min / 10, curve.min * 9 / 10}) should(penalty_is(0, rtt));
}

CASE(Surveyor, "rfc9616/4.2/linear-between-bounds",
     "From rtt-min to rtt-max the cost rises in a straight line", "9616-4.2-linear") {
  const Survey found = survey(curve);
  const double top = curve.penalty;
  notebook.series.push_back({"cost-curve",
                             "Cost against RTT",
                             "RTT (ms)",
                             "added cost",
                             found.points,
                             {{0, 0}, {in_ms(curve.min), 0}, {in_ms(curve.max), top}, {in_ms(high), top}}});
  if (found.ramp) {
    // A cost is rounded down, by half a unit on average.
    notebook.measurements = {
        {"rtt-min", rounded(found.ramp->x_at(-0.5), 1), "ms", in_ms(curve.min), in_ms(recommended_curve.min)},
        {"rtt-max", rounded(found.ramp->x_at(found.penalty - 0.5), 1), "ms", in_ms(curve.max),
         in_ms(recommended_curve.max)}};
  }
  notebook.measurements.push_back({"penalty", found.penalty, "", top, recommended_curve.penalty});
  for (const Point& point : std::span(found.points).subspan(1, found.points.size() - 2)) {
    const double expected = curve.penalty_at(Duration(std::llround(point.x * 1000)));
    should(between("an RTT penalty", point.y, expected - slack(), expected + slack())
               .given(fmt::format("at {} ms", point.x)));
  }
}

CASE(Surveyor, "rfc9616/4.2/flat-above-rtt-max",
     "From rtt-max on, the cost is the nominal one plus the whole penalty", "9616-4.2-flat-above-max") {
  for (const Duration rtt : {curve.max * 11 / 10, Duration(10s)}) should(penalty_is(curve.penalty, rtt));
}

CASE(Surveyor, "rfc9616/4.2/monotonic", "A longer RTT never makes a link cheaper", "9616-4.2-monotonic") {
  int previous = settle(low);
  for (const Duration rtt : {along(0.3), along(0.7), high, Duration(5s), Duration(40s)}) {
    const int present = settle(rtt);
    should(at_least("an RTT penalty", present, previous - slack()).given("at " + in_seconds(rtt)));
    previous = present;
  }
}

CASE(DefaultSurveyor, "rfc9616/4.2/default-bounds", "By default rtt-min is 10 ms and rtt-max is 120 ms",
     "9616-4.2-defaults") {
  const Survey found = survey(recommended_curve);
  should({found.ramp.has_value(), "a cost that rises between 10 ms and 120 ms", "none that does"});
  const double margin = 2.0 * slack();
  should(between("an rtt-min in ms", found.ramp->x_at(0), 10 - margin, 10 + margin));
  should(between("an rtt-max in ms", found.ramp->x_at(found.penalty), 120 - margin, 120 + margin));
}

CASE(DefaultSurveyor, "rfc9616/4.2/default-penalty", "By default max-rtt-penalty is 150",
     "9616-4.2-defaults") {
  settle(low);  // Some targets treat the first sample apart.
  should(penalty_is(recommended_curve.penalty, 2s));
}

}  // namespace babelspec::script
