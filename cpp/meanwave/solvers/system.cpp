#include "meanwave/solvers/system.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/solvers/dense_system.hpp"
#include "meanwave/solvers/general_system.hpp"
#include "meanwave/solvers/hierarchical_system.hpp"
#include "meanwave/solvers/standing_waves.hpp"

namespace meanwave {

std::vector<ComplexMatrix> System::solve(const Border& sides, int threads) const {
  if (!has_factors()) fail<std::logic_error>("the request did not keep the factors");
  std::vector<ComplexMatrix> parts;
  for (int j = 0; j < equations_->configuration().size(); ++j) {
    ComplexMatrix& own = parts.emplace_back(sides.size, equations_->width(j));
    if (sides.size > 0) sides.write(j, own);
    equations_->mix(j, own);
  }
  if (sides.size > 0) substitute(parts, threads);
  for (int j = 0; j < length(parts); ++j) parts[j] = equations_->unmixed(j, parts[j].transpose());
  return parts;
}

std::unique_ptr<System> make_system(std::unique_ptr<Equations> equations, const Fidelity& fidelity,
                                    Pivoting pivoting) {
  if (fidelity.order > largest_order)
    fail("order must be at most ", largest_order, ", got ", fidelity.order);
  if (!equations->setting().is_symmetric)
    return std::make_unique<GeneralSystem>(std::move(equations), fidelity);
  if (fidelity.is_hierarchical())
    return std::make_unique<HierarchicalSystem>(std::move(equations), fidelity);
  if (fidelity.has_standing_waves()) {
    if (!equations->has_tuned_assembly()) fail("standing waves need round particles in a fluid");
    return std::make_unique<StandingSystem>(std::move(equations), fidelity);
  }
  if (fidelity.single_precision)
    return std::make_unique<DenseSystem<float>>(std::move(equations), fidelity, pivoting);
  return std::make_unique<DenseSystem<double>>(std::move(equations), fidelity, pivoting);
}

std::unique_ptr<System> make_system(const AnyScene& scene, const Fidelity& fidelity,
                                    Pivoting pivoting) {
  return make_system(scene.equations(), fidelity, pivoting);
}

}  // namespace meanwave
