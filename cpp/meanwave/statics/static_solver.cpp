#include "meanwave/statics/static_solver.hpp"

#include "meanwave/equations/contacts.hpp"
#include "meanwave/statics/static_equations.hpp"

namespace meanwave {
namespace {

/// Beyond this ratio to the median radius, a particle needs more orders than the dense solver
/// gives.
constexpr double most_dense_size_ratio = 1.5;
/// A rigid rod's response is 1, and a void's in plane strain is −1. Glass in epoxy has 0.92.
constexpr double rigid_response = 0.95, void_response = -0.7;
/// This order sees a coating rather than its core.
constexpr int coating_order = 16;

}  // namespace

RealVector Composite::radii() const {
  RealVector sizes;
  for (const Inclusion& inclusion : inclusions) sizes.push_back(inclusion.radius());
  return sizes;
}

std::span<const Statics> Composite::problems() const {
  static constexpr Statics all[] = {Statics::flow, Statics::plane, Statics::antiplane};
  return host.is_solid() ? std::span(all).subspan(1) : std::span(all).first(1);
}

bool Composite::is_extreme(Statics problem) const {
  if (host.is_solid() == (problem == Statics::flow)) return false;
  const auto is_extreme_at = [&](const Inclusion& inclusion, int order) {
    if (problem == Statics::flow)
      return std::abs(inclusion.flow_response(host, order)) > rigid_response;
    if (problem == Statics::antiplane)
      return std::abs(inclusion.antiplane_response(host, order)) > rigid_response;
    const Complex t = inclusion.plane_response(host, order)(0, 0);
    return t.real() < void_response || (host.kolosov() * t).real() > rigid_response;
  };
  return std::ranges::any_of(inclusions, [&](const Inclusion& inclusion) {
    return is_extreme_at(inclusion, 2) || is_extreme_at(inclusion, coating_order);
  });
}

StaticSize::StaticSize(Statics problem, const Configuration& example, const RealVector& radii)
    : size_{.count = double(example.size()),
            .modes = no_modes,
            .kr = 0,
            .is_periodic = example.lattice.has_value(),
            .wave_types = problem == Statics::plane ? 2 : 1},
      median_(median_radius(example, radii)) {
  for (const int kind : example.kinds)
    largest_ = std::max(largest_, radii_.emplace_back(radii[kind]));
}

Fidelity StaticSize::fidelity(int order, double tolerance, Solver solver) const {
  if (solver == Solver::automatic && largest_ > most_dense_size_ratio * median_)
    solver = Solver::hierarchical;
  return size_.faster(order, tolerance, solver);
}

int StaticSize::highest_order(const Fidelity& fidelity) const {
  return fidelity.is_hierarchical() ? order_by_size(fidelity.order, largest_, median_)
                                    : fidelity.order;
}

SystemSize StaticSize::size_at(const Fidelity& fidelity) const {
  SystemSize size = size_;
  size.mean_order = 0;
  for (const double radius : radii_)
    size.mean_order += order_by_size(fidelity.order, radius, median_) / size.count;
  return size;
}

void StaticSize::require_room(const Fidelity& fidelity, bool with_solutions) const {
  size_at(fidelity).require_room(fidelity, with_solutions);
}

StaticSolver::StaticSolver(Statics problem, const Composite& composite, const Fidelity& fidelity,
                           int highest, double tolerance)
    : fidelity_(fidelity),
      tolerance_(tolerance),
      scene_(problem, composite.host, composite.inclusions, finest_contact_order(highest, 0)) {}

LoadMatrix StaticSolver::solve(const Configuration& configuration,
                               std::vector<LoadedParticle>* particles, int threads) const {
  const Loads loads(scene_, configuration);
  if (configuration.size() == 0) return LoadMatrix::Zero(loads.size(), loads.size());
  const Border border = loads.border();
  const auto system = make_system(
      std::make_unique<ContactEquations>(scene_.equations(), scene_, tolerance_), fidelity_);
  system->factor(configuration, {.sides = &border,
                                 .keeps_factors = particles != nullptr,
                                 .threads = threads,
                                 .order_tolerance = tolerance_});
  if (particles) {
    particles->clear();
    for (const ComplexMatrix& solution : system->solve(border, threads))
      particles->push_back(loads.particle(length(*particles), solution));
  }
  return loads.polarisation(system->form());
}

LoadMatrix StaticSolver::moduli(const Configuration& cell) const {
  const Loads loads(scene_, cell);
  return loads.moduli(LoadMatrix::Identity(loads.size(), loads.size()),
                      solve(cell, nullptr, /*threads=*/1) / cell.lattice->area());
}

}  // namespace meanwave
