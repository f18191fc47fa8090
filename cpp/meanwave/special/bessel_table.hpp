// Tables of J_l(q r) for Hankel transforms, to an absolute error of about 1e-11. J₀ and J₁ come
// from Taylor polynomials on short cells, which is several times faster than Boost.Math.
#pragma once

#include <Eigen/Core>

#include "meanwave/base/types.hpp"

namespace meanwave {

class BesselTables {
 public:
  /// For q r up to `largest`.
  explicit BesselTables(double largest);

  /// Fills tables[l](q, r), for as many orders as there are tables.
  void fill(const Eigen::ArrayXd& q, const RealVector& r,
            std::vector<Eigen::MatrixXd>& tables) const;

 private:
  static constexpr int terms = 9, cells_per_unit = 2;
  Eigen::Array2Xd coefficients_;  ///< of J₀ and J₁, a column for each cell and term
};

}  // namespace meanwave
