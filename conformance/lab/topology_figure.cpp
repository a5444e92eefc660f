#include "conformance/lab/topology_figure.hpp"

#include <complex>
#include <numbers>

#include "conformance/html/page.hpp"
#include "support/format.hpp"

namespace babelspec::lab {
namespace {

using Position = std::complex<double>;

constexpr std::size_t max_drawn_nodes = 100;
constexpr std::size_t max_labelled_links = 16;

// By Floyd and Warshall's method. Islands are set a few hops apart.
std::vector<std::vector<double>> hop_counts(const Scenario& scenario) {
  const std::size_t count = scenario.nodes.size();
  std::vector hops(count, std::vector(count, 12.0));
  for (const LinkSpec& link : scenario.links) hops[link.one][link.other] = hops[link.other][link.one] = 1;
  for (std::size_t via = 0; via < count; ++via) {
    for (auto& from : hops) {
      for (std::size_t to = 0; to < count; ++to) from[to] = std::min(from[to], from[via] + hops[via][to]);
    }
  }
  return hops;
}

// Stress majorisation: each node in turn moves to where its distances best match its hop counts.
std::vector<Position> lay_out(const Scenario& scenario) {
  const auto hops = hop_counts(scenario);
  const std::size_t count = hops.size();
  std::vector<Position> positions(count);
  for (std::size_t node = 1; node < count; ++node) {
    positions[node] = {hops[0][node], std::sin(2.4 * static_cast<double>(node) + std::numbers::pi) / 2};
  }
  for (int round = 0; round < 300; ++round) {
    for (std::size_t node = 0; node < count; ++node) {
      Position sum;
      double weights = 0;
      for (std::size_t other = 0; other < count; ++other) {
        if (other == node) continue;
        const double weight = 1 / (hops[node][other] * hops[node][other]);
        sum += weight *
               (positions[other] + std::polar(hops[node][other], arg(positions[node] - positions[other])));
        weights += weight;
      }
      positions[node] = sum / weights;
    }
  }
  // The first node goes on the left, level with the one that is furthest from it.
  const Position origin = positions[0];
  const Position furthest = std::ranges::max(positions, {}, [&](Position p) { return abs(p - origin); });
  for (Position& position : positions)
    position = (position - origin) * std::polar(1.0, -arg(furthest - origin));
  return positions;
}

std::string link_label(const LinkSpec& link) {
  std::string text = fmt::format("{:g} ms", milliseconds(link.delay));
  if (link.jitter > 0s) text += fmt::format(" + up to {:g}", milliseconds(link.jitter));
  if (link.loss > 0) text += fmt::format(", {:g}% lost", 100 * link.loss);
  return text;
}

}  // namespace

std::string topology_figure(const Scenario& scenario) {
  if (scenario.nodes.size() > max_drawn_nodes) return {};
  std::vector<Position> positions = lay_out(scenario);
  const auto [left, right] = std::ranges::minmax(positions, {}, [](Position p) { return p.real(); });
  const auto [top, bottom] = std::ranges::minmax(positions, {}, [](Position p) { return p.imag(); });
  constexpr double margin = 30;
  const double width = right.real() - left.real();
  const double height = bottom.imag() - top.imag();
  const double x_scale = (600 - 2 * margin) / width;
  const double y_scale = std::min(x_scale, (scenario.nodes.size() > 10 ? 380 : 180) / std::max(height, 0.1));
  for (Position& p : positions) {
    p = {margin + (p.real() - left.real()) * x_scale, margin + (p.imag() - top.imag()) * y_scale};
  }

  std::string lines;
  std::string labels;
  for (const LinkSpec& link : scenario.links) {
    const Position one = positions[link.one];
    const Position other = positions[link.other];
    lines += fmt::format(R"(<path d="M{:.0f} {:.0f}L{:.0f} {:.0f}"><title>{}</title></path>)", one.real(),
                         one.imag(), other.real(), other.imag(), link_label(link));
    if (scenario.links.size() > max_labelled_links) continue;
    const Position middle = (one + other) / 2.0;
    labels += fmt::format(R"(<text x="{:.0f}" y="{:.0f}">{}</text>)", middle.real(), middle.imag(),
                          link_label(link));
  }
  for (std::size_t node = 0; node < positions.size(); ++node) {
    labels += fmt::format(
        R"(<circle cx="{0:.0f}" cy="{1:.0f}" r="15"/><text class="name" x="{0:.0f}" y="{1:.0f}">{2}</text>)",
        positions[node].real(), positions[node].imag(), html::escape(scenario.nodes[node].name));
  }
  return fmt::format(
      R"(<figure class="plot topology"><figcaption>Topology, with one-way delays at the start</figcaption>
<svg viewBox="0 0 600 {:.0f}" role="img" aria-label="Topology">{}{}</svg></figure>
)",
      height * y_scale + 2 * margin, lines, labels);
}

}  // namespace babelspec::lab
