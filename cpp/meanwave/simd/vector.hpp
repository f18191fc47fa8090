// Vector types for one instruction set. Everything here has internal linkage: see kernels.hpp.
#pragma once

#include "meanwave/simd/kernels.hpp"

#define MEANWAVE_INLINE inline __attribute__((always_inline))
#define MEANWAVE_UNROLL _Pragma("GCC unroll 16")

namespace meanwave::simd {
namespace {

// The baseline assumes only the 16 registers of SSE2, on any processor.
#if defined(__AVX512F__)
constexpr int vector_bytes = 64, registers = 32, block_vectors = 3, block_columns = 4;
#elif defined(__AVX2__)
constexpr int vector_bytes = 32, registers = 16, block_vectors = 1, block_columns = 4;
#elif defined(MEANWAVE_NEON)
constexpr int vector_bytes = 16, registers = 32, block_vectors = 3, block_columns = 4;
#else
constexpr int vector_bytes = 16, registers = 16, block_vectors = 2, block_columns = 2;
#endif
constexpr bool is_neon = vector_bytes == 16 && registers == 32;
#ifdef __clang__
constexpr bool is_clang = true;
#else
constexpr bool is_clang = false;
#endif

template <class Real, int Bytes>
struct VectorOf {
  typedef Real type __attribute__((vector_size(Bytes)));
};
template <class Real>
using Vector = typename VectorOf<Real, vector_bytes>::type;
template <class Real>
constexpr int lanes = vector_bytes / sizeof(Real);

template <class Real>
MEANWAVE_INLINE Vector<Real> load(const Real* from) {
  Vector<Real> value;
  __builtin_memcpy(&value, from, sizeof value);
  return value;
}

template <class Real>
MEANWAVE_INLINE void store(Real* to, Vector<Real> value) {
  __builtin_memcpy(to, &value, sizeof value);
}

/// first, first + 1, …
template <class Real>
MEANWAVE_INLINE Vector<Real> counting_from(int first) {
  static constexpr Real offsets[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  return load(offsets) + Real(first);
}

template <class Real>
MEANWAVE_INLINE Vector<Real> square_root(Vector<Real> x) {
  Vector<Real> root;
  for (int i = 0; i < lanes<Real>; ++i) {
    if constexpr (sizeof(Real) == 8) {
      root[i] = __builtin_sqrt(x[i]);
    } else {
      root[i] = __builtin_sqrtf(x[i]);
    }
  }
  return root;
}

/// A complex scalar or vector.
template <class T>
struct Split {
  T re, im;
};

template <class A, class B>
MEANWAVE_INLINE Split<A> times(const Split<A>& a, const Split<B>& b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

template <class A, class B>
MEANWAVE_INLINE Split<A> scaled(const Split<A>& a, B factor) {
  return {a.re * factor, a.im * factor};
}

template <class T>
MEANWAVE_INLINE Split<T> inverse_of(const Split<T>& z) {
  return scaled(Split<T>{z.re, -z.im}, 1 / (z.re * z.re + z.im * z.im));
}

/// target −= a·b, as four fused operations.
template <class A, class B>
MEANWAVE_INLINE void subtract_product(Split<A>& target, const Split<A>& a, const Split<B>& b) {
  target.re -= a.re * b.re;
  target.im -= a.im * b.re;
  target.re += a.im * b.im;
  target.im -= a.re * b.im;
}

// The same arithmetic for real vectors, so that a kernel can take either kind of entry.
using Floats = Vector<float>;
MEANWAVE_INLINE Floats times(Floats a, Floats b) { return a * b; }
MEANWAVE_INLINE Floats inverse_of(Floats x) { return 1 / x; }
MEANWAVE_INLINE void subtract_product(Floats& target, Floats a, Floats b) { target -= a * b; }
MEANWAVE_INLINE Floats norm_of(Floats x) { return x * x; }
MEANWAVE_INLINE Floats norm_of(const Split<Floats>& z) { return z.re * z.re + z.im * z.im; }
MEANWAVE_INLINE Floats size_of(Floats x) { return x < 0 ? -x : x; }
MEANWAVE_INLINE Floats size_of(const Split<Floats>& z) { return size_of(z.re) + size_of(z.im); }

template <class Real>
MEANWAVE_INLINE Split<Vector<Real>> load_column(const Real* panel, int column) {
  const Real* at = panel + Long{2} * lanes<Real> * column;
  return {load(at), load(at + lanes<Real>)};
}

template <class Real>
MEANWAVE_INLINE void store_column(Real* panel, int column, const Split<Vector<Real>>& value) {
  Real* at = panel + Long{2} * lanes<Real> * column;
  store(at, value.re);
  store(at + lanes<Real>, value.im);
}

constexpr int smaller(int a, int b) { return a < b ? a : b; }

/// Subnormal numbers are a hundred times slower on x86, and far below anything that matters here.
struct FlushSubnormals {
#ifdef __x86_64__
  unsigned saved = __builtin_ia32_stmxcsr();
  FlushSubnormals() { __builtin_ia32_ldmxcsr(saved | 0x8040); }
  ~FlushSubnormals() { __builtin_ia32_ldmxcsr(saved); }
#endif
};

}  // namespace
}  // namespace meanwave::simd
