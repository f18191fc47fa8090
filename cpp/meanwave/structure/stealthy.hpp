// The pair correlation of stealthy discs, whose S(q) is 0 for q < K.
//
// Beyond K it takes the Percus-Yevick form S = 1/(1 − 𝔫ĉ), with c zero outside contact and chosen
// so that g is zero inside. That is the least ordered Gaussian field with both zeros. c is a series
// of Zernike polynomials, for which the conditions are convex, and Newton's method solves them. If
// g would be negative at contact, the hole widens until it is not (as Hansen and Hayter, 1982).
//
// The jump of S at K leaves h = g − 1 a tail of r^{−3/2}, which a Gaussian fades out. That blurs
// the jump by K/20, and unlike a sharper cut it keeps S from going negative.
#pragma once

#include "meanwave/structure/correlation.hpp"

namespace meanwave {

/// K, at which the share χ of the centres' degrees of freedom is spent.
inline double stealthy_wavenumber(double chi, double density) {
  return std::sqrt(16 * pi * chi * density);
}

CorrelationTable stealthy_correlation(double chi, double density, double contact);

}  // namespace meanwave
