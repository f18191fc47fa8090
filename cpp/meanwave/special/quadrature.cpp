#include "meanwave/special/quadrature.hpp"

#include <algorithm>
#include <boost/math/special_functions/legendre.hpp>

#include "meanwave/base/errors.hpp"

namespace meanwave {
namespace {

Quadrature make_unit_rule(int points) {
  Quadrature rule{RealVector(points), RealVector(points)};
  const RealVector zeros = boost::math::legendre_p_zeros<double>(points);
  for (int i = 0; i < points / 2; ++i) {
    const double x = zeros[i];
    const double weight = 2 / ((1 - x * x) * square(boost::math::legendre_p_prime(points, x)));
    const int right = points / 2 + i, left = points - 1 - right;
    rule.nodes[right] = x;
    rule.nodes[left] = -x;
    rule.weights[right] = rule.weights[left] = weight;
  }
  return rule;
}

const Quadrature& unit_rule(int points) {
  static const Quadrature rules[] = {make_unit_rule(4), make_unit_rule(16), make_unit_rule(32)};
  for (const Quadrature& rule : rules) {
    if (rule.size() == points) return rule;
  }
  fail("there is no Gauss rule of ", points, " points");
}

}  // namespace

Quadrature gauss_rule(const RealVector& edges, int points) {
  const Quadrature& unit = unit_rule(points);
  Quadrature rule;
  for (int panel = 1; panel < length(edges); ++panel) {
    const double half = 0.5 * (edges[panel] - edges[panel - 1]);
    for (int i = 0; i < points; ++i) {
      rule.nodes.push_back(edges[panel - 1] + half * (1 + unit.nodes[i]));
      rule.weights.push_back(half * unit.weights[i]);
    }
  }
  return rule;
}

Quadrature oscillatory_rule(double from, double to, double frequency) {
  // The error of 32 points over a phase of 76 is about J₆₄(38) = 1e-9.
  return gauss_rule(graded_edges(from, to, 76 / frequency), 32);
}

RealVector graded_edges(double from, double to, double width, double ratio) {
  RealVector edges{from};
  while (edges.back() > 0 && edges.back() * ratio < std::min(to, edges.back() + width)) {
    edges.push_back(edges.back() * ratio);
  }
  const double start = edges.back(), panels = std::max(1.0, std::ceil((to - start) / width));
  if (!(panels < 1e6)) {
    fail<TooLargeError>("a quadrature needs ", panels,
                        " panels; the problem spans too many scales");
  }
  for (int i = 1; i < panels; ++i) edges.push_back(start + (to - start) * i / panels);
  edges.push_back(to);
  return edges;
}

PanelGrid::PanelGrid(RealVector edges)
    : edges_(std::move(edges)), rule_(gauss_rule(edges_, points)) {}

PanelGrid::Stencil PanelGrid::stencil(double x) const {
  // Barycentric weights of Gauss nodes: (−1)ⁱ √((1 − xᵢ²) wᵢ).
  static const auto barycentric = [] {
    const Quadrature& unit = unit_rule(points);
    std::array<double, points> weights;
    for (int i = 0; i < points; ++i) {
      weights[i] = alternating(i) * std::sqrt((1 - square(unit.nodes[i])) * unit.weights[i]);
    }
    return weights;
  }();
  const auto above = std::upper_bound(edges_.begin() + 1, edges_.end() - 1, x);
  Stencil result{points * int(above - edges_.begin() - 1), {}};
  const double hair = 1e-30 * (*above - *(above - 1));
  double sum = 0;
  for (int i = 0; i < points; ++i) {
    const double gap = x - rule_.nodes[result.first + i];
    sum += result.weights[i] = barycentric[i] / (gap == 0 ? hair : gap);
  }
  for (double& weight : result.weights) weight /= sum;
  return result;
}

RealVector PanelGrid::product_weights(const RealVector& knots,
                                      const std::function<double(double)>& rough) const {
  RealVector cuts = knots;
  for (const RealVector* inner : {&edges_, &rule_.nodes}) {
    std::copy_if(inner->begin(), inner->end(), std::back_inserter(cuts),
                 [&](double x) { return knots.front() < x && x < knots.back(); });
  }
  std::sort(cuts.begin(), cuts.end());
  const Quadrature fine = gauss_rule(cuts, 4);
  RealVector weights(size());
  for (int q = 0; q < fine.size(); ++q) {
    const double mass = fine.weights[q] * rough(fine.nodes[q]);
    const Stencil at = stencil(fine.nodes[q]);
    for (int i = 0; i < points; ++i) weights[at.first + i] += mass * at.weights[i];
  }
  return weights;
}

double lens_area(double radius_a, double radius_b, double distance) {
  if (distance >= radius_a + radius_b) return 0;
  if (distance <= std::abs(radius_a - radius_b)) return pi * square(std::min(radius_a, radius_b));
  const auto segment = [distance](double own, double other) {
    const double cosine = (square(distance) + square(own) - square(other)) / (2 * distance * own);
    const double angle = std::acos(std::clamp(cosine, -1.0, 1.0));
    return square(own) * (angle - 0.5 * std::sin(2 * angle));
  };
  return segment(radius_a, radius_b) + segment(radius_b, radius_a);
}

double taper(double x) { return x < 0.5 ? 1 : square(std::sin(pi * std::min(x, 1.0))); }

}  // namespace meanwave
