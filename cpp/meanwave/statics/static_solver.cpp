#include "meanwave/statics/static_solver.hpp"

#include "meanwave/equations/contacts.hpp"
#include "meanwave/statics/static_equations.hpp"

namespace meanwave {
namespace {

/// Beyond this ratio to the median radius, a particle needs more orders than the dense solver
/// gives.
constexpr double most_dense_size_ratio = 1.5;

}  // namespace

StaticSize::StaticSize(Statics problem, const Configuration& example, const RealVector& radii)
    : size_{.count = double(example.size()),
            .modes = no_modes,
            .kr = 0,
            .is_periodic = example.lattice.has_value(),
            .wave_types = wave_types_of(problem)},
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
      scene_(problem, composite, finest_contact_order(highest, 0)) {}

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
