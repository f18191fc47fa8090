#include "meanwave/shapes/shape.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/linalg/real_product.hpp"
#include "meanwave/shapes/layer_field.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

/// Orders beyond those that radiate. At twice the radius, the last is 1e-9 of the first.
constexpr int evanescent_orders = 24;
/// Each of them reaches a neighbour more weakly by about this factor, and may be as much less
/// exact.
constexpr double evanescent_weight = 0.6;
constexpr double node_growth = 1.5;
/// So many take about half a minute.
constexpr int most_nodes = 2400;
/// Errors are put against this, in scaled entries, for a shape that scatters less.
constexpr double faintest_shape = 1e-3;
/// Below this, an error that stops falling is rounding. Above the second, the result is useless.
constexpr double rounding_error = 1e-9, useless_error = 0.02;
/// A point on a split ring, to this share of its radius, is on its outer side.
constexpr double ring_skin = 1e-8;

Media media_of(const ShapeProblem& problem) {
  const Complex k = problem.host.wavenumber * problem.radius;
  if (problem.core == Particle::Core::hard) return Media::hard(k);
  if (problem.core == Particle::Core::soft) return Media::soft(k);
  return Media::penetrable(k, problem.interior.wavenumber * problem.radius,
                           problem.interior.density / problem.host.density);
}

/// How much each channel's error counts. At long waves only a soft shape has a strong monopole.
Eigen::VectorXd importances(const Media& media, int top) {
  const double size = std::abs(media.k);
  Eigen::VectorXd weights(2 * top + 1);
  for (int c = 0; c <= 2 * top; ++c)
    weights[c] = std::pow(evanescent_weight, std::max(order_of_channel(c) - size - 1, 0.0));
  if (media.inner_share != 0.0) weights[0] /= std::min(size, 1.0);
  return weights;
}

}  // namespace

Shape::Solution Shape::solve(const ShapeProblem& problem, const Media& media, Curve curve,
                             const WideVector& factors) {
  Traces waves = channel_traces(Translation::regular_to_regular, media.k, curve.nodes, factors);
  Traces traces =
      problem.is_ring() ? solve_arc(curve, media.k, waves) : solve_closed(curve, media, waves);
  waves.values *= media.outer_share;
  if (media.is_penetrable() && std::max(std::abs(media.k), std::abs(media.inner_k)) < 1) {
    // The net flux nearly cancels. Green's identity inside takes it off before the quadrature.
    const Traces inner =
        channel_traces(Translation::regular_to_regular, media.inner_k, curve.nodes, {factors[0]});
    waves.values.col(0) -= media.outer_share * inner.values;
    waves.fluxes.col(0) -= media.outer_share / media.inner_share * inner.fluxes;
  }
  ComplexMatrix scaled = complex_product(waves.fluxes.transpose(), traces.values);
  add_complex_product(scaled, -1, waves.values.transpose(), traces.fluxes);
  scaled *= 0.25 * imaginary_unit * curve.step();
  scaled.col(0) = scaled.row(0).transpose().eval();  // which keeps its digits at long waves
  return {std::move(curve), media, std::move(traces), std::move(scaled)};
}

Shape::Solution Shape::refine(const ShapeProblem& problem) {
  require_modest_size(problem.host.wavenumber, problem.radius);
  const Media media = media_of(problem);
  const int top =
      std::min(significant_orders(std::abs(media.k)) + evanescent_orders, largest_order);
  WideVector factors = wave_sizes(media.k, top);
  for (Wide& factor : factors) factor = Wide(1.0) / factor;
  const Eigen::VectorXd weights = importances(media, top);
  const auto size_of = [&](const ComplexMatrix& scaled) {
    return (weights.asDiagonal() * scaled.cwiseAbs() * weights.asDiagonal())
        .maxCoeff<Eigen::PropagateNaN>();
  };
  const Outline unit = problem.outline.scaled(1 / problem.radius);
  const double wave = std::max(std::abs(media.k), std::abs(media.inner_k));
  const auto curve_at = [&](double fineness) {
    return problem.is_ring()
               ? doubled_arc(std::asin(problem.aperture / (2 * problem.radius)), wave, fineness)
               : discretise(unit, wave, fineness);
  };
  const int most = (problem.is_ring() ? 2 : 1) * most_nodes;
  if (const int needed = curve_at(node_growth).size(); needed > most) {
    fail<TooLargeError>("this shape needs ", needed, " nodes, and the limit is ", most,
                        ": it is too many wavelengths ",
                        "around, or has too many corners or too fine a detail");
  }

  Solution best = solve(problem, media, curve_at(1), factors);
  for (double fineness = node_growth; !(best.error <= problem.tolerance); fineness *= node_growth) {
    Curve curve = curve_at(fineness);
    if (curve.size() > most) break;
    Solution finer = solve(problem, media, std::move(curve), factors);
    finer.error =
        size_of(finer.scaled - best.scaled) / std::max(size_of(finer.scaled), faintest_shape);
    if (best.error < rounding_error && finer.error > best.error / 2) break;
    best = std::move(finer);
  }
  if (!(best.error < std::max(useless_error, problem.tolerance))) {
    fail<ConvergenceError>(
        "the T-matrix of this shape does not converge: it is too thin, or has corners and ",
        "a negative density without loss");
  }
  return best;
}

