#include "meanwave/transport/radiative_transfer.hpp"

#include "meanwave/base/parallel.hpp"
#include "meanwave/linalg/dense.hpp"

namespace meanwave {
namespace {

/// The first layer takes this share of the power from the direction that is nearest to grazing.
constexpr double first_layer_loss = 1e-4;
/// Rounding absorbs about 1e-9 of the power in each unit of depth, so deeper layers are not
/// doubled.
constexpr double deepest_layer = 1e3, shallowest_layer = 1e-8;

}  // namespace

DiffuseShares diffuse_shares(const TransportRates& rates, double given_depth, double angle) {
  if (!(rates.scattering > 0)) return {};
  const double albedo = rates.scattering / (rates.scattering + rates.absorption);
  const double depth = std::clamp(given_depth, shallowest_layer, deepest_layer);
  const int panels = std::clamp(rates.order / 8, 2, 6);
  Quadrature rule = gauss_rule(graded_edges(0, pi / 2, pi / 2 / (panels - 0.5)), 16);
  const int beam = rule.size();  // one more direction, which nothing is scattered into
  rule.nodes.push_back(std::abs(angle)), rule.weights.push_back(0);

  const double least_cosine = std::cos(std::ranges::max(rule.nodes));
  const int doublings = std::max(int(std::log2(depth / (first_layer_loss * least_cosine))), 0) + 1;
  // A narrow pattern could fall between the nodes, and leave a column empty.
  const double floor = 1e-12 * std::ranges::max(rates.pattern);
  const auto both = [&](double a, double b) {
    return floor + rates.pattern_at(a) + rates.pattern_at(b);
  };
  ComplexMatrix r(beam + 1, beam + 1), t(beam + 1, beam + 1);
  for (int from = 0; from <= beam; ++from) {
    for (int to = 0; to <= beam; ++to) {
      const double sum = rule.nodes[to] + rule.nodes[from], gap = rule.nodes[to] - rule.nodes[from];
      t(to, from) = rule.weights[to] * both(gap, sum);
      r(to, from) = rule.weights[to] * both(pi - gap, pi - sum);
    }
    const double lost = -std::expm1(-std::ldexp(depth, -doublings) / std::cos(rule.nodes[from]));
    const double factor = albedo * lost / (r.col(from).sum() + t.col(from).sum()).real();
    r.col(from) *= factor, t.col(from) *= factor;
    t(from, from) += 1 - lost;
  }
  for (int doubling = 0; doubling < doublings; ++doubling) {
    check_interrupt();
    const ComplexMatrix between =
        PivotedLu(ComplexMatrix::Identity(beam + 1, beam + 1) - product(r, r)).solve(t);
    r += product(t, product(r, between));
    t = product(t, between);
  }

  const double lost = -std::expm1(-depth / std::cos(angle));
  const double reflected = r.col(beam).sum().real() / lost;
  const double transmitted = t.col(beam).head(beam).sum().real() / lost;
  // Beyond the deepest layer, what gets through falls as 1/depth, and the rest comes back.
  const double share = given_depth > depth ? depth / given_depth : 1;
  return {reflected + (1 - share) * transmitted, share * transmitted};
}

}  // namespace meanwave
