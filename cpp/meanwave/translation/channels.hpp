// The real waves Z₀, √2 Z₁ cos θ, √2 Z₁ sin θ, √2 Z₂ cos 2θ, …, called channels. In them
// reciprocity makes a T-matrix symmetric. Z_{±n} e^{±inθ} = (±1)ⁿ (cos ± i sin) Zₙ, so the change
// is unitary.
#pragma once

#include "meanwave/linalg/dense.hpp"
#include "meanwave/translation/graf.hpp"

namespace meanwave {

constexpr int order_of_channel(int channel) { return (channel + 1) / 2; }

/// Each order n is also multiplied by factors[n].
Eigen::VectorXcd channels_of(const Harmonics& coefficients, const WideVector& factors);
Harmonics harmonics_of(const Eigen::VectorXcd& channels, const WideVector& factors);

/// A T-matrix between the orders −M … M as one between channels, and back.
ComplexMatrix channel_matrix(const ComplexMatrix& t_matrix);
ComplexMatrix harmonic_matrix(const ComplexMatrix& t_matrix);

/// The coefficients of a field once it is turned anticlockwise.
Harmonics turned(Harmonics coefficients, double angle);
/// The same for each column.
void turn_channels(RealMatrix& channels, double angle);

/// 1/|Hₙ(x)|, which is the size of Jₙ(x) but has no zeros.
WideVector wave_sizes(Complex x, int top);

}  // namespace meanwave
