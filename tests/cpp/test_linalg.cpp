#include "helpers.hpp"
#include "meanwave/linalg/bessel_sums.hpp"
#include "meanwave/linalg/fourier.hpp"
#include "meanwave/linalg/general.hpp"
#include "meanwave/linalg/gmres.hpp"
#include "meanwave/linalg/hermitian.hpp"
#include "meanwave/linalg/interpolative.hpp"
#include "meanwave/linalg/symmetric.hpp"
#include "meanwave/simd/dispatch.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave::tests {

ComplexMatrix well_conditioned(int size) {
  const ComplexMatrix half = random_matrix(size, size, size);
  return (half + half.transpose()) / (8 * std::sqrt(size)) + ComplexMatrix::Identity(size, size);
}

template <class Real>
void factor_into(SymmetricSystem<Real>& system, const ComplexMatrix& a, const ComplexMatrix& b,
                 int threads = 1) {
  system.resize(int(a.rows()), int(b.cols()), /*clear=*/true);
  const auto assemble = [&] {
    for (int column = 0; column < a.cols(); ++column) {
      for (int row = column; row < a.rows(); ++row) system.set(row, column, a(row, column));
      for (int side = 0; side < b.cols(); ++side) system.set_border(side, column, b(column, side));
    }
  };
  system.factor(assemble, threads);
}

TEST_CASE_TEMPLATE("the symmetric solver agrees with pivoted LU at awkward sizes", Real, float,
                   double) {
  const double tolerance = 1000 * std::numeric_limits<Real>::epsilon();
  at_each_simd_level([&] {
    SymmetricSystem<Real> system;
    for (const int size : {1, 7, 17, 130, 33}) {
      CAPTURE(size);
      const ComplexMatrix a = well_conditioned(size), b = random_matrix(size, 5, 2);
      const PivotedLu lu(a);
      factor_into(system, a, b);
      CHECK(!system.pivoted());
      CHECK(matrix_error(system.solve(b.col(0)), lu.solve(b.col(0))) < tolerance);
      CHECK(matrix_error(system.border_form(), product(b.transpose(), lu.solve(b))) < tolerance);
      CHECK(std::abs((system.determinant() / lu.determinant()).value() - 1.0) < tolerance);
    }
  });
}

TEST_CASE_TEMPLATE("each SIMD level factors real and complex matrices of several tiles", Real,
                   float, double) {
  const double tolerance = 1000 * std::numeric_limits<Real>::epsilon();
  const int size = 2 * simd::tile_side + 10;
  for (const bool is_real : {false, true}) {
    CAPTURE(is_real);
    ComplexMatrix a = well_conditioned(size), b = random_matrix(size, 3, 2);
    if (is_real) a.imag().setZero(), b.imag().setZero();
    const ComplexMatrix form = product(b.transpose(), PivotedLu(a).solve(b));
    at_each_simd_level([&] {
      SymmetricSystem<Real> system;
      factor_into(system, a, b);
      CHECK(!system.pivoted());
      CHECK(matrix_error(system.border_form(), form) < tolerance);
    });
  }
}

#ifdef __aarch64__
TEST_CASE("arm64 has the NEON level, above the baseline") {
  CHECK(simd::available_levels() == std::vector<std::string>{"baseline", "neon"});
}
#endif

TEST_CASE("a zero pivot sends the symmetric solver to pivoting") {
  ComplexMatrix a = well_conditioned(20);
  a(0, 0) = 0;
  const ComplexMatrix b = random_matrix(20, 1, 2);
  SymmetricSystem<double> system;
  factor_into(system, a, b);
  CHECK(system.pivoted());
  CHECK(matrix_error(product(a, system.solve(b)), b) < 1e-11);
}

TEST_CASE("the factors hold the form of a leading block") {
  const ComplexMatrix a = well_conditioned(40), b = random_matrix(40, 1, 2), top = b.topRows(25);
  SymmetricSystem<double> system;
  factor_into(system, a, b);
  const ComplexMatrix form =
      product(top.transpose(), PivotedLu(a.topLeftCorner(25, 25)).solve(top));
  CHECK(relative_error(system.border_diagonal(25)[0], form(0, 0)) < 1e-12);
}

TEST_CASE("a factorisation is the same on any number of threads") {
  const ComplexMatrix a = well_conditioned(700), b = random_matrix(700, 3, 2);
  SymmetricSystem<double> alone, shared;
  factor_into(alone, a, b, 1);
  factor_into(shared, a, b, 3);
  CHECK(alone.border_form() == shared.border_form());
}

