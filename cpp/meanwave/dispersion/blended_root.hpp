// The root nearest to a given wavenumber, as a continuous function of the material.
//
// The nearest root jumps where two roots are equally near, and so does a root that is followed. So
// the two nearest are averaged, with weights that fall as the fourth power of their distance. In
// most materials the second is so much further that the result is the first.
//
// The two are the zeros of a parabola in δ through the determinant, which is drawn again about each
// estimate for a fixed number of passes. At long waves the determinant is linear in δ.
#pragma once

#include "meanwave/dispersion/wavenumbers.hpp"

namespace meanwave {

struct BlendedRoot {
  Root root;
  double spread;  ///< the standard deviation of k* under those weights
};

BlendedRoot blended_root(const Material& material, int order, const Root& start);

}  // namespace meanwave
