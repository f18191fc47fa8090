// The vectorised kernels, compiled once for each instruction set and chosen at run time.
//
// Only plain structures cross this interface, and the kernels include no library header. A template
// shared with the rest of the program could be merged by the linker into its AVX copy.
#pragma once

namespace meanwave::simd {

/// Sizes of symmetric matrices are padded to a multiple of this.
inline constexpr int column_group = 4;
/// Work on a matrix goes in square tiles of this side, a multiple of every register block.
inline constexpr int tile_side = 192;

/// The lower triangle of a complex symmetric matrix, then further full rows, the border.
/// A panel is `lanes` rows: for each column, their real parts and then their imaginary parts.
template <class Real>
struct Panels {
  Real* const* panels;
  int columns, rows;
  Real* pivots;  ///< d and 1/d of each column, as four reals
};

/// Taylor polynomials of H₀(κr) and H₁(κr), κ = k/|k|, on cells of r = |k|·distance.
/// Below `uniform_from` there are 16 cells an octave; above it, cells are 1/4 wide.
template <class Real>
struct HankelCells {
  static constexpr int terms = sizeof(Real) == 8 ? 11 : 5;
  static constexpr int uniform_from = 8;
  const Real* coefficients;  ///< [cell][term][Re H₀, Im H₀, Re H₁, Im H₁]
  int graded_cells;          ///< those below `uniform_from`
  Real from, to;
  double phase[2];                                              ///< κ
  void (*direct)(const double* phase, double r, double* four);  ///< outside [from, to)
};

/// Particles as arrays padded to `stride`. Lengths are multiplied by |k|.
template <class Real>
struct Assembly {
  int count, stride, order;
  int modes;  ///< of the border, or −1 for none
  const Real *x, *y, *half_radius;
  const Real* weight;     ///< [n][particle]: εₙ/√2 · √|Tₙ| n!/(ka/2)ⁿ
  const Real* strength;   ///< [n][particle]: εₙ/√2 · √|Tₙ|
  const Real* diagonal;   ///< [n][particle][2]: |Tₙ|/Tₙ
  const double* regular;  ///< [particle][l ≤ order + modes][2]: J_l(k r)
  const Real* binomials;  ///< [n][m][2]: C(n + m, n) and 1/C(n, m)
  int binomial_stride;
  HankelCells<Real> hankel;
};

/// One particle's outgoing wave, to be summed at many points. Lengths are multiplied by |k|.
struct Radiation {
  double x, y, radius;
  double inside;  ///< points nearer than this are left out
  int order;
  const double* amplitudes;  ///< [n][cos, sin][2], for Hₙ (ka/2)ⁿ/n!
  HankelCells<double> hankel;
};

template <class Real>
struct PrecisionKernels {
  int lanes;
  /// Finishes one tile of L D Lᵀ, given those to its left and above. Returns the largest |l|²|d|.
  Real (*factor_tile)(const Panels<Real>&, int first_row, int first_column);
  /// Adds Σ l² d over some columns to `sums`, [re, im] for each border row.
  void (*add_border_squares)(const Panels<Real>&, int from, int to, double* sums);
  /// Writes the Foldy-Lax columns of particles from … to − 1.
  void (*assemble)(const Assembly<Real>&, const Panels<Real>&, int from, int to, Real* scratch);
  long (*assembly_scratch)(const Assembly<Real>&, int rows);
};

struct Kernels {
  PrecisionKernels<float> single;
  PrecisionKernels<double> full;
  /// Adds the wave at the points outside the particle. Arrays are padded to `row_padding`.
  void (*radiate)(const Radiation&, const double* x, const double* y, int count, double* real,
                  double* imag);
  /// C = A B. A is stored in strips of `row_padding` rows; B and C are column-major.
  void (*multiply)(int rows, int depth, int columns, const double* a, const double* b, int b_stride,
                   double* c);
  /// c += weight·a·b for complex arrays stored as `count` real parts, then `count` imaginary parts.
  void (*multiply_add)(int count, const double* weight, const double* a, const double* b,
                       double* c);
};

inline constexpr int row_padding = 8;

}  // namespace meanwave::simd