TEST_CASE("the general solver and GMRES leave no residual") {
  const ComplexMatrix a = random_matrix(75, 75, 4), b = random_matrix(75, 2, 5);
  ComplexMatrix augmented(75, 77);
  augmented << a, b;
  at_each_simd_level(
      [&] { CHECK(matrix_error(product(a, solve_augmented(augmented)), b) < 1e-11); });

  const ComplexMatrix near_identity = well_conditioned(75);
  const auto apply = [&](const Eigen::VectorXcd& x) -> Eigen::VectorXcd {
    return product(near_identity, x);
  };
  Eigen::VectorXcd x = Eigen::VectorXcd::Zero(75);
  gmres(apply, b.col(0), x, 1e-12);
  CHECK(matrix_error(apply(x), b.col(0)) < 1e-11);
}

TEST_CASE("a few rows of a smooth kernel interpolate the others, with threads too") {
  RealMatrix kernel(150, 90);
  for (int i = 0; i < 150; ++i) {
    for (int j = 0; j < 90; ++j) kernel(i, j) = 1 / (2 + j / 30.0 - i / 150.0);
  }
  for (const double threshold : {1e-4, 1e-11}) {
    const Interpolation found = interpolate_rows(kernel, threshold, 2);
    CHECK(length(found.skeleton) < 15);
    const RealMatrix skeleton = kernel(found.skeleton, Eigen::all);
    const RealMatrix residual =
        kernel(found.redundant, Eigen::all) - found.weights.lazyProduct(skeleton);
    CHECK(residual.rowwise().norm().maxCoeff() < 1.5 * threshold);
  }
}

TEST_CASE("a Hermitian matrix's inertia is that of its eigenvalues") {
  for (const int size : {1, 2, 7, 50, 97, 260}) {
    // [[0, B], [Bᴴ, 0]] has the eigenvalues ±σ, and needs pivots of size 2.
    const ComplexMatrix b = random_matrix(size, size, size);
    ComplexMatrix paired = ComplexMatrix::Zero(2 * size, 2 * size);
    paired.bottomLeftCorner(size, size) = b;
    const double log_size = PivotedLu(b).determinant().log().real();
    CHECK(inertia_of(paired).negative == size);
    CHECK(inertia_of(paired, 2).log_size == doctest::Approx(2 * log_size).epsilon(1e-9));
    // Bᴴ S B has the signs of S, by Sylvester's law.
    Eigen::VectorXcd signs = Eigen::VectorXcd::Ones(size);
    signs.head(size / 3).setConstant(-1);
    const Inertia found = inertia_of(product(b.adjoint(), signs.asDiagonal() * b));
    CHECK(found.negative == size / 3);
    CHECK(found.log_size == doctest::Approx(2 * log_size).epsilon(1e-7));
  }
}

TEST_CASE("general factors solve further sides, and give the determinant") {
  const ComplexMatrix a = random_matrix(61, 61, 1), sides = random_matrix(61, 3, 2);
  const GeneralFactors factors(a);
  CHECK((product(a, factors.solve(sides)) - sides).norm() < 1e-11);
  CHECK(std::abs((factors.determinant() / PivotedLu(a).determinant()).value() - 1.0) < 1e-11);
}

TEST_CASE("vectorised sums of Bessel functions are those of single ladders, order by order") {
  const std::string usual = simd::level();
  RealVector nodes;
  for (double r = 0.5; r < 40; r *= 1.031) nodes.push_back(r);
  for (const std::string& level : simd::available_levels()) {
    simd::set_level(level);
    for (const int top : {0, 1, 14, 60}) {
      const ComplexMatrix weights = random_matrix(2 * (top + 1), length(nodes), 3);
      const BesselSums sums(nodes, weights, 2);
      for (const Complex z : {Complex{1e-4, 1e-6},
                              {0.7, 0},
                              {3, 0.4},
                              {-9, 0.2},
                              {41, -0.5},
                              {0, 2},
                              {900, 0.1},
                              {5, 12}}) {
        ComplexMatrix right = ComplexMatrix::Zero(2, top + 1);
        RealMatrix sizes = RealMatrix::Zero(2, top + 1);
        for (int node = 0; node < length(nodes); ++node) {
          const WideVector ladder = bessel_j(z * nodes[node], top);
          for (int row = 0; row < weights.rows(); ++row) {
            const Complex term = weights(row, node) * ladder[row / 2].value();
            right(row) += term, sizes(row) += std::abs(term);
          }
        }
        CHECK(((sums(z) - right).cwiseAbs().array() <= 1e-11 * sizes.array() + 1e-290).all());
      }
    }
  }
  simd::set_level(usual);
}

TEST_CASE("a spectrum of any length is the direct sum") {
  const Eigen::VectorXd samples = random_matrix(37, 1, 6).real();
  for (const int count : {37, 64, 101}) {
    const ComplexVector spectrum = real_spectrum({samples.begin(), samples.end()}, count);
    REQUIRE(length(spectrum) == count / 2 + 1);
    for (int k = 0; k <= count / 2; ++k) {
      Complex sum = 0;
      for (int j = 0; j < 37; ++j) sum += samples[j] * std::polar(1.0, 2 * pi * j * k / count);
      CHECK(std::abs(spectrum[k] - sum) < 1e-12);
    }
  }
}

}  // namespace meanwave::tests
