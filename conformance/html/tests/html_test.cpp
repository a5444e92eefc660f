#include <gmock/gmock.h>

#include <cmath>

#include "conformance/html/page.hpp"
#include "conformance/html/plot.hpp"

namespace babelspec::html {
namespace {

using testing::HasSubstr;
using testing::Not;

// Its drawing area is 100 pixels square, from (64, 112) at the bottom left to (164, 12).
std::string small_figure(std::vector<Point> points, Shape shape = Shape::line) {
  return figure({.traces = {{"a", std::move(points), shape}}, .width = 184, .height = 156});
}

TEST(Html, KeepsTextAsText) {
  const std::string hostile = "<b a='\"&\x1b\xff>";
  EXPECT_EQ(escape(hostile), "&lt;b a=&#39;&quot;&amp;\\x1b\\xff&gt;");
  const std::string body = figure({hostile, hostile, hostile, {{hostile, {{0, 0}}}}});
  EXPECT_THAT(page(hostile, body), AllOf(HasSubstr(body), Not(HasSubstr("<b "))));
}

TEST(Plot, DrawsEachShape) {
  const std::vector<Point> points{{0, 0}, {5, 10}, {10, 5}};
  EXPECT_THAT(small_figure(points), HasSubstr("L64.0 112.0L114.0 12.0L164.0 62.0\""));
  EXPECT_THAT(small_figure(points, Shape::steps),
              HasSubstr("L114.0 112.0L114.0 12.0L164.0 12.0L164.0 62.0\""));
  EXPECT_THAT(small_figure(points, Shape::dots), HasSubstr("M64.0 112.0h0M114.0 12.0h0M164.0 62.0h0"));
}

TEST(Plot, AStepEndsWhereAGapBegins) {
  EXPECT_THAT(small_figure({{0, 10}, {5, INFINITY}, {10, 0}}, Shape::steps),
              HasSubstr("L114.0 12.0M164.0 112.0"));
}

TEST(Plot, ThinsALongSeriesAndKeepsItsPeak) {
  std::vector<Point> points;
  for (int i = 0; i <= 100'000; ++i) points.push_back({i * 1.0, i == 50'500 ? 10.0 : i % 2});
  const std::string svg = small_figure(points);
  EXPECT_LT(svg.size(), 8000);
  EXPECT_THAT(svg, HasSubstr("L114.5 12.0"));
}

TEST(Plot, CopesWithDegenerateData) {
  const std::vector<std::vector<Point>> series{{},
                                               {{1, 1}},
                                               {{NAN, NAN}},
                                               {{0, 0}, {1e-320, 0}},
                                               {{-1e308, 1}, {1e308, 2}},
                                               {{1e18, 0}, {1e18 + 256, 0}}};
  for (const auto& points : series) {
    EXPECT_THAT(small_figure(points), AllOf(Not(HasSubstr("nan")), Not(HasSubstr("inf"))));
  }
}

}  // namespace
}  // namespace babelspec::html
