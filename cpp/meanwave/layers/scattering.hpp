// A layer's scattering matrix, and the star product that joins layers (Redheffer, 1961).
//
// Each amplitude is taken at the face where its wave enters or leaves. So no wave grows on its way,
// and a stack stays stable however thick it is. The blocks may be numbers, or matrices between
// several waves, and those of a plain face may be diagonal.
#pragma once

#include "meanwave/linalg/general.hpp"
#include "meanwave/linalg/real_product.hpp"

namespace meanwave {

/// What leaves a layer, per unit of the waves that fall on one side.
template <class Block>
struct Leaving {
  Block reflected, passed;
};

template <class Block>
struct Scattering {
  Leaving<Block> front, back;  ///< when lit from that side

  Scattering flipped() const { return {back, front}; }
};

/// A block between the few waves of a uniform medium.
using PortBlock = Eigen::Matrix<Complex, Eigen::Dynamic, Eigen::Dynamic, Eigen::ColMajor, 3, 3>;
using DiagonalBlock = Eigen::DiagonalMatrix<Complex, Eigen::Dynamic>;

inline Complex chained(Complex a, Complex b) { return a * b; }
inline PortBlock chained(const PortBlock& a, const PortBlock& b) { return a.lazyProduct(b); }
inline ComplexMatrix chained(const ComplexMatrix& a, const ComplexMatrix& b) {
  return complex_product(a, b);
}
inline ComplexMatrix chained(const DiagonalBlock& a, const ComplexMatrix& b) { return a * b; }
inline ComplexMatrix chained(const ComplexMatrix& a, const DiagonalBlock& b) { return a * b; }

/// (1 − round trip)⁻¹ times the waves: the sum of all their echoes in a gap.
inline Complex with_echoes(Complex round_trip, Complex waves) { return waves / (1.0 - round_trip); }
PortBlock with_echoes(const PortBlock& round_trip, const PortBlock& waves);
ComplexMatrix with_echoes(const ComplexMatrix& round_trip, const ComplexMatrix& waves);

template <class Block>
struct Joined : Leaving<Block> {
  Block onwards, returning;  ///< the waves in the gap
};

/// One side of the star product: a layer that is lit from the front, with the rest behind it.
template <class Block, class BackBlock, class RestBlock>
Joined<Block> join(const Leaving<Block>& front, const Leaving<BackBlock>& back,
                   const Leaving<RestBlock>& rest) {
  const Block onwards = with_echoes(chained(back.reflected, rest.reflected), front.passed);
  const Block returning = chained(rest.reflected, onwards);
  return {{front.reflected + chained(back.passed, returning), chained(rest.passed, onwards)},
          onwards,
          returning};
}

template <class Block>
Scattering<Block> star(const Scattering<Block>& first, const Scattering<Block>& second) {
  return {join(first.front, first.back, second.front), join(second.back, second.front, first.back)};
}

/// The face between two fluids that reflects `r` of a pressure wave from the front.
inline Scattering<Complex> fluid_face(Complex r) { return {{r, 1.0 + r}, {-r, 1.0 - r}}; }

}  // namespace meanwave
