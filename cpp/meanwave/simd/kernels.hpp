// The vectorised kernels, compiled once for each instruction set and chosen at run time.
//
// Only plain structures cross this interface, and the kernels include no library header. A template
// shared with the rest of the program could be merged by the linker into its AVX copy.
#pragma once

#include "meanwave/base/long.hpp"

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
  Real* pivots;          ///< d and 1/d of each column, as four reals
  int eliminated;        ///< the columns after these are only updated, to the Schur complement
  int watched;           ///< the rows whose growth counts
  bool is_real = false;  ///< if so, the imaginary parts are zero, and are not multiplied
};

/// Taylor polynomials of H₀(κr) and H₁(κr), κ = k/|k|, on cells of r = |k|·distance.
/// Below `uniform_from` there are 16 cells an octave; above it, cells are 1/4 wide.
template <class Real>
struct HankelCells {
  static constexpr int terms = sizeof(Real) == 8 ? 11 : 5;
  static constexpr int rough_terms = sizeof(Real) == 8 ? 6 : 5;
  static constexpr int uniform_from = 8;
  const Real* coefficients;  ///< [cell][term][Re H₀, Im H₀, Re H₁, Im H₁]
  int graded_cells;          ///< those below `uniform_from`
  Real from, to;
  double phase[2];                                              ///< κ
  void (*direct)(const double* phase, double r, double* four);  ///< outside [from, to)
  bool is_rough = false;  ///< use only the first `rough_terms`, which give 1e-8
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

/// The row of a side of the border up to `modes`, in a border up to `all_modes`. Sines follow
/// cosines.
static constexpr int row_among_modes(int side, int modes, int all_modes) {
  return side <= modes ? side : side - modes + all_modes;
}

/// Small systems in single precision, one in each lane. The arrays of `particles` gain a last index
/// for the lane, `diagonal` is [n][re, im][particle][lane], and `regular` is not read.
struct LaneSystems {
  Assembly<float> particles;  ///< beyond a lane's own count, with no weight and no strength
  const float* counts;        ///< of the particles in each lane
  float farthest;             ///< no particle is further from the origin
  float* squares;             ///< receives the form's diagonal, as [order][side][re, im][lane]
  float* growth;              ///< receives the largest |l|²|d| of each lane
  bool has_standing_waves;  ///< whether standing waves are solved, with more modes than are wanted
  int wanted_modes;
};

/// One particle's outgoing wave, to be summed at many points. Lengths are multiplied by |k|.
struct Radiation {
  double x, y, radius;
  double inside;  ///< points nearer than this are left out
  int order;
  const double* amplitudes;  ///< [n][cos, sin][2], for Hₙ (ka/2)ⁿ/n!
  HankelCells<double> hankel;
};

/// A real matrix with any steps, so that it may be transposed or reversed.
struct Operand {
  const double* data;
  Long row_step, column_step;
};

/// C += factor · A B, for a column-major C.
struct Product {
  int rows, columns, depth;
  double factor;
  Operand a, b;
  double* c;
  Long c_step;
  int lowest_diagonal;  ///< entries with row − column below this may be skipped
};
/// Blocks of A stay in the second-level cache, and strips of B in the first.
inline constexpr int product_rows = 192, product_depth = 256, product_columns = 768;
inline constexpr int product_scratch = product_depth * (product_rows + product_columns);

/// Particles with some of their channels: 0, cos 1, sin 1, cos 2, … Lengths are multiplied by |k|.
struct Sites {
  struct Unknown {
    int site, channel;
    int index;  ///< its row or column
  };
  int count, stride;
  const double *x, *y, *half_radius;
  const double* weight;  ///< [n][site], as in Assembly
  const int* orders;     ///< the highest of each site, falling
  const int* starts;     ///< where each site's unknowns start, and the last one's end
  const Unknown* unknowns;
};

/// A block of the Foldy-Lax matrix, with zero between a particle and itself.
struct Block {
  Sites rows, columns;
  double* parts[2];  ///< where the real and the imaginary part go; null to leave one out
  Long row_step, column_step;
  const double* binomials;  ///< as in Assembly
  int binomial_stride;
  HankelCells<double> hankel;
  /// If not zero, the nearest image along y stands for each column's particle, times `image_sign`.
  double period = 0, image_sign = 1;
};
/// Doubles, for the highest orders of a block's rows and columns.
constexpr int block_scratch(int rows, int columns) { return 8 * (9 * rows + 4 * columns + 10); }

/// A block in a solid host, whose channels are those of particles/response.hpp. Lengths are
/// multiplied by |k_S|, and a site's weights are [n][unknown][share of O₁, share of O₂]. In place
/// of H₁, both tables hold z H₁(z)/2 + i/π.
struct SolidBlock {
  Block block;  ///< its table is that of the shear wave
  HankelCells<double> pressure;
  double ratio;       ///< |k_P/k_S|
  double squares[4];  ///< k_P² and k_S², over |k_S|², each as two reals
};
constexpr int solid_block_scratch(int rows, int columns) {
  return 8 * (23 * rows + 6 * columns + 29);
}

template <class Real>
struct PrecisionKernels {
  int lanes;
  /// Finishes one tile of L D Lᵀ, given those to its left and above. Returns the largest |l|²|d|.
  Real (*factor_tile)(const Panels<Real>&, int first_row, int first_column);
  /// Adds Σ l² d over some columns to `sums`, [re, im] for each border row.
  void (*add_border_squares)(const Panels<Real>&, int from, int to, double* sums);
  /// Writes the Foldy-Lax columns of particles from … to − 1.
  void (*assemble)(const Assembly<Real>&, const Panels<Real>&, int from, int to, Real* scratch);
  Long (*assembly_scratch)(const Assembly<Real>&, int rows);
};

/// See bessel_kernel.hpp.
struct BesselJob {
  static constexpr int terms = 13;

  double z[2], size;    ///< z, and |z|
  double upwards_from;  ///< the r from which a whole vector of nodes recurs upwards
  const double* r;
  const double* weights;  ///< [vector of nodes][l][column], each as a panel's column
  int nodes, top, columns;
  double series[terms][4][2];  ///< of P₀, r Q₀, P₁ and r Q₁ in 1/r², each times √(2/πz)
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
  void (*add_product)(const Product&, double* scratch);
  /// y −= A x, for a column-major A.
  void (*subtract_columns)(int rows, int columns, const double* a, Long a_step, const double* x,
                           Long x_step, double* y);
  /// Replaces a complex right-hand side by its solution. `scratch` is as long, and a panel longer.
  void (*substitute)(const Panels<double>& factors, int size, double* values, double* scratch);
  /// Writes complex sums as [l][column]. `scratch` is aligned, and has a complex vector for each,
  /// and for each l.
  void (*sum_bessels)(const BesselJob&, double* scratch, double* results);
  /// Writes the columns of the sites from … to − 1. `scratch` is aligned to a cache line.
  void (*fill_block)(const Block&, int from, int to, double* scratch);
  void (*fill_solid_block)(const SolidBlock&, int from, int to, double* scratch);
  /// `scratch` is aligned to a cache line.
  void (*solve_in_lanes)(const LaneSystems&, float* scratch);
  Long (*lane_scratch)(const LaneSystems&);
};

inline constexpr int row_padding = 8;

}  // namespace meanwave::simd
