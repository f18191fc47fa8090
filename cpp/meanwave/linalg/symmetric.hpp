// A complex symmetric matrix A with further rows Bᵀ below it, the border.
//
// A = L D Lᵀ takes half the work and memory of LU. Carried through the border, it leaves
// W = Bᵀ L⁻ᵀ D⁻¹ there, so that Bᵀ A⁻¹ B = W D Wᵀ needs no substitution. Cutting that sum short
// gives the same form for a leading block of A. There is no pivoting: if the factors grow, the
// matrix is assembled again and goes to Eigen's pivoted LU.
#pragma once

#include <functional>
#include <optional>

#include "meanwave/base/memory.hpp"
#include "meanwave/linalg/dense.hpp"
#include "meanwave/simd/kernels.hpp"

namespace meanwave {

enum class Pivoting { when_needed, always };

// The backward error is about the machine epsilon times the growth; callers scale A to order one.
// Single precision can afford more, since a level in double precision corrects its mean.
template <class Real>
inline constexpr Real largest_growth = sizeof(Real) == 8 ? 1e6 : 2e5;

template <class Real>
class SymmetricSystem {
 public:
  explicit SymmetricSystem(Pivoting pivoting = Pivoting::when_needed);

  static double bytes(double size, double border);
  /// Its own, with any pivoted factors.
  double bytes() const {
    return bytes(size_, border_) + (lu_ ? sizeof(Complex) * square(double(size_)) : 0);
  }

  /// Sets every entry to zero if `clear`, and leaves them undefined otherwise.
  void resize(int size, int border, bool clear);
  /// For row ≥ column.
  void set(int row, int column, Complex value) {
    Real* at = address(row, column);
    at[0] = Real(value.real());
    at[kernels_->lanes] = Real(value.imag());
  }
  Complex get(int row, int column) const {
    const Real* at = address(row, column);
    return {at[0], at[kernels_->lanes]};
  }
  Complex pivot(int j) const { return {pivots_[4 * j], pivots_[4 * j + 1]}; }
  /// Sets the lower triangle from a matrix that has all the rows, the border's last. Any further
  /// columns are set to zero.
  void set_columns(Eigen::Ref<const ComplexMatrix> columns);
  /// Writes or reads a column from its diagonal down, by default to its end.
  void set_column(int column, const Complex* values);
  void get_column(int column, Complex* values, int end_row = -1) const;
  void set_border(int row, int column, Complex value) { set(view_.columns + row, column, value); }
  /// Replaces A by its imaginary part. The border must be real.
  void keep_imaginary_part();
  const simd::Panels<Real>& panels() const { return view_; }
  const simd::PrecisionKernels<Real>& kernels() const { return *kernels_; }

  /// `assemble` writes the matrix, and is called a second time if pivoting proves necessary.
  void factor(const std::function<void()>& assemble, int threads = 1);
  /// The same without pivoting. If it returns false, the factors grew too much to be used.
  bool try_to_factor(const std::function<void()>& assemble, int threads = 1);
  /// Factors the first `count` columns alone, a multiple of simd::column_group, without pivoting.
  /// That leaves L below them and the Schur complement after. Returns the growth in the first
  /// `watched` rows.
  double eliminate(int count, int watched, int threads);
  bool pivoted() const { return lu_.has_value(); }

  Wide determinant() const;
  Eigen::VectorXcd solve(Eigen::VectorXcd right) const;
  /// Replaces each row by its solution.
  void solve_rows(ComplexMatrix& rows) const;
  /// The columns first … end − 1 of L, from the row `first` to the row `end_row` − 1, with D on the
  /// diagonal. What lies above the diagonal is not set.
  ComplexMatrix factor_columns(int first, int end, int end_row) const;
  /// Bᵀ A⁻¹ B
  ComplexMatrix border_form() const;
  /// The same for the leading `size` unknowns, if all is real.
  RealMatrix real_border_form(int size) const;
  /// The diagonal of Bᵀ A⁻¹ B for the leading `size` unknowns. It lasts until the next call.
  const ComplexVector& border_diagonal(int size);

 private:
  Real* address(int row, int column) const {
    const int lanes = kernels_->lanes;  // a power of two
    return panels_[row >> __builtin_ctz(lanes)] + Long{2} * lanes * column + (row & (lanes - 1));
  }
  void pad_with_identity();
  /// Whether all entries are real, as in lossless statics. Factoring then takes a quarter of the
  /// work.
  bool is_real() const;
  ComplexMatrix leading_block(int size) const;
  ComplexMatrix border_rows(int from, int to) const;
  ComplexMatrix pivoted_form(int size) const;

  Pivoting pivoting_;
  const simd::Kernels* level_;  ///< the instruction set that the panels are laid out for
  const simd::PrecisionKernels<Real>* kernels_;
  int size_ = 0, border_ = 0;
  bool is_made_real_ = false;
  AlignedBuffer storage_;
  std::vector<Real*> panels_;
  std::vector<Real> pivots_;
  simd::Panels<Real> view_{};
  std::optional<PivotedLu> lu_;
  ComplexVector squares_;
  int squares_upto_ = 0;
};

}  // namespace meanwave
