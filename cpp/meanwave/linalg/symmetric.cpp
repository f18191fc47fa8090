#include "meanwave/linalg/symmetric.hpp"

#include <atomic>
#include <thread>

#include "meanwave/base/parallel.hpp"
#include "meanwave/linalg/real_product.hpp"
#include "meanwave/linalg/substitution.hpp"
#include "meanwave/simd/dispatch.hpp"

namespace meanwave {

template <class Real>
SymmetricSystem<Real>::SymmetricSystem(Pivoting pivoting)
    : pivoting_(pivoting), level_(&simd::kernels()), kernels_(&simd::kernels_in<Real>()) {}

template <class Real>
double SymmetricSystem<Real>::bytes(double size, double border) {
  return sizeof(Real) * size * (size + 2 * border + 64);
}

template <class Real>
void SymmetricSystem<Real>::resize(int size, int border, bool clear) {
  size_ = size;
  border_ = border;
  is_made_real_ = false;
  const int lanes = kernels_->lanes, columns = round_up(size, simd::column_group);
  panels_.resize(round_up(columns + border, lanes) / lanes);
  const auto panel_size = [&](int p) {
    return Long{2} * lanes * std::min((p + 1) * lanes, columns);
  };
  Long total = 0;
  for (int p = 0; p < length(panels_); ++p) total += panel_size(p);
  Real* next = storage_.reserve<Real>(total + 1);
  if (clear) std::fill_n(next, total, Real(0));
  for (int p = 0; p < length(panels_); next += panel_size(p++)) panels_[p] = next;
  pivots_.resize(4 * columns);
  view_ = {panels_.data(), columns, columns + border, pivots_.data(), columns, columns};
}

template <class Real>
void SymmetricSystem<Real>::set_column(int column, const Complex* values) {
  const int lanes = kernels_->lanes;
  for (int row = column; row < size_;) {
    Real* at = address(row, column);
    for (const int end = std::min((row | (lanes - 1)) + 1, size_); row < end;
         ++row, ++at, ++values) {
      at[0] = Real(values->real());
      at[lanes] = Real(values->imag());
    }
  }
}

// A few columns at a time, so that both sides are read and written in long runs.
template <class Real>
void SymmetricSystem<Real>::set_columns(Eigen::Ref<const ComplexMatrix> columns) {
  constexpr int strip = 16;
  const int lanes = kernels_->lanes, given = int(columns.cols());
  for (int left = 0; left < size_; left += strip) {
    for (int top = left; top < size_; top += lanes) {
      const int height = std::min(lanes, size_ - top);
      for (int j = left; j < std::min(left + strip, top + height); ++j) {
        Real* at = address(top, j);
        if (j >= given) {
          std::fill_n(at, 2 * lanes, Real(0));
          continue;
        }
        const Complex* values = columns.col(j).data() + top;
        for (int i = 0; i < height; ++i)
          at[i] = Real(values[i].real()), at[lanes + i] = Real(values[i].imag());
      }
    }
  }
  for (int side = 0; side < border_; ++side) {
    for (int j = 0; j < size_; ++j) set_border(side, j, j < given ? columns(size_ + side, j) : 0);
  }
}

template <class Real>
void SymmetricSystem<Real>::get_column(int column, Complex* values, int end_row) const {
  const int lanes = kernels_->lanes;
  if (end_row < 0) end_row = size_;
  for (int row = column; row < end_row;) {
    const Real* at = address(row, column);
    for (const int end = std::min((row | (lanes - 1)) + 1, end_row); row < end; ++row, ++at) {
      *values++ = {at[0], at[lanes]};
    }
  }
}

template <class Real>
void SymmetricSystem<Real>::keep_imaginary_part() {
  constexpr int group = 16 / sizeof(Real);  // which divides every panel and the padded size
  using Group = Eigen::Matrix<Real, group, 1>;
  const int lanes = kernels_->lanes;
  for (int top = 0; top < size_; top += lanes) {
    const int height = std::min(lanes, view_.columns - top);
    Real* at = address(top, 0);
    for (int column = 0; column < std::min(top + lanes, size_); ++column, at += 2 * lanes) {
      for (int i = 0; i < height; i += group) {
        Group::Map(at + i) = Group::Map(at + lanes + i);
        Group::Map(at + lanes + i).setZero();
      }
    }
  }
  is_made_real_ = true;
}

template <class Real>
void SymmetricSystem<Real>::pad_with_identity() {
  const int lanes = kernels_->lanes;
  for (int column = size_; column < view_.columns; ++column) {
    for (int p = column / lanes; p < length(panels_); ++p) {
      std::fill_n(address(p * lanes, column), 2 * lanes, Real(0));
    }
    set(column, column, 1);
  }
}

template <class Real>
bool SymmetricSystem<Real>::is_real() const {
  const int lanes = kernels_->lanes;
  // The rows of the matrix and then those of the border. The padding between them may not be set.
  for (const auto& [start, end] : {std::pair(0, size_), std::pair(view_.columns, view_.rows)}) {
    for (int first = start, next; first < end; first = next) {
      next = std::min((first | (lanes - 1)) + 1, end);
      for (int column = 0; column < std::min(next, size_); ++column) {
        const Real* imaginary = address(first, column) + lanes;
        bool has_any = false;
        for (int i = std::max(column - first, 0); i < next - first; ++i)
          has_any |= imaginary[i] != 0;
        if (has_any) return false;
      }
    }
  }
  return true;
}

template <class Real>
bool SymmetricSystem<Real>::try_to_factor(const std::function<void()>& assemble, int threads) {
  lu_.reset();
  squares_.assign(border_, 0);
  squares_upto_ = 0;
  if (size_ == 0) return true;
  if (pivoting_ == Pivoting::always) return false;
  assemble();
  pad_with_identity();
  return eliminate(view_.columns, view_.columns, threads) <= largest_growth<Real>;
}

template <class Real>
void SymmetricSystem<Real>::factor(const std::function<void()>& assemble, int threads) {
  if (try_to_factor(assemble, threads)) return;
  require_memory(bytes(size_, border_) + 16.0 * size_ * size_, "the pivoted factorisation");
  assemble();
  lu_.emplace(leading_block(size_));
}

// Threads take rows of tiles in turn. A tile waits only for the row that its columns belong to.
template <class Real>
double SymmetricSystem<Real>::eliminate(int count, int watched, int threads) {
  view_.eliminated = count;
  view_.watched = watched;
  view_.is_real = is_made_real_ || is_real();
  constexpr int side = simd::tile_side;
  const int last_with_pivots = (count - 1) / side;
  std::atomic<int> finished = 0;
  std::atomic<Real> growth = 0;
  const auto factor_row = [&](int row) {
    for (int column = 0; column <= row && column * side < view_.columns; ++column) {
      while (column < row && finished <= std::min(column, last_with_pivots)) {
        check_interrupt();
        std::this_thread::yield();
      }
      check_interrupt();
      const Real own = kernels_->factor_tile(view_, row * side, column * side);
      for (Real seen = growth; own > seen && !growth.compare_exchange_weak(seen, own);) {
      }
    }
    if (row <= last_with_pivots) finished = row + 1;
  };
  parallel_for(round_up(view_.rows, side) / side, view_.rows > 3 * side ? threads : 1,
               std::cref(factor_row));
  Real sum = 0;
  for (int j = 0; j < std::min(size_, count); ++j) sum += pivots_[4 * j] * pivots_[4 * j + 2];
  return std::isfinite(sum) ? double(growth) : INFINITY;
}

template <class Real>
ComplexMatrix SymmetricSystem<Real>::leading_block(int size) const {
  ComplexMatrix block(size, size);
  for (int column = 0; column < size; ++column) {
    for (int row = column; row < size; ++row) {
      block(row, column) = block(column, row) = get(row, column);
    }
  }
  return block;
}

template <class Real>
ComplexMatrix SymmetricSystem<Real>::border_rows(int from, int to) const {
  ComplexMatrix rows(border_, to - from);
  for (int column = from; column < to; ++column) {
    for (int row = 0; row < border_; ++row)
      rows(row, column - from) = get(view_.columns + row, column);
  }
  return rows;
}

template <class Real>
ComplexMatrix SymmetricSystem<Real>::pivoted_form(int size) const {
  const PivotedLu lu = size == size_ ? *lu_ : PivotedLu(leading_block(size));
  const ComplexMatrix rows = border_rows(0, size);
  return product(rows, lu.solve(rows.transpose()));
}

template <class Real>
Wide SymmetricSystem<Real>::determinant() const {
  if (lu_) return lu_->determinant();
  Wide result = 1.0;
  for (int j = 0; j < size_; ++j) result *= pivot(j);
  return result;
}

template <class Real>
Eigen::VectorXcd SymmetricSystem<Real>::solve(Eigen::VectorXcd right) const {
  ComplexMatrix rows = right.transpose();
  solve_rows(rows);
  return rows.transpose();
}

template <class Real>
ComplexMatrix SymmetricSystem<Real>::factor_columns(int first, int end, int end_row) const {
  auto columns = large_matrix<ComplexMatrix>(end_row - first, end - first);
  const int lanes = kernels_->lanes;
  // By panels, which is the order in memory.
  for (int top = first, next; top < end_row; top = next) {
    next = std::min((top | (lanes - 1)) + 1, end_row);
    for (int j = first; j < std::min(end, next); ++j) {
      const Real* at = address(top, j);
      Complex* values = &columns(top - first, j - first);
      for (int i = std::max(j - top, 0); i < next - top; ++i) values[i] = {at[i], at[lanes + i]};
    }
  }
  for (int j = first; j < end; ++j) columns(j - first, j - first) = pivot(j);
  return columns;
}

template <class Real>
void SymmetricSystem<Real>::solve_rows(ComplexMatrix& rows) const {
  if (rows.size() == 0) return;
  if (lu_) {
    rows = lu_->solve(rows.transpose()).transpose();
    return;
  }
  if constexpr (std::is_same_v<Real, double>) {
    if (constexpr int few_sides = 6; rows.rows() <= few_sides) {
      RealVector scratch(Long{2} * (size_ + kernels_->lanes));
      for (auto row : rows.rowwise()) {
        Eigen::RowVectorXcd own = row;
        level_->substitute(view_, size_, reinterpret_cast<double*>(own.data()), scratch.data());
        row = own;
      }
      return;
    }
  }
  constexpr int strip = 64;
  const auto substitute = [&](int first, const auto& step) {
    check_interrupt();
    const int end = std::min(first + strip, size_);
    step(factor_columns(first, end, size_), rows.middleCols(first, end - first),
         rows.rightCols(size_ - end));
  };
  for (int first = 0; first < size_; first += strip) substitute(first, substitute_forward);
  for (int first = (size_ - 1) / strip * strip; first >= 0; first -= strip)
    substitute(first, substitute_back);
}

template <class Real>
ComplexMatrix SymmetricSystem<Real>::border_form() const {
  if (lu_) return pivoted_form(size_);
  ComplexMatrix form = ComplexMatrix::Zero(border_, border_);
  for (int from = 0; from < size_; from += simd::tile_side) {
    check_interrupt();
    const ComplexMatrix rows = border_rows(from, std::min(from + simd::tile_side, size_));
    ComplexMatrix weighted = rows.transpose();
    for (int j = 0; j < weighted.rows(); ++j) weighted.row(j) *= pivot(from + j);
    add_complex_product(form, 1, rows, weighted);
  }
  return form;
}

template <class Real>
RealMatrix SymmetricSystem<Real>::real_border_form(int size) const {
  if (lu_) return pivoted_form(size).real();
  RealMatrix rows(border_, size), weighted(border_, size),
      form = RealMatrix::Zero(border_, border_);
  for (int row = 0; row < border_; ++row) {
    const Real* at = address(view_.columns + row, 0);
    for (int j = 0; j < size; ++j, at += 2 * kernels_->lanes) rows(row, j) = *at;
  }
  for (int j = 0; j < size; ++j) weighted.col(j) = pivot(j).real() * rows.col(j);
  add_product(form, 1, operand(rows), operand(weighted.transpose()), size, 1);
  return form;
}

template <class Real>
const ComplexVector& SymmetricSystem<Real>::border_diagonal(int size) {
  if (lu_) {
    const ComplexMatrix form = pivoted_form(size);
    for (int row = 0; row < border_; ++row) squares_[row] = form(row, row);
    return squares_;
  }
  if (size < squares_upto_) {
    squares_.assign(border_, 0);
    squares_upto_ = 0;
  }
  kernels_->add_border_squares(view_, squares_upto_, size,
                               reinterpret_cast<double*>(squares_.data()));
  squares_upto_ = size;
  return squares_;
}

template class SymmetricSystem<float>;
template class SymmetricSystem<double>;

}  // namespace meanwave
