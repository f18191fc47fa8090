// Graf's addition theorem (DLMF 10.23.7), with Vₙ = Jₙ e^{inθ}, Uₙ = Hₙ e^{inθ} and y = x + d:
//
//   Vₘ(y) = Σₙ V_{m−n}(d) Vₙ(x)   everywhere
//   Uₘ(y) = Σₙ V_{m−n}(d) Uₙ(x)   for |x| > |d|
//   Uₘ(y) = Σₙ U_{m−n}(d) Vₙ(x)   for |x| < |d|
#pragma once

#include "meanwave/special/wide.hpp"

namespace meanwave {

/// Coefficients or waves of orders −top … top.
class Harmonics {
 public:
  explicit Harmonics(int top = 0) : values_(2 * top + 1) {}

  int top() const { return length(values_) / 2; }
  Wide& operator[](int n) { return values_[n + top()]; }
  const Wide& operator[](int n) const { return values_[n + top()]; }
  /// Cut, or padded with zeros.
  Harmonics to_order(int order) const;

 private:
  WideVector values_;
};

enum class Translation { regular_to_regular, outgoing_to_outgoing, outgoing_to_regular };

/// Zₙ e^{inθ}, from the ladder Z₀, Z₁, … and e^{iθ}.
Harmonics with_angles(const WideVector& ladder, Complex direction);
Harmonics regular_waves(Complex k, Point at, int top);
Harmonics outgoing_waves(Complex k, Point at, int top);

/// iⁿ e^{−inψ}: the coefficients of the plane wave with the wavevector (p, β) and the length k.
inline Wide plane_coefficient(int n, Complex p, Complex beta, Complex k) {
  Complex step = (n > 0 ? beta + imaginary_unit * p : beta - imaginary_unit * p) / k;
  // The two steps multiply to 1, and the smaller cancels for an evanescent wave.
  if (std::norm(step) < 0.25) step = 1.0 / (2.0 * beta / k - step);
  return Wide::exp(double(std::abs(n)) * std::log(step));
}

/// Σ coefficients[n] waves[n]. The waves must go as high.
Complex superposed(const Harmonics& coefficients, const Harmonics& waves);

/// Whichever of the two the form of the theorem takes.
Harmonics shift_waves(Translation form, Complex k, Point shift, int top);

/// Row-major: row n + rows holds the new order n, column m + columns the old order m.
/// `shift` is d, the new centre seen from the old one.
ComplexVector translation_matrix(Translation form, Complex k, Point shift, int rows, int columns);

/// Adds to `target` the expansion `source`, moved to the new centre.
void add_translated(Translation form, Complex k, Point shift, const Harmonics& source,
                    Harmonics& target);

}  // namespace meanwave
