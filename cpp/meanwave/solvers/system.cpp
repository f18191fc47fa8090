#include "meanwave/solvers/system.hpp"

#include "meanwave/solvers/dense_system.hpp"
#include "meanwave/solvers/hierarchical_system.hpp"

namespace meanwave {

std::unique_ptr<System> make_system(std::unique_ptr<Equations> equations, const Fidelity& fidelity,
                                    Pivoting pivoting) {
  if (fidelity.is_hierarchical())
    return std::make_unique<HierarchicalSystem>(std::move(equations), fidelity);
  if (fidelity.single_precision)
    return std::make_unique<DenseSystem<float>>(std::move(equations), fidelity, pivoting);
  return std::make_unique<DenseSystem<double>>(std::move(equations), fidelity, pivoting);
}

std::unique_ptr<System> make_system(const HostScene& scene, const Fidelity& fidelity,
                                    Pivoting pivoting) {
  return make_system(scene.equations(), fidelity, pivoting);
}

}  // namespace meanwave
