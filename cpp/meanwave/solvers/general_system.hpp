// The solver for equations that are not symmetric, as those with a Bloch phase are: LU of the whole
// matrix, with every particle at one order.
#pragma once

#include "meanwave/linalg/general.hpp"
#include "meanwave/solvers/system.hpp"

namespace meanwave {

enum class Entries { all, lower };

/// The matrix of loaded equations, by particle and then by unknown. With `Entries::lower`, blocks
/// above the diagonal may be left unset.
ComplexMatrix whole_matrix(const Equations& equations, Entries entries, int threads);

class GeneralSystem final : public System {
 public:
  using System::System;

  void factor(const Configuration& configuration, const Request& request) override;
  ComplexMatrix form() const override;
  const ComplexVector& form_diagonal(int order) override;
  double bytes() const override { return sizeof(Complex) * square(double(border_.rows())); }
  bool pivoted() const override { return true; }

 private:
  bool has_factors() const override { return factors_.has_value(); }
  void substitute(std::vector<ComplexMatrix>& sides, int threads) const override;

  std::optional<GeneralFactors> factors_;
  ComplexMatrix border_;  ///< B
  ComplexVector diagonal_;
};

}  // namespace meanwave
