// The hierarchical solver: skeletonisation.hpp, with the threshold that meets a tolerance.
//
// An error δA in the couplings changes the T-matrix by xᵀ δA x, where x is the solution. So the
// threshold must be tighter where waves are trapped and x is large. The solver estimates |x|² as it
// goes, and solves again if that proves its threshold too loose.
#pragma once

#include "meanwave/solvers/skeletonisation.hpp"
#include "meanwave/solvers/system.hpp"

namespace meanwave {

/// The threshold for the couplings that gives this tolerance, where waves are not trapped.
double threshold_for(double tolerance);
/// The same for a field.
double field_threshold_for(double tolerance);

class HierarchicalSystem final : public System {
 public:
  using System::System;

  void factor(const Configuration& configuration, const Request& request) override;
  ComplexMatrix form() const override { return form_; }
  const ComplexVector& form_diagonal(int /*order*/) override { return diagonal_; }
  double bytes() const override { return factors_ ? factors_->bytes() : 0; }
  double error() const override { return error_; }
  /// Of the last pass.
  const Profiling& profiling() const { return profiling_; }

 private:
  HierarchicalSolution solve_to_tolerance(const Border& border, const Request& request);
  bool has_factors() const override { return factors_.has_value(); }
  void substitute(std::vector<ComplexMatrix>& sides, int threads) const override;

  std::optional<HierarchicalFactors> factors_;
  ComplexMatrix form_;
  ComplexVector diagonal_;
  double error_ = 0;
  Profiling profiling_;
};

}  // namespace meanwave
