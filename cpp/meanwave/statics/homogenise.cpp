#include "meanwave/statics/homogenise.hpp"

namespace meanwave {
namespace {

RealVector fractions_by_kind(const Composite& composite, const Configuration& configuration,
                             const Windows* windows) {
  RealVector fractions(composite.inclusions.size());
  const RealVector weighted = windows ? windows->fractions() : RealVector();
  for (int j = 0; j < configuration.size(); ++j) {
    const int kind = configuration.kinds[j];
    fractions[kind] +=
        windows ? weighted[j]
                : pi * square(composite.inclusions[kind].radius()) / configuration.lattice->area();
  }
  return fractions;
}

/// The places of a problem's loads in the tensor.
std::span<const int> tensor_indices(Statics problem) {
  static constexpr int of_plane[] = {0, 1, 2, 5}, of_antiplane[] = {4, 3};
  if (problem == Statics::antiplane) return of_antiplane;
  return std::span(of_plane).first(problem == Statics::plane ? 4 : 2);
}

}  // namespace

MeanProperties::MeanProperties(const Composite& composite, const RealVector& fractions)
    : density(composite.host.density), axial_density(density) {
  const Phase& host = composite.host;
  Complex compliance = 1.0 / host.bulk;
  for (int kind = 0; kind < length(fractions); ++kind) {
    const Inclusion& inclusion = composite.inclusions[kind];
    const Phase inside = inclusion.equivalent();
    fraction += fractions[kind];
    density += fractions[kind] * (inside.density - host.density);
    axial_density += fractions[kind] * (inclusion.axial_density() - host.density);
    if (!host.is_solid()) compliance += fractions[kind] * (1.0 / inside.bulk - 1.0 / host.bulk);
  }
  bulk_modulus = 1.0 / compliance;
}

Homogenised homogenise(const Composite& composite, const Configuration& configuration,
                       const ClusterOptions& options) {
  std::optional<Windows> found;
  if (!configuration.lattice) found.emplace(configuration, composite.radii());
  const Windows* windows = found ? &*found : nullptr;
  Homogenised result{{composite, fractions_by_kind(composite, configuration, windows)}};
  const bool is_solid = composite.host.is_solid();
  const int size = is_solid ? 6 : 2;
  result.tensor.setZero(size, size), result.errors.setZero(size, size);
  result.stresses.setZero(is_solid ? size * configuration.size() : 0, size);
  for (const Statics problem : composite.problems()) {
    StaticLadder ladder(problem, composite, configuration, windows, options);
    const StaticSolution solution = ladder.solve();
    result.order = std::max(result.order, solution.highest);
    result.truncation_error = std::max(result.truncation_error, solution.truncation_error);
    const std::span<const int> at = tensor_indices(problem);
    result.tensor(at, at) = solution.moduli, result.errors(at, at) = ladder.errors(solution);
    const LoadMatrix per_strain = inverse_of(solution.mean_strain);
    for (int j = 0; is_solid && j < configuration.size(); ++j)
      result.stresses.middleRows(size * j, size)(at, at) =
          solution.particles[j].stress.lazyProduct(per_strain);
  }
  if (!is_solid) {  // the moduli are the inverse of the density
    result.tensor = inverse_of(result.tensor);
    const RealMatrix squares = result.tensor.cwiseAbs2();
    result.errors = (squares * result.errors.cwiseAbs2() * squares).cwiseSqrt();
  }
  return result;
}

}  // namespace meanwave
