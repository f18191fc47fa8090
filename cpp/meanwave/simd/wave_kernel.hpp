// Outgoing waves at a vector of points. The ladder is carried as ĥ_l = H_l βˡ/l!, with β half of
// |k| times a distance that the points keep from the centre, so that it never overflows.
#pragma once

#include "meanwave/simd/transpose.hpp"

namespace meanwave::simd {
namespace {

/// H₀ and H₁ in the first `count` lanes. The others get finite values.
template <class Real>
MEANWAVE_INLINE void look_up_hankel(const HankelCells<Real>& table, Vector<Real> r, int count,
                                    Split<Vector<Real>>& h0, Split<Vector<Real>>& h1) {
  using V = Vector<Real>;
  using Bits = decltype(r < r);
  using Four = typename VectorOf<Real, 4 * sizeof(Real)>::type;
  using Index = typename VectorOf<int, lanes<Real> * sizeof(int)>::type;
  constexpr int terms = HankelCells<Real>::terms, shift = (sizeof(Real) == 8 ? 52 : 23) - 4;
  constexpr int rough_terms = HankelCells<Real>::rough_terms;
  const auto add_terms = [](Four& sum, const Real* coefficients, Real offset, int end, int first) {
    MEANWAVE_UNROLL
    for (int p = end - 1; p >= first; --p) {
      Four term;
      __builtin_memcpy(&term, coefficients + 4 * p, sizeof term);
      sum = p == terms - 1 ? term : sum * offset + term;
    }
  };
  const V start = V{} + Real(HankelCells<Real>::uniform_from);

  const Bits inside = (r >= table.from) & (r < table.to), graded = r < start;
  const V safe = inside ? r : start;
  const Bits octave_cell = Bits(safe) >> shift;
  const V step = __builtin_convertvector(__builtin_convertvector((safe - start) * 4, Index), V);
  const V centre =
      graded ? V((octave_cell * 2 + 1) << (shift - 1)) : start + (step + Real(0.5)) * Real(0.25);
  const Index below = __builtin_convertvector(octave_cell - (Bits(start) >> shift), Index);
  const V position = graded ? __builtin_convertvector(below, V) : step;
  const V wanted = inside ? position + Real(table.graded_cells) : V{} - 1;

  int cells[lanes<Real>];
  Real offsets[lanes<Real>];
  const Index cell = __builtin_convertvector(wanted, Index);
  __builtin_memcpy(cells, &cell, sizeof cell);
  store(offsets, r - centre);
  __asm__("" : "+m"(cells), "+m"(offsets));  // loads are quicker than picking lanes from a register
  const auto from_table = [&](int i, Four& value) __attribute__((always_inline)) {
    const Real* coefficients = table.coefficients + Long{4} * terms * cells[i];
    value = Four{};
    if (terms > rough_terms && !table.is_rough)
      add_terms(value, coefficients, offsets[i], terms, rough_terms);
    add_terms(value, coefficients, offsets[i], rough_terms, 0);
  };
  int all_cells = 0;  // negative if any is
  for (const int each : cells) all_cells |= each;
  V parts[4];
  if (__builtin_expect(all_cells >= 0, 1)) {
    Four values[lanes<Real>];
    MEANWAVE_UNROLL
    for (int i = 0; i < lanes<Real>; ++i) from_table(i, values[i]);
    transpose_fours<Real>(values, parts);
  } else {
    Real numbers[4][lanes<Real>] = {};
    for (int i = 0; i < count; ++i) {
      double exact[4] = {};
      if (cells[i] < 0) table.direct(table.phase, r[i], exact);
      Four value{Real(exact[0]), Real(exact[1]), Real(exact[2]), Real(exact[3])};
      if (cells[i] >= 0) from_table(i, value);
      for (int part = 0; part < 4; ++part) numbers[part][i] = value[part];
    }
    for (int part = 0; part < 4; ++part) parts[part] = load(numbers[part]);
  }
  h0 = {parts[0], parts[1]};
  h1 = {parts[2], parts[3]};
}

/// Calls visit(l, ĥ_l cos lθ, ĥ_l sin lθ) for l = 0 … top, at the offsets (dx, dy).
template <class Real, class Visit>
MEANWAVE_INLINE void climb_ladder(const HankelCells<Real>& table, Vector<Real> dx, Vector<Real> dy,
                                  Vector<Real> beta, int count, int top, Visit visit) {
  using V = Vector<Real>;
  const V r = square_root<Real>(dx * dx + dy * dy), inverse = 1 / r;
  Split<V> below, current;
  look_up_hankel(table, r, count, below, current);
  visit(0, below, Split<V>{});
  current = scaled(current, beta);
  const Split<V> direction{dx * inverse, dy * inverse};
  const V reach = 2 * beta * inverse;
  const Split<V> step{reach * Real(table.phase[0]), reach * Real(-table.phase[1])};
  Split<V> turn = direction;
  for (int l = 1; l <= top; ++l) {
    visit(l, scaled(current, turn.re), scaled(current, turn.im));
    const Real share = 1 / Real(l * (l + 1));
    const Split<V> rise = scaled(times(current, step), l * l * share);
    const V fall = beta * beta * share;
    const Split<V> above{rise.re - fall * below.re, rise.im - fall * below.im};
    below = current;
    current = above;
    turn = times(turn, direction);
  }
}

void radiate(const Radiation& wave, const double* x, const double* y, int count, double* real,
             double* imag) {
  using V = Vector<double>;
  [[maybe_unused]] const FlushSubnormals flush;
  const V zero{};
  for (int i = 0; i < count; i += lanes<double>) {
    const V dx = load(x + i) - wave.x, dy = load(y + i) - wave.y;
    const auto outside = dx * dx + dy * dy >= wave.inside * wave.inside;
    Split<V> negated{};
    climb_ladder<double>(wave.hankel, outside ? dx : zero + 2 * wave.radius, dy,
                         zero + 0.5 * wave.radius, smaller(lanes<double>, count - i), wave.order,
                         [&](int n, const Split<V>& cosine, const Split<V>& sine) {
                           const double* a = wave.amplitudes + 4 * n;
                           subtract_product(negated, cosine, Split<double>{a[0], a[1]});
                           subtract_product(negated, sine, Split<double>{a[2], a[3]});
                         });
    store(real + i, load(real + i) - (outside ? negated.re : zero));
    store(imag + i, load(imag + i) - (outside ? negated.im : zero));
  }
}

}  // namespace
}  // namespace meanwave::simd
