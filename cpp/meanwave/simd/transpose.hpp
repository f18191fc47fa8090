// Turns a short vector for each lane into whole vectors, within the registers.
#pragma once

#include "meanwave/simd/vector.hpp"

namespace meanwave::simd {
namespace {

/// Holds the numbers 0 … N − 1.
template <int N, int... I>
struct Shuffles : Shuffles<N - 1, N - 1, I...> {};
template <int... I>
struct Shuffles<0, I...> {
  template <class Half>
  static MEANWAVE_INLINE auto joined(Half a, Half b) {
    return __builtin_shufflevector(a, b, I...);
  }
  /// Every other element of a and then of b.
  template <int First, class V>
  static MEANWAVE_INLINE V alternate(V a, V b) {
    return __builtin_shufflevector(a, b, (2 * I + First)...);
  }
};

/// One vector of `Size` elements, from consecutive vectors of four.
template <int Size, class Four>
MEANWAVE_INLINE auto joined(const Four* fours) {
  if constexpr (Size == 4) {
    return fours[0];
  } else {
    return Shuffles<Size>::joined(joined<Size / 2>(fours), joined<Size / 2>(fours + Size / 8));
  }
}

/// parts[p][i] = fours[i][p]. It stays in registers, since a load from several stores must wait for
/// them.
template <class Real, class Four>
MEANWAVE_INLINE void transpose_fours(const Four* fours, Vector<Real>* parts) {
  constexpr int width = lanes<Real>;
  if constexpr (width < 4) {
    for (int p = 0; p < 4; ++p) parts[p] = Vector<Real>{fours[0][p], fours[1][p]};
  } else {
    using Pick = Shuffles<width>;
    Vector<Real> even[2], odd[2];
    MEANWAVE_UNROLL
    for (int half = 0; half < 2; ++half) {
      const Four* first = fours + half * width / 2;
      const Vector<Real> a = joined<width>(first), b = joined<width>(first + width / 4);
      even[half] = Pick::template alternate<0>(a, b), odd[half] = Pick::template alternate<1>(a, b);
    }
    parts[0] = Pick::template alternate<0>(even[0], even[1]);
    parts[1] = Pick::template alternate<0>(odd[0], odd[1]);
    parts[2] = Pick::template alternate<1>(even[0], even[1]);
    parts[3] = Pick::template alternate<1>(odd[0], odd[1]);
  }
}

}  // namespace
}  // namespace meanwave::simd
