#include "helpers.hpp"
#include "meanwave/cluster/cluster.hpp"
#include "meanwave/cylinder/solid_cylinder.hpp"
#include "meanwave/quantities/layout_wave.hpp"
#include "meanwave/sampling/sampler.hpp"

namespace meanwave::tests {

/// Glass and voids in epoxy, for this k_P a.
Cluster fibres_and_voids(double k, int side) {
  const Particle fibre = Particle::penetrable(1, {2.1, k / 2.1, k / 1.3});
  return {{1, k, 2.25 * k}, {fibre, Particle::soft(0.8)}, jittered_grid(side, 2)};
}

TEST_CASE("in a solid, both solvers conserve energy, on any number of threads") {
  for (const double k : {1e-5, 0.1}) {
    const Cluster cluster = fibres_and_voids(k, 7);
    const ComplexMatrix dense =
        cluster_t_matrix(cluster, 14, {.order = 2, .solver = Solver::dense}).values;
    CHECK(matrix_error(product(dense.adjoint(), dense), -0.5 * (dense + dense.adjoint())) < 1e-5);
    at_each_simd_level([&] {
      const ClusterOptions options{
          .order = 2, .threads = 3, .solver = Solver::hierarchical, .tolerance = 1e-7};
      CHECK(matrix_error(cluster_t_matrix(cluster, 14, options).values, dense) < 2e-7);
    });
  }
}

TEST_CASE("a solid does not move on a fixed rod") {
  Cluster cluster = fibres_and_voids(0.3, 2);
  cluster.particles[0] = Particle::hard(1);
  const SolidSource source{{Source{{{0.3, 1}}, {}, {}}, Source{}}, {{{9, 1}, {1, 2}}}};
  const Point centre = cluster.configuration.positions[0];
  const std::vector<Point> rim{{centre.x + 1.000000001, centre.y}};
  const ComplexVector scattered = cluster_field(cluster, source, rim, {.order = 16}).values;
  for (const int axis : {0, 1})
    CHECK(relative_error(-scattered[axis], source.displacement(cluster.host, rim[0])[axis]) < 1e-6);
}

TEST_CASE("in a solid, Monte Carlo on two threads is close to the dilute theory") {
  const auto [host, kinds, _] = fibres_and_voids(0.01, 1);
  const RealVector radii{1}, densities{0.01};
  const auto structure = std::make_shared<Microstructure>(radii, densities, 1);
  const Eigen::Matrix2cd theory =
      solid_t_matrix({{host, {kinds[0]}, structure}, 12}, {.modes = 1}).t[1];
  const Packing packing = make_packing({radii, densities, 12}, PackingKind::window);
  const Run run =
      monte_carlo({host, {kinds[0]}, packing, 1}, {.modes = 1, .order = 2, .rtol = 0.04}, 2);
  CHECK(relative_error(run.mean()[3], theory(0, 0)) < 0.12);
  CHECK(relative_error(run.mean()[4], theory(0, 1)) < 0.12);
  CHECK(relative_error(run.mean()[5], theory(1, 1)) < 0.12);
}

TEST_CASE("a layout of fibres has Mori and Tanaka's shear speed at long waves") {
  Cluster cluster = fibres_and_voids(1e-3, 1);
  cluster.configuration = jittered_grid(16);
  const double fraction = pi / 16, modulus = 2.1 * square(1.3 * 2.25), bulk = square(2.25) - 1;
  const double eta = bulk / (bulk + 2), density = 1 + 1.1 * fraction;
  const double shear = 1 / ((1 - fraction) / (1 + eta) + fraction / (modulus + eta)) - eta;
  const SampledWave found = layout_wavenumber({cluster}, shear_wave, 0.1, 1);
  CHECK(relative_error(found.wavenumber, 2.25e-3 * std::sqrt(density / shear)) < 0.02);
}

}  // namespace meanwave::tests
