#pragma once

#include <doctest/doctest.h>

#include <random>

#include "meanwave/geometry/configuration.hpp"
#include "meanwave/linalg/dense.hpp"
#include "meanwave/simd/dispatch.hpp"

namespace meanwave::tests {

inline double relative_error(Complex found, Complex expected) {
  return std::abs(found - expected) / std::abs(expected);
}

/// Over the largest entry.
inline double matrix_error(const ComplexMatrix& found, const ComplexMatrix& expected) {
  return (found - expected).cwiseAbs().maxCoeff() / expected.cwiseAbs().maxCoeff();
}

inline ComplexMatrix random_matrix(int rows, int columns, unsigned seed) {
  std::mt19937 engine(seed);
  std::normal_distribution<double> normal;
  ComplexMatrix matrix(rows, columns);
  for (Complex& entry : matrix.reshaped()) entry = {normal(engine), normal(engine)};
  return matrix;
}

/// side × side centres, 4 apart and each moved by up to 0.8, which take the kinds in turn.
inline Configuration jittered_grid(int side, int kinds = 1) {
  std::mt19937 engine(1);
  std::uniform_real_distribution<double> jitter(-0.8, 0.8);
  Configuration grid;
  for (int j = 0; j < side * side; ++j) {
    const double x = 4.0 * (j % side) - 2 * side, y = 4.0 * (j / side) - 2 * side;
    grid.add({x + jitter(engine), y + jitter(engine)}, j % kinds);
  }
  return grid;
}

/// Runs `check` with the kernels of each instruction set that this processor has.
inline void at_each_simd_level(const std::function<void()>& check) {
  const std::string before = simd::level();
  for (const std::string& level : simd::available_levels()) {
    CAPTURE(level);
    simd::set_level(level);
    check();
  }
  simd::set_level(before);
}

}  // namespace meanwave::tests
