#include "meanwave/solvers/box_factors.hpp"

#include <cfloat>

#include "meanwave/linalg/real_product.hpp"
#include "meanwave/linalg/substitution.hpp"

namespace meanwave {
namespace {

/// Many columns add their rounding, so each may have only this share of the threshold. For the
/// rods of benchmarks/specimens.py, that adds about an eighth of the couplings' error to a field.
constexpr double rounding_share = 0.05;

std::size_t stored_size(bool is_single) { return is_single ? sizeof(float) : sizeof(double); }

/// These two move `next` past the `count` reals.
void store_reals(const void* from, Long count, bool is_single, std::byte*& next) {
  const auto reals = Eigen::VectorXd::Map(static_cast<const double*>(from), count);
  if (is_single) {
    Eigen::VectorXf::Map(reinterpret_cast<float*>(next), count) = reals.cast<float>();
  } else {
    Eigen::VectorXd::Map(reinterpret_cast<double*>(next), count) = reals;
  }
  next += count * stored_size(is_single);
}

void restore_reals(const std::byte*& next, Long count, bool is_single, void* to) {
  if (is_single) {
    std::copy_n(reinterpret_cast<const float*>(next), count, static_cast<double*>(to));
  } else {
    std::copy_n(reinterpret_cast<const double*>(next), count, static_cast<double*>(to));
  }
  next += count * stored_size(is_single);
}

}  // namespace

BoxFactors::BoxFactors(const Interpolation& interpolation, const SymmetricSystem<double>& system,
                       double threshold, const std::function<std::byte*(std::size_t)>& take)
    : skeleton_(interpolation.skeleton), redundant_(interpolation.redundant) {
  const int r = length(redundant_), size = r + length(skeleton_);
  const RealMatrix& weights = interpolation.weights;
  const ComplexMatrix columns = system.factor_columns(0, r, size);
  std::size_t bytes = weights.size() * stored_size(has_single_weights(threshold));
  for (int j = 0; j < r; ++j) {
    double largest = 1;  // |l|², which is 1 on the diagonal
    for (int i = j + 1; i < size; ++i) largest = std::max(largest, std::norm(columns(i, j)));
    is_single_.push_back(FLT_EPSILON * largest * std::abs(columns(j, j)) <=
                         rounding_share * threshold);
    bytes += 2 * (size - j) * stored_size(is_single_[j]);
  }
  is_single_.push_back(has_single_weights(threshold));

  std::byte* next = take(bytes);
  stored_ = next;
  for (int j = 0; j < r; ++j) store_reals(&columns(j, j), 2 * (size - j), is_single_[j], next);
  store_reals(weights.data(), weights.size(), is_single_[r], next);
}

BoxFactors::Unpacked BoxFactors::unpacked() const {
  const int r = length(redundant_), s = length(skeleton_);
  Unpacked whole{large_matrix<RealMatrix>(r, s), large_matrix<ComplexMatrix>(r + s, r)};
  if (r == 0) return whole;
  const std::byte* next = stored_;
  for (int j = 0; j < r; ++j)
    restore_reals(next, 2 * (r + s - j), is_single_[j], &whole.factor(j, j));
  restore_reals(next, whole.weights.size(), is_single_[r], whole.weights.data());
  return whole;
}

ComplexMatrix BoxFactors::forward(ComplexMatrix& sides) const {
  const auto [weights, factor] = unpacked();
  ComplexMatrix kept = sides(Eigen::all, skeleton_);
  sides = sides(Eigen::all, redundant_).eval();
  add_product(as_real(sides), -1, operand(as_real(kept)), operand(weights.transpose()),
              length(skeleton_), 1);
  substitute_forward(factor, sides, kept);
  return kept;
}

ComplexMatrix BoxFactors::back(ComplexMatrix on_redundant, ComplexMatrix on_skeleton) const {
  const auto [weights, factor] = unpacked();
  substitute_back(factor, on_redundant, on_skeleton);
  add_product(as_real(on_skeleton), -1, operand(as_real(on_redundant)), operand(weights),
              length(redundant_), 1);
  ComplexMatrix all(on_skeleton.rows(), length(redundant_) + length(skeleton_));
  all(Eigen::all, redundant_) = on_redundant;
  all(Eigen::all, skeleton_) = on_skeleton;
  return all;
}

}  // namespace meanwave
