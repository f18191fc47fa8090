#include "meanwave/shapes/boundary.hpp"

#include "meanwave/base/memory.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/linalg/general.hpp"
#include "meanwave/linalg/real_product.hpp"
#include "meanwave/shapes/green.hpp"

namespace meanwave {

// Coefficients and waves change basis by conjugate matrices, so the waves are taken at the mirror
// image. With the normal ν as a complex number, ∂Zₙ = (k/2)(ν Zₙ₋₁ − ν̄ Zₙ₊₁).
Traces channel_traces(Translation form, Complex k, std::span<const Place> places,
                      const WideVector& factors) {
  const int top = length(factors) - 1;
  Traces traces{ComplexMatrix(places.size(), 2 * top + 1),
                ComplexMatrix(places.size(), 2 * top + 1)};
  Harmonics slopes(top);
  for (int j = 0; j < length(places); ++j) {
    const Complex z = places[j].position(), normal = places[j].normal();
    const Harmonics waves = shift_waves(form, k, {z.real(), -z.imag()}, top + 1);
    for (int n = -top; n <= top; ++n)
      slopes[n] = waves[n - 1] * (0.5 * k * std::conj(normal)) - waves[n + 1] * (0.5 * k * normal);
    traces.values.row(j) = channels_of(waves.to_order(top), factors);
    traces.fluxes.row(j) = channels_of(slopes, factors);
  }
  return traces;
}

Traces solve_closed(const Curve& curve, const Media& media, const Traces& incident) {
  const int count = curve.size(), sides = int(incident.values.cols());
  require_memory(100.0 * square(count), "the boundary integral equation of a shape",
                 "loosen the shape's tolerance");
  const double step = curve.step();
  const auto [k, inner_k, a, b] = media;
  const Green outer(k), inner(inner_k);
  const RealVector corrections = log_corrections(count);
  ComplexMatrix system(2 * count, 2 * count + sides);
  system.rightCols(sides) << incident.values, incident.fluxes;
  // The static K′ sums to −1/2 down each column, which sets its diagonal even next to a corner.
  RealVector diagonal(count, -0.5);

  for (int j = 0; j < count; ++j) {
    check_interrupt();
    for (int i = 0; i < j; ++i) {
      const Complex d = curve.nodes[i] - curve.nodes[j];
      const double squared = std::norm(d), r = std::sqrt(squared), correction = corrections[j - i];
      const auto [g, slope] = outer.weighted(r, step, correction);
      const auto [inner_g, inner_slope] = inner.weighted(r, step, correction);
      const Complex normal_i = curve.nodes[i].normal(), normal_j = curve.nodes[j].normal();
      const double along_i = dot(d, normal_i), along_j = dot(d, normal_j),
                   laplace = step / (2 * pi * squared);
      const Complex difference = slope - inner_slope,
                    adjoint = a * slope - b * inner_slope + (a - b) * laplace;
      system(i, j) = -difference * along_j;
      system(j, i) = difference * along_i;
      system(i, count + j) = system(j, count + i) = a * g - b * inner_g;
      system(count + i, j) = system(count + j, i) =
          -difference * dot(normal_i, normal_j) -
          (k * k * g - inner_k * inner_k * inner_g - 2.0 * difference) *
              (along_i * along_j / squared);
      system(count + i, count + j) = -adjoint * along_i;
      system(count + j, count + i) = adjoint * along_j;
      diagonal[j] += laplace * along_i, diagonal[i] -= laplace * along_j;
    }
  }
  for (int j = 0; j < count; ++j) {
    const double speed = std::abs(curve.nodes[j].velocity);
    const auto [g, slope] = outer.weighted_self(speed, step, corrections[0]);
    const auto [inner_g, inner_slope] = inner.weighted_self(speed, step, corrections[0]);
    system(j, j) = 1;
    system(j, count + j) = a * g - b * inner_g;
    system(count + j, j) = (inner_slope - slope) * square(speed);
    system(count + j, count + j) = 0.5 * (a + b) + (a - b) * diagonal[j];
  }
  const ComplexMatrix solutions = solve_augmented(std::move(system));
  return {solutions.topRows(count), solutions.bottomRows(count)};
}

// Every integrand is even in t, so half of the nodes do, each with its own and its twin's
// logarithm.
Traces solve_arc(const Curve& curve, Complex k, const Traces& incident) {
  const int half = curve.size() / 2, sides = int(incident.values.cols());
  const double step = curve.step();
  const Green green(k);
  const RealVector corrections = log_corrections(curve.size());
  ComplexMatrix single(half, half), turning(half, half), sines(half, half - 1),
      slopes(half, half - 1);
  for (int j = 0; j < half; ++j) {
    check_interrupt();
    const Place& own = curve.nodes[j];
    for (int i = 0; i <= j; ++i) {
      const double correction = corrections[j - i] + corrections[i + j + 1];
      single(i, j) = single(j, i) =
          i == j ? green.weighted_self(std::abs(own.velocity), step, correction).value
                 : green.weighted(std::abs(curve.nodes[i] - own), step, correction).value;
      turning(i, j) = turning(j, i) =
          k * k * single(i, j) * dot(curve.nodes[i].velocity, own.velocity);
    }
    for (int m = 1; m < half; ++m) {
      sines(j, m - 1) = std::sin(m * step * (j + 0.5));
      slopes(j, m - 1) = m * std::cos(m * step * (j + 0.5));
    }
  }
  ComplexMatrix system = ComplexMatrix::Zero(half - 1, half - 1 + sides);
  add_complex_product(system.leftCols(half - 1), 2, slopes.transpose(),
                      complex_product(single, slopes));
  add_complex_product(system.leftCols(half - 1), -2, sines.transpose(),
                      complex_product(turning, sines));
  add_complex_product(system.rightCols(sides), 1, sines.transpose(), incident.fluxes.topRows(half));
  const ComplexMatrix jumps = complex_product(sines, solve_augmented(std::move(system)));
  Traces traces{ComplexMatrix(2 * half, sides), ComplexMatrix::Zero(2 * half, sides)};
  traces.values << jumps, -jumps.colwise().reverse();
  return traces;
}

}  // namespace meanwave
