// The theory beside Monte Carlo for hard particles, without Python. It fails if they disagree.
#include <iostream>

#include "meanwave/cylinder/models.hpp"
#include "meanwave/sampling/sampler.hpp"

int main() {
  namespace mw = meanwave;
  const mw::Fluid host{.density = 1, .wavenumber = 0.8};
  const std::vector particles{mw::Particle::hard(1)};
  const mw::RealVector radii{1}, densities{0.0176};
  const double radius = 20;

  const auto structure = std::make_shared<mw::Microstructure>(radii, densities, /*separation=*/1);
  const mw::Cylinder cylinder{{host, particles, structure}, radius};
  const mw::Complex theory =
      mw::effective_t_matrix(cylinder, {.model = mw::Model::pairs}).solution.t[0];

  const mw::Packing packing = mw::make_packing({radii, densities, radius}, mw::PackingKind::window);
  const mw::Ensemble ensemble{host, particles, packing, /*seed=*/1};
  const mw::Goal goal{.rtol = 0.005};
  const mw::Run run = mw::monte_carlo(ensemble, goal, /*threads=*/2);
  const bool repeats = run.mean() == mw::monte_carlo(ensemble, goal, /*threads=*/1).mean();

  std::cout << "T0: theory " << theory << ", Monte Carlo " << run.mean()[0] << " +- "
            << run.standard_error()[0] << '\n';
  return repeats && std::abs(theory - run.mean()[0]) < 4 * run.standard_error()[0] ? 0 : 1;
}
