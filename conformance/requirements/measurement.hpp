#pragma once

// What a case measures of a target, beside what the RFC recommends.

#include <optional>
#include <string>
#include <vector>

namespace babelspec::requirements {

// The unit of an observation of custom, whose value is 1 or 0.
inline constexpr const char* yes_or_no = "yes/no";

// A parameter of the target as measured from outside, such as "rtt-min".
struct Measurement {
  std::string name;
  double value = 0;
  std::string unit;
  std::optional<double> configured;
  std::optional<double> recommended;

  bool operator==(const Measurement&) const = default;
};

struct Point {
  double x = 0;
  double y = 0;

  bool operator==(const Point&) const = default;
};

// A measured curve, such as "cost-curve" or "step-response", beside the one that the RFC describes.
struct Series {
  std::string name;
  std::string title;
  std::string x_label;
  std::string y_label;
  std::vector<Point> measured;
  std::vector<Point> expected;

  bool operator==(const Series&) const = default;
};

}  // namespace babelspec::requirements
