#include "helpers.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/equations/contact_pair.hpp"
#include "meanwave/solvers/system.hpp"

namespace meanwave::tests {

const Medium both_hosts[] = {{1, 0.5}, {1, {0.2, 0.002}, {0.45, 0.01}}};
const std::vector fibre_and_void{Particle::penetrable(1, {2.1, 0.1, 0.16}), Particle::soft(0.8)};

/// Each particle's rows of a matrix, as right-hand sides.
Border border_of_rows(const ComplexMatrix& rows, int width) {
  return {int(rows.cols()), [&rows, width](int j, Eigen::Ref<ComplexMatrix> entries) {
            entries = rows.middleRows(j * width, width).transpose();
          }};
}

TEST_CASE("a factored system solves further right-hand sides, from several threads") {
  const Configuration layout = jittered_grid(9, 2);
  for (const Medium& host : both_hosts) {
    const Scene scene(host, fibre_and_void, 2, {100, 1e4});
    for (const Fidelity& fidelity : {Fidelity{2}, Fidelity{.order = 2, .tolerance = 1e-9}}) {
      const auto system = make_system(scene, fidelity);
      system->factor(layout, {.keeps_factors = true});
      const int width = system->equations().width(0), size = width * layout.size();
      const std::vector<Unknown> unknowns = unknowns_between(0, layout.size(), width);
      ComplexMatrix a(size, size);
      system->equations().write(unknowns, unknowns, a, {});
      for (int j = 0; j < layout.size(); ++j)
        system->equations().add_own(j, a.block(j * width, j * width, width, width));

      const int counts[] = {1, 2, 37};
      double residuals[3];
      parallel_for(3, 3, [&](int i) {
        const ComplexMatrix b = random_matrix(size, counts[i], i);
        ComplexMatrix x(size, counts[i]);
        for (int j = 0; const ComplexMatrix& own : system->solve(border_of_rows(b, width), 1 + i))
          x.middleRows(width * j++, width) = own;
        residuals[i] = matrix_error(product(a, x), b);
      });
      for (const double residual : residuals) CHECK(residual < 1e-7);
    }
  }
}

TEST_CASE("the hierarchical solver refuses to solve with factors that it did not keep") {
  const Configuration layout = jittered_grid(3, 2);
  const Scene scene(both_hosts[0], fibre_and_void, 1, {100, 0});
  const auto system = make_system(scene, {.order = 1, .tolerance = 1e-6});
  system->factor(layout, {.modes = 1});
  CHECK_THROWS_AS(system->solve(system->equations().modes(1)), std::logic_error);
}

TEST_CASE("a table of contacts gives a slanted pair's own form, in both hosts") {
  for (const Medium& host : both_hosts) {
    const Scene fine(host, fibre_and_void, 12, {4, 0});
    const ContactPair pair{{0, 1}, {1.9 * std::cos(2.2), 1.9 * std::sin(2.2)}, {3, 3}, {12, 12}};
    PairSolver solver(fine);
    solver.factor(pair);
    CHECK(matrix_error(ContactTable(fine, 3).form(pair), solver.form()) < 1e-4);
  }
}

}  // namespace meanwave::tests
