#include "helpers.hpp"
#include "meanwave/sampling/ensemble.hpp"
#include "meanwave/solvers/lane_batch.hpp"
#include "meanwave/solvers/standing_waves.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave::tests {

TEST_CASE("systems in lanes agree with pivoted LU in double precision, at every SIMD level") {
  const Filling filling{{1.0, 0.4}, {0.012, 0.02}, 9.0};
  const std::vector<Particle> particles{Particle::hard(1), Particle::soft(0.4)};
  for (const Complex k : {Complex{0.02}, Complex{0.9}, Complex{5.0}, Complex{0.7, 0.15}}) {
    const Ensemble ensemble{Fluid{1.0, k}, particles, make_packing(filling, PackingKind::window),
                            3};
    Drawer draw(ensemble, 0);
    std::vector<Configuration> drawn;
    for (int i = 0; i < 21; ++i) drawn.push_back(draw(i));
    for (const int order : {0, 1, 3}) {
      const int modes = 1 + order;
      const Scene scene = ensemble.scene({order, true});
      const auto exact = make_system(scene, {order}, Pivoting::always);
      at_each_simd_level([&] {
        LaneBatch batch(&scene, {order, true});
        batch.solve(drawn, modes);
        for (const Configuration& configuration : drawn) {
          REQUIRE(batch.select(configuration, modes));
          exact->factor(configuration, {.modes = modes});
          for (int n = 0; n <= order; ++n) {
            const auto truth = Eigen::VectorXcd::Map(exact->form_diagonal(n).data(), 2 * modes + 1);
            const auto own = Eigen::VectorXcd::Map(batch.diagonal(n).data(), 2 * modes + 1);
            CHECK((own - truth).norm() < 1e-4 * truth.norm());
          }
        }
      });
    }
  }
}

TEST_CASE("what the lanes cannot solve is left to the dense solver") {
  const std::vector<Particle> particles{Particle::hard(1), Particle::soft(0.4)};
  const Scene scene(Fluid{1.0, 0.5}, particles, 2, {.largest = 400, .count = 100}, true);
  std::vector<Configuration> given(4);
  given[1].add({0, 0}, 0);  // at the origin, where the direction is undefined
  for (int i = 0; i < 40; ++i) given[2].add({3.0 * i, 1}, 0);
  given[3].add({3, 1}, 1);
  const auto single = make_system(scene, {2, true}), exact = make_system(scene, {2});
  single->foresee(given, {.modes = 1});
  for (const Configuration& configuration : given) {
    single->factor(configuration, {.modes = 1}), exact->factor(configuration, {.modes = 1});
    const ComplexVector found = single->form_diagonal(2), truth = exact->form_diagonal(2);
    for (int side = 0; side < 3; ++side) CHECK(std::abs(found[side] - truth[side]) < 1e-4);
  }
}

TEST_CASE("standing waves give the diagonal of the complex equations, in lanes and alone") {
  const Filling filling{{1.0, 0.4}, {0.02, 0.04}, 12.0};
  const std::vector<Particle> particles{Particle::hard(1), Particle::soft(0.4)};
  for (const double k : {0.004, 0.15, 0.9}) {
    const Ensemble ensemble{Fluid{1.0, k}, particles, make_packing(filling, PackingKind::window),
                            3};
    Drawer draw(ensemble, 0);
    std::vector<Configuration> drawn(1);  // the first is empty
    for (int i = 0; i < 19; ++i) drawn.push_back(draw(i));
    for (const int order : {0, 1, 3, 6}) {  // the last is too large for a lane
      const int modes = 1 + order / 2;
      const Fidelity real{order, true, 0, false, standing_modes_for(k * filling.radius, modes)};
      const Scene scene = ensemble.scene(real);
      REQUIRE(suits_standing_waves(scene));
      const auto exact = make_system(scene, {order}, Pivoting::always);
      at_each_simd_level([&] {
        const auto batched = make_system(scene, real), alone = make_system(scene, real);
        batched->foresee(drawn, {.modes = modes});
        LaneBatch batch(&scene, real);
        batch.solve(drawn, modes);
        const auto is_in_a_lane = [&](const Configuration& one) {
          return batch.select(one, modes);
        };
        if (order < 3) CHECK(std::ranges::count_if(drawn, is_in_a_lane) >= 17);
        for (const Configuration& configuration : drawn) {
          for (System* system : {exact.get(), batched.get(), alone.get()})
            system->factor(configuration, {.modes = modes});
          for (const int n : {order / 2, order}) {
            const ComplexVector truth = exact->form_diagonal(n);
            for (System* system : {batched.get(), alone.get()}) {
              const ComplexVector found = system->form_diagonal(n);
              REQUIRE(found.size() == truth.size());
              // Even the weakest mode, which is under 1e-13 at the longest wave.
              for (int side = 0; side < length(truth); ++side)
                CHECK(std::abs(found[side] - truth[side]) <= 0.01 * std::abs(truth[side]));
            }
          }
        }
      });
    }
  }
}

TEST_CASE("standing waves survive a pivot that vanishes") {
  // The second pivot of two soft discs is zero where |Y₀(kd)| = |Y₀(ka)|.
  const auto y0 = [](double x) { return hankel(x, 0)[0].value().imag(); };
  double near = 3, far = 3.9;
  for (int step = 0; step < 60; ++step) {
    const double middle = (near + far) / 2;
    (y0(middle) > -y0(0.7) ? near : far) = middle;
  }
  const Scene scene(Fluid{1.0, 1.0}, {Particle::soft(0.7)}, 0, {.largest = 12, .count = 100}, true);
  const auto exact = make_system(scene, {0}, Pivoting::always),
             real = make_system(scene, {0, true, 0, false, 12});
  for (const double offset : {0.0, 1e-7, 5e-7}) {
    Configuration three;
    for (const Point at : {Point{-2, 1}, Point{near + offset - 2, 1}, Point{-2, -1}})
      three.add(at, 0);
    exact->factor(three, {.modes = 1}), real->factor(three, {.modes = 1});
    for (int side = 0; side < 3; ++side)
      CHECK(std::abs(real->form_diagonal(0)[side] - exact->form_diagonal(0)[side]) < 1e-6);
  }
}

TEST_CASE("standing waves do not suit what absorbs") {
  const auto suits = [](Fluid host, Fluid inside) {
    return suits_standing_waves(
        Scene(host, {Particle::penetrable(1, inside)}, 2, {.largest = 10, .count = 0}));
  };
  CHECK(suits({1.0, 0.5}, {2.0, 0.3}));
  CHECK_FALSE(suits({1.0, {0.5, 0.01}}, {2.0, 0.3}));
  CHECK_FALSE(suits({1.0, 0.5}, {2.0, {0.3, 0.01}}));
}

}  // namespace meanwave::tests
