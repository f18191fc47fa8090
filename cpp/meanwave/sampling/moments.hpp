// The running mean and spread of a complex vector (Welford, 1962; Chan, Golub and LeVeque, 1979).
#pragma once

#include "meanwave/base/types.hpp"

namespace meanwave {

struct Moments {
  long count = 0;
  ComplexVector mean;
  RealVector squares;       ///< Σ |x − mean|²
  RealVector real_squares;  ///< the share of the real part

  explicit Moments(int size = 0) : mean(size), squares(size), real_squares(size) {}

  void add(const Complex* sample) {
    const double share = 1 / double(++count);
    for (int i = 0; i < length(mean); ++i) {
      const Complex gap = sample[i] - mean[i];
      mean[i] += share * gap;
      squares[i] += (1 - share) * std::norm(gap);
      real_squares[i] += (1 - share) * square(gap.real());
    }
  }

  void merge(const Moments& other) {
    if (other.count == 0) return;
    const double share = double(other.count) / double(count + other.count);
    for (int i = 0; i < length(mean); ++i) {
      const Complex gap = other.mean[i] - mean[i];
      mean[i] += share * gap;
      squares[i] += other.squares[i] + double(count) * share * std::norm(gap);
      real_squares[i] += other.real_squares[i] + double(count) * share * square(gap.real());
    }
    count += other.count;
  }

  enum class Part { both, real };
  double sum_of_squares(int i, Part part) const {
    return (part == Part::real ? real_squares : squares)[i];
  }
  double variance(int i, Part part = Part::both) const {
    return count > 1 ? sum_of_squares(i, part) / double(count - 1) : INFINITY;
  }
};

}  // namespace meanwave
