#include "meanwave/crystal/cell_matrix.hpp"

#include "meanwave/solvers/general_system.hpp"

namespace meanwave {

ComplexMatrix radiating_block(const ComplexMatrix& own) {
  ComplexMatrix block = -own;
  for (Complex& entry : block.diagonal()) {
    if (entry == -1.0) entry = imaginary_unit;
  }
  return block;
}

CellMatrix::CellMatrix(const Cluster& cell, Wavevector bloch, int order, double tolerance)
    : configuration_(cell.configuration),
      bloch_(bloch),
      tolerance_(tolerance),
      scene_(cell.host, cell.particles, order, {configuration_.lattice->diagonal(), 0}),
      equations_(scene_, bloch, tolerance) {
  equations_.load(configuration_, {order});
}

ComplexMatrix CellMatrix::assembled(bool is_lower, int threads) const {
  const std::vector<FreeWave>& free_waves = sums().free_waves();
  const int spare = length(free_waves);
  ComplexMatrix matrix = whole_matrix(equations_, is_lower ? Entries::lower : Entries::all, spare, threads);
  const int size = int(matrix.rows()) - spare;
  for (int column = 0; column < size; ++column) {
    // The whole block of a particle with itself is kept.
    const int first = is_lower ? column - column % equations_.width(0) : 0;
    for (Complex& entry : matrix.col(column).segment(first, size - first)) entry = {-entry.imag(), entry.real()};
  }
  if (spare == 0) return matrix;
  std::vector<PlaneWave> waves(free_waves.begin(), free_waves.end());
  for (const FreeWave& wave : free_waves) waves.push_back(wave.reversed());
  const ComplexMatrix sides = whole_sides(equations_, plane_wave_border(scene_, configuration_, waves));
  matrix.bottomRightCorner(spare, spare).setZero();
  for (int w = 0; w < spare; ++w) {
    const Complex root = std::sqrt(free_waves[w].strength);
    matrix.col(size + w).head(size) = root * sides.col(w);
    matrix.row(size + w).head(size) = root * sides.col(spare + w);
    matrix(size + w, size + w) = free_waves[w].gap;
  }
  return matrix;
}

ComplexMatrix CellMatrix::whole(int threads) const { return assembled(/*is_lower=*/false, threads); }

// What a particle radiates cancels in its block with itself, but for rounding.
ComplexMatrix CellMatrix::hermitian(int threads) const {
  ComplexMatrix matrix = assembled(/*is_lower=*/true, threads);
  for (int j = 0; j < configuration_.size(); ++j) {
    const int width = equations_.width(j);
    auto block = matrix.block(j * width, j * width, width, width);
    for (int column = 0; column < width; ++column) {
      if (block(column, column) == imaginary_unit) block(column, column) = 1;  // see radiating_block
      for (int row = column; row < width; ++row)
        block(row, column) = 0.5 * (block(row, column) + std::conj(block(column, row)));
    }
  }
  return matrix;
}

ComplexVector CellMatrix::field(const Eigen::VectorXcd& unknowns, std::span<const Point> points,
                                int threads) const {
  std::vector<ComplexMatrix> solutions;
  int next = 0;
  for (int j = 0; j < configuration_.size(); next += equations_.width(j++))
    solutions.push_back(equations_.unmixed(j, unknowns.segment(next, equations_.width(j))));
  std::vector<FallingWave> falling;
  for (const FreeWave& wave : sums().free_waves())
    falling.push_back({wave, imaginary_unit * std::sqrt(wave.strength) * unknowns[next++]});
  ComplexVector values =
      PeriodicField{scene_, configuration_, bloch_, solutions, falling, tolerance_}.scattered(points, threads);
  const int components = scene_.host.wave_types();
  for (int p = 0; p < length(points); ++p) {
    const FieldValue added = value_of(falling, scene_.host, points[p]);
    for (int c = 0; c < components; ++c) values[components * p + c] += added[c];
  }
  return values;
}

}  // namespace meanwave
