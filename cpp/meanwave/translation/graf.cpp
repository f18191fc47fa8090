#include "meanwave/translation/graf.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {

Harmonics Harmonics::to_order(int order) const {
  Harmonics result(order);
  const int shared = std::min(order, top());
  for (int n = -shared; n <= shared; ++n) result[n] = (*this)[n];
  return result;
}

Harmonics with_angles(const WideVector& ladder, Complex direction) {
  Harmonics waves(length(ladder) - 1);
  Complex turn = 1;
  for (int n = 0; n <= waves.top(); ++n, turn *= direction) {
    waves[n] = ladder[n] * turn;
    waves[-n] = ladder[n] * (alternating(n) * std::conj(turn));
  }
  return waves;
}

Harmonics regular_waves(Complex k, Point at, int top) {
  return with_angles(bessel_j(k * at.length(), top), at.direction());
}

Harmonics outgoing_waves(Complex k, Point at, int top) {
  return with_angles(hankel(k * at.length(), top), at.direction());
}

Complex superposed(const Harmonics& coefficients, const Harmonics& waves) {
  Complex sum = 0;
  for (int n = -coefficients.top(); n <= coefficients.top(); ++n)
    sum += (coefficients[n] * waves[n]).value();
  return sum;
}

Harmonics shift_waves(Translation form, Complex k, Point shift, int top) {
  return form == Translation::outgoing_to_regular ? outgoing_waves(k, shift, top)
                                                  : regular_waves(k, shift, top);
}

ComplexVector translation_matrix(Translation form, Complex k, Point shift, int rows, int columns) {
  const Harmonics waves = shift_waves(form, k, shift, rows + columns);
  ComplexVector matrix;
  for (int n = -rows; n <= rows; ++n) {
    for (int m = -columns; m <= columns; ++m) {
      matrix.push_back(waves[m - n].value());
      if (!is_finite(matrix.back())) fail("the translation overflows at order ", m - n);
    }
  }
  return matrix;
}

void add_translated(Translation form, Complex k, Point shift, const Harmonics& source,
                    Harmonics& target) {
  const Harmonics waves = shift_waves(form, k, shift, source.top() + target.top());
  for (int m = -source.top(); m <= source.top(); ++m) {
    if (source[m].is_zero()) continue;
    for (int n = -target.top(); n <= target.top(); ++n) target[n] += waves[m - n] * source[m];
  }
}

}  // namespace meanwave