Shape::Shape(const ShapeProblem& problem, Solution solution)
    : Body(problem.host.wavenumber, problem.radius, std::move(solution.scaled)),
      problem_(problem),
      solution_(std::move(solution)) {}

double Shape::bytes() const {
  return Body::bytes() + 2.0 * sizeof(Complex) * double(solution_.traces.values.size()) +
         sizeof(Place) * double(solution_.curve.size());
}

std::vector<NearValue> Shape::near_field(const Harmonics& exciting, std::span<const Point> points,
                                         int threads) const {
  const Eigen::VectorXcd channels = scaled_channels(exciting);
  const LayerField field(solution_.curve, solution_.media,
                         solution_.traces.values.lazyProduct(channels),
                         solution_.traces.fluxes.lazyProduct(channels));
  std::vector<NearValue> values(points.size());
  parallel_for(length(points), threads, [&](int p) {
    check_interrupt();
    Complex z = Complex{points[p].x, points[p].y} / radius();
    if (problem_.is_ring() && std::abs(std::abs(z) - 1) < ring_skin)
      z *= (1 + ring_skin) / std::abs(z);
    values[p] = field.at(z);
  });
  return values;
}

// Green's identity outside gives the scattered field, and minus the incident one within the shape.
// That inside gives the field there, and zero without. Graf's theorem picks the order n of both.
WideVector Shape::mean_excess(double r, int top) const {
  const auto& [curve, media, traces, scaled, error] = solution_;
  const int kept = std::min(top, order());
  r /= radius();
  WideVector excess(top + 1);
  for (const bool is_inner : {false, true}) {
    if (is_inner && !media.is_penetrable()) continue;
    const Complex k = is_inner ? media.inner_k : media.k,
                  share = is_inner ? media.inner_share : media.outer_share;
    const WideVector regular = bessel_j(k * r, kept), outgoing = hankel(k * r, kept);
    for (int j = 0; j < curve.size(); ++j) {
      const bool is_within = std::abs(curve.nodes[j].position()) < r;
      const Traces waves = channel_traces(
          is_within ? Translation::regular_to_regular : Translation::outgoing_to_regular, k,
          std::span(curve.nodes).subspan(j, 1), is_within ? outgoing : regular);
      for (int c = 0; c <= 2 * kept; ++c) {
        const Complex term =
            traces.values(j, c) * waves.fluxes(c) - share * traces.fluxes(j, c) * waves.values(c);
        excess[order_of_channel(c)] +=
            term * Complex(0, (is_inner ? -1 : 1) * curve.step() / (c == 0 ? 4 : 8));
      }
    }
  }
  for (int n = 0; n <= kept; ++n) excess[n] *= sizes()[n];
  return excess;
}

std::shared_ptr<const Body> Shape::slowed(double factor) const {
  return problem_.core == Particle::Core::soft ? nullptr : resized(factor);
}

std::shared_ptr<const Body> Shape::resized(double factor) const {
  ShapeProblem slow = problem_;
  slow.host.wavenumber *= factor, slow.interior.wavenumber *= factor;
  return std::make_shared<Shape>(slow);
}

}  // namespace meanwave
