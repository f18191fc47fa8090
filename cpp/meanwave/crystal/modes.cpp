#include "meanwave/crystal/modes.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/base/random.hpp"
#include "meanwave/crystal/bands.hpp"
#include "meanwave/crystal/cell_matrix.hpp"
#include "meanwave/linalg/general.hpp"

namespace meanwave {
namespace {

/// Bands within this share of each other are degenerate.
constexpr double degenerate_share = 1e-9;
/// A mode must leave no more than this of the equations, whose entries are about 1.
constexpr double largest_residual = 1e-3;
/// A mode is scaled at so many random points, and so many more per particle.
constexpr int scaling_points = 200, scaling_points_per_particle = 10;

/// Makes the columns orthonormal, by Gram and Schmidt.
ComplexMatrix orthonormalised(ComplexMatrix vectors) {
  for (int j = 0; j < vectors.cols(); ++j) {
    for (int pass = 0; pass < 2; ++pass) {
      for (int i = 0; i < j; ++i)
        vectors.col(j) -= vectors.col(i).dot(vectors.col(j)) * vectors.col(i);
    }
    vectors.col(j).stableNormalize();
  }
  return vectors;
}

/// By inverse iteration. They are the projections of fixed vectors, so rounding does not turn them.
ComplexMatrix null_vectors(const ComplexMatrix& matrix, int count, int threads) {
  Random random(1);
  ComplexMatrix fixed(matrix.rows(), count), shifted = matrix;
  for (Complex& entry : fixed.reshaped()) entry = {random.symmetric(), random.symmetric()};
  shifted.diagonal().array() += Complex{0, 1e-13};
  const GeneralFactors factors(std::move(shifted), threads);
  const ComplexMatrix basis = orthonormalised(factors.solve(orthonormalised(factors.solve(fixed))));
  return orthonormalised(product(basis, product(basis.adjoint(), fixed)));
}

}  // namespace

ComplexVector mode_field(const BandCounter& counter, Point wavevector, int band, double omega,
                         int order, std::span<const Point> points, int threads) {
  const Point q = in_first_zone(counter, wavevector);
  const auto count = [&](double at) { return counter.count(at, q, order, finest_search, threads); };
  BandSearch search = search_for(counter, q, band, count);
  search.try_around(omega, 1e-8);
  omega = search.find(band, finest_search);
  if (omega == 0)
    fail("band ", band,
         " is at omega = 0 there, where its field is uniform; take a wavevector beside it");
  const double apart = std::max(degenerate_share, counter.crystal().noise);
  const int below = std::min(count(omega * (1 - apart)).below, band);
  const int degenerate = std::max(count(omega * (1 + apart)).below, band + 1) - below;

  const Cluster cell = counter.crystal().at(omega);
  const CellMatrix matrix(cell, {q.x, q.y}, order, finest_search);
  const ComplexMatrix whole = matrix.whole(threads);
  const Eigen::VectorXcd mode = null_vectors(whole, degenerate, threads).col(band - below);
  if (!(product(whole, mode).norm() < largest_residual)) {
    fail<ConvergenceError>("band ", band,
                           " is a particle's own resonance, which leaks too little for ",
                           "its field to be found in double precision");
  }

  const CellLattice& lattice = *cell.configuration.lattice;
  std::vector<Point> all(scaling_points + scaling_points_per_particle * cell.configuration.size());
  Random random(2);
  for (Point& point : all) point = lattice.at({random.symmetric() / 2, random.symmetric() / 2});
  const int samples = length(all), components = cell.host.wave_types();
  all.insert(all.end(), points.begin(), points.end());
  ComplexVector values = matrix.field(mode, all, threads);
  const auto sampled = Eigen::VectorXcd::Map(values.data(), components * samples);
  const Complex largest = *std::ranges::max_element(std::span(values).first(components * samples),
                                                    {}, [](Complex z) { return std::norm(z); });
  const Complex factor = std::sqrt(samples) / sampled.norm() * std::abs(largest) / largest;
  values.erase(values.begin(), values.begin() + components * samples);
  for (Complex& value : values) value *= factor;
  return values;
}

}  // namespace meanwave
