#include "meanwave/sampling/moments.hpp"

#include <algorithm>

namespace meanwave {
namespace {

using Part = Moments::Part;

struct Central {
  double second = 0, third = 0, fourth = 0;
};

int tail_index(int i, Part part) { return 4 * i + (part == Part::real ? 0 : 2); }

Central central(const Moments& moments, int i, Part part) {
  const int at = tail_index(i, part);
  return {moments.sum_of_squares(i, part), moments.tails[at], moments.tails[at + 1]};
}

/// Joins a set that holds `share` of the samples, and whose mean lies `gap` above.
void join_tails(Moments& moments, int i, Part part, double gap, double share, const Central& b) {
  const Central a = central(moments, i, part);
  const double rest = 1 - share, between = double(moments.count) * share * square(gap);
  double* tails = &moments.tails[tail_index(i, part)];
  tails[0] += b.third + gap * (between * (rest - share) + 3 * (rest * b.second - share * a.second));
  tails[1] += b.fourth + 4 * gap * (rest * b.third - share * a.third) +
              square(gap) * (between * (1 - 3 * rest * share) +
                             6 * (square(rest) * b.second + square(share) * a.second));
}

}  // namespace

Moments Moments::with_tails(int size) {
  Moments moments(size);
  moments.tails.resize(4 * size);
  return moments;
}

void Moments::add(const Complex* sample) {
  const double share = 1 / double(count + 1);
  for (int i = 0; i < length(mean); ++i) {
    const Complex gap = sample[i] - mean[i];
    if (!tails.empty()) {
      join_tails(*this, i, Part::real, gap.real(), share, {});
      join_tails(*this, i, Part::imaginary, gap.imag(), share, {});
    }
    mean[i] += share * gap;
    squares[i] += (1 - share) * std::norm(gap);
    real_squares[i] += (1 - share) * square(gap.real());
  }
  ++count;
}

void Moments::merge(const Moments& other) {
  if (other.count == 0) return;
  if (other.tails.empty()) tails.clear();
  const double share = double(other.count) / double(count + other.count);
  for (int i = 0; i < length(mean); ++i) {
    const Complex gap = other.mean[i] - mean[i];
    if (!tails.empty()) {
      join_tails(*this, i, Part::real, gap.real(), share, central(other, i, Part::real));
      join_tails(*this, i, Part::imaginary, gap.imag(), share, central(other, i, Part::imaginary));
    }
    mean[i] += share * gap;
    squares[i] += other.squares[i] + double(count) * share * std::norm(gap);
    real_squares[i] += other.real_squares[i] + double(count) * share * square(gap.real());
  }
  count += other.count;
}

double Moments::sum_of_squares(int i, Part part) const {
  if (part == Part::imaginary) return std::max(squares[i] - real_squares[i], 0.0);
  return (part == Part::real ? real_squares : squares)[i];
}

double Moments::excess_of_mean(int i, Part part) const {
  if (tails.empty() || count == 0) return 0;
  const Central sums = central(*this, i, part);
  const double n = double(count);
  return std::max(sums.fourth - 3 * square(sums.second) / n, 0.0) / square(square(n));
}

Moments moments_of(const ComplexMatrix& samples) {
  Moments moments(int(samples.rows()));
  for (int i = 0; i < samples.cols(); ++i) moments.add(samples.col(i).data());
  return moments;
}

}  // namespace meanwave
