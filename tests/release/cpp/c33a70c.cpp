// A program for c33a70c, which uses the supported headers in a solid host. Never edit it to pass.
#include "meanwave/cluster/cluster.hpp"
#include "meanwave/cylinder/solid_cylinder.hpp"
#include "meanwave/dispersion/wavenumbers.hpp"
#include "meanwave/sampling/sampler.hpp"

namespace mw = meanwave;

bool agree(mw::Complex a, mw::Complex b, double share) {
  return std::abs(a - b) < share * std::abs(b);
}

int main() {
  const mw::Medium host{.density = 1, .wavenumber = 0.01, .shear_wavenumber = 0.0225};
  const mw::Particle fibre = mw::Particle::penetrable(1, {2.1, 0.005, 0.008});
  const mw::RealVector radii{1}, densities{0.01};
  const mw::Material material{
      host, {fibre}, std::make_shared<mw::Microstructure>(radii, densities, 1)};

  const mw::Roots shear = mw::find_roots(material, {.order = 3, .parity = mw::Parity::odd});
  const mw::Root root = shear.roots.at(0), by_hand{root.wavenumber, root.shift, mw::Parity::odd};
  const auto polished = mw::polish_root(material, 3, root.parity, 1.001 * root.wavenumber);
  bool works = agree(root.wavenumber, host.shear_wavenumber, 0.05) &&
               agree(polished.value().wavenumber, root.wavenumber, 1e-9) &&
               mw::eigenvector(material, 3, by_hand) == mw::eigenvector(material, 3, root);

  const mw::SolidCylinderSolution theory =
      mw::solid_t_matrix({material, 12}, {.modes = 1, .order = 3});
  const mw::Packing packing = mw::make_packing({radii, densities, 12}, mw::PackingKind::window);
  const mw::Run run =
      mw::monte_carlo({host, {fibre}, packing, 1}, {.modes = 1, .order = 2, .rtol = 0.03}, 1);
  const Eigen::Matrix2cd& dipole = theory.t.at(1);
  works &= agree(theory.wavenumbers[1], root.wavenumber, 1e-9) &&
           agree(run.mean()[3], dipole(0, 0), 0.12) && agree(run.mean()[4], dipole(0, 1), 0.12) &&
           agree(run.mean()[5], dipole(1, 1), 0.12);

  // Nothing moves on a fixed rod, and there is no pressure on a soft one.
  const mw::Source plane{.planes = {{0.3, 1}}, .monopoles = {}, .modes = {}};
  const mw::SolidSource source{.waves = {plane, mw::Source{}}, .forces = {{{9, 1}, {1, 2}}}};
  const std::vector<mw::Point> rim{{1.000000001, 0}};
  const mw::Cluster rod{host, {mw::Particle::hard(1)}, {{{0, 0}}, {0}}};
  const mw::Cluster bubble{{1, 0.5}, {mw::Particle::soft(1)}, rod.configuration};
  works &=
      agree(-mw::cluster_field(rod, source, rim, {.order = 12}).values[1],
            source.displacement(host, rim[0])[1], 1e-6) &&
      agree(-mw::cluster_field(bubble, plane, rim, {}).values[0], plane.value(0.5, rim[0]), 1e-6) &&
      mw::cluster_t_matrix(rod, 2, {}).values.rows() == 10;
  return works ? 0 : 1;
}
