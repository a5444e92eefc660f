#pragma once

#include <string>
#include <vector>

namespace babelspec::html {

struct Point {
  double x = 0;
  double y = 0;  // A point that is not finite leaves a gap.
};

enum class Shape {
  line,
  steps,  // Each value holds until the next point.
  dots,
};

struct Trace {
  std::string name;
  std::vector<Point> points;  // In order of x.
  Shape shape = Shape::line;
  bool reference = false;  // What was expected: drawn grey and dashed.
};

struct Plot {
  std::string title;
  std::string x_label;
  std::string y_label;
  std::vector<Trace> traces;
  bool y_from_zero = true;
  int width = 600;  // The figure scales to its container; about 1200 suits the page's whole width.
  int height = 320;
};

// A <figure> with an SVG drawing and a legend, for html::page(). All of the strings are text. Points that
// would share a pixel are thinned out, keeping peaks, so the figure's size does not grow with their number.
std::string figure(const Plot& plot);

}  // namespace babelspec::html
