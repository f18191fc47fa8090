#include "meanwave/crystal/cell_matrix.hpp"

#include <utility>

#include "meanwave/solvers/general_system.hpp"

namespace meanwave {

CellMatrix::CellMatrix(const Cluster& cell, Wavevector bloch, int order, double tolerance)
    : configuration_(cell.configuration),
      bloch_(bloch),
      tolerance_(tolerance),
      scene_(cell.host, cell.particles, order, {configuration_.lattice->diagonal(), 0}),
      equations_(scene_, bloch, tolerance) {
  equations_.load(configuration_, {order});
}

ComplexMatrix CellMatrix::whole(int threads) const {
  return whole_matrix(equations_, Entries::all, threads);
}

// Where T is zero or round-off, a particle's diagonal block of A has a Hermitian part. It is added
// to M, which would otherwise be singular.
ComplexMatrix CellMatrix::hermitian(int threads) const {
  ComplexMatrix matrix = whole_matrix(equations_, Entries::lower, threads);
  for (int j = 0; j < configuration_.size(); ++j) {
    const int width = equations_.width(j);
    auto block = matrix.block(j * width, j * width, width, width);
    for (int column = 0; column < width; ++column) {
      for (int row = column; row < width; ++row) {
        const Complex lower = block(row, column), upper = std::conj(block(column, row));
        block(row, column) = 0.5 * (lower - upper - imaginary_unit * (lower + upper));
      }
    }
  }
  for (int column = 0; column < matrix.cols(); ++column) {  // times i
    double* parts = reinterpret_cast<double*>(&matrix(0, column));
    for (Long at = 2 * column; at < 2 * matrix.rows(); at += 2)
      parts[at] = -std::exchange(parts[at + 1], parts[at]);
  }
  return matrix;
}

ComplexVector CellMatrix::field(const Eigen::VectorXcd& unknowns, std::span<const Point> points,
                                int threads) const {
  std::vector<ComplexMatrix> solutions;
  int next = 0;
  for (int j = 0; j < configuration_.size(); next += equations_.width(j++))
    solutions.push_back(equations_.unmixed(j, unknowns.segment(next, equations_.width(j))));
  std::vector<IncidentWave> falling;
  for (const FreeWave& wave : sums().free_waves())
    falling.push_back({wave, imaginary_unit * std::sqrt(wave.strength) * unknowns[next++]});
  ComplexVector values =
      PeriodicField{scene_, configuration_, bloch_, solutions, falling, tolerance_}.scattered(
          points, threads);
  const int components = scene_.host.wave_types();
  for (int p = 0; p < length(points); ++p) {
    const FieldValue added = value_of(falling, scene_.host, points[p]);
    for (int c = 0; c < components; ++c) values[components * p + c] += added[c];
  }
  return values;
}

}  // namespace meanwave
