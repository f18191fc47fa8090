#include "helpers.hpp"
#include "meanwave/cluster/cluster.hpp"
#include "meanwave/cylinder/average_field.hpp"
#include "meanwave/dispersion/wavenumbers.hpp"
#include "meanwave/transport/rates.hpp"

namespace meanwave::tests {
namespace {

const Medium plain_fluid{1, 0.6}, plain_solid{1, 0.3, 0.7};

Material holes_in(const Medium& host, double fraction) {
  return {host,
          {Particle::soft(1)},
          std::make_shared<Microstructure>(RealVector{1}, RealVector{fraction / pi}, 1)};
}

}  // namespace

TEST_CASE("in a dilute material, the root of each wave type is next to the host's") {
  for (const Medium& host : {plain_fluid, plain_solid}) {
    for (const Wave wave : host.waves()) {
      const Root root = find_roots(holes_in(host, 1e-5), {.wave = wave}).roots.at(0);
      CHECK(root.wave == wave);
      CHECK(relative_error(root.wavenumber, host.wavenumber_of(wave)) < 1e-3);
    }
  }
  CHECK_THROWS(find_roots(holes_in(plain_fluid, 0.1), {.wave = shear_wave}));
}

TEST_CASE("a fluid's odd roots are pressure waves too") {
  const RootQuery query{.count = 7, .order = 3, .wave = pressure_wave};
  const std::vector<Root> roots = find_roots(holes_in(plain_fluid, 0.1), query).roots;
  CHECK(std::ranges::count(roots, Parity::odd, &Root::parity) > 0);
  CHECK(std::ranges::count(roots, pressure_wave, &Root::wave) == 7);
}

TEST_CASE("the exterior field of one particle's blocks is that of its exact solve") {
  const std::vector<Point> points{{1.5, -1}, {-4, 7}};
  for (const Medium& host : {plain_fluid, plain_solid}) {
    Incident incident;
    for (const Wave wave : host.waves()) incident.waves[wave].monopoles.push_back({{3, 4}, 1});
    Cluster cluster{host, {Particle::soft(1)}, {}};
    cluster.configuration.positions = {{0, 0}}, cluster.configuration.kinds = {0};
    const int top = modes_for_source(host, 1, incident);
    const Response response(cluster.particles[0], host, top);
    const auto blocks = [&](int n, Wave to, Wave from) { return response.t(n, to, from).value(); };
    const ComplexVector found = exterior_field(host, blocks, top, incident, points);
    const ComplexVector exact = cluster_field(cluster, incident, points, {.order = 20}).values;
    REQUIRE(found.size() == exact.size());
    for (int i = 0; i < length(exact); ++i) CHECK(relative_error(found[i], exact[i]) < 1e-7);
  }
}

TEST_CASE("the mean displacement around a dilute cylinder is reciprocal") {
  const Cylinder cylinder{holes_in(plain_solid, 1e-4), 5};
  const auto displacement = [&](Point from, FieldValue force, Point to) {
    return mean_field(cylinder, {}, {{}, {{from, force}}}, std::vector{to});
  };
  const Point a{9, 2}, b{-3, 11};
  CHECK(relative_error(displacement(a, {1, 0}, b).at(1), displacement(b, {0, 1}, a).at(0)) < 1e-3);
}

TEST_CASE("the models that only a fluid has refuse a solid") {
  const Cylinder cylinder{holes_in(plain_solid, 0.05), 5};
  const doctest::Contains solid("in a solid host");
  CHECK_THROWS_WITH(effective_t_matrix(cylinder, {.model = Model::boundary_layer}), solid);
  CHECK_THROWS_WITH(mean_field(cylinder, {}, {}, std::vector<Point>{{1, 0}}), solid);
  CHECK_THROWS_WITH(transport_rates(cylinder.material, {0.3}), doctest::Contains("each wave type"));
}

}  // namespace meanwave::tests
