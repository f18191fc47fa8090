// The running mean and central moments of a complex vector (Welford, 1962; Pébay, 2008).
#pragma once

#include "meanwave/linalg/dense.hpp"

namespace meanwave {

struct Moments {
  enum class Part { both, real, imaginary };

  Long count = 0;
  ComplexVector mean;
  RealVector squares;       ///< Σ |x − mean|²
  RealVector real_squares;  ///< the share of the real part
  /// Σ (x − mean)³ and Σ (x − mean)⁴ of each real and imaginary part. Empty if they are not kept.
  RealVector tails;

  explicit Moments(int size = 0) : mean(size), squares(size), real_squares(size) {}
  static Moments with_tails(int size);

  void add(const Complex* sample);
  void merge(const Moments& other);

  double sum_of_squares(int i, Part part) const;
  double variance(int i, Part part = Part::both) const {
    return count > 1 ? sum_of_squares(i, part) / double(count - 1) : INFINITY;
  }
  /// The fourth cumulant of one part of the mean, or zero if it is negative or unknown.
  double excess_of_mean(int i, Part part) const;
};

/// Each column is a sample.
Moments moments_of(const ComplexMatrix& samples);

}  // namespace meanwave
