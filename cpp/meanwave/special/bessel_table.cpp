#include "meanwave/special/bessel_table.hpp"

#include <utility>

#include "meanwave/base/parallel.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {

// Derivatives follow from 2J_l' = J_{l−1} − J_{l+1}.
BesselTables::BesselTables(double largest)
    : coefficients_(2, terms * (Long(largest * cells_per_unit) + 2)) {
  for (Long cell = 0; cell < coefficients_.cols() / terms; ++cell) {
    double ladder[terms + 1];
    bessel_j((double(cell) + 0.5) / cells_per_unit, terms, ladder);
    for (int p = 0; p < terms; ++p) {
      coefficients_.col(cell * terms + p) << ladder[0], ladder[1];
      double below = -ladder[1];
      for (int l = 0; l < terms - p; ++l) {
        below = std::exchange(ladder[l], (below - ladder[l + 1]) / (2 * (p + 1)));
      }
    }
  }
}

void BesselTables::fill(const Eigen::ArrayXd& q, const RealVector& r,
                        std::vector<Eigen::MatrixXd>& tables) const {
  const int top = length(tables) - 1;
  for (Eigen::MatrixXd& table : tables) table.resize(q.size(), length(r));
  const Eigen::ArrayXd two_over_q = 2 / q;
  const double stable_above = top - 2 * std::cbrt(std::max(top - 2, 0));
  RealVector ladder(top + 1);
  for (int j = 0; j < length(r); ++j) {
    check_interrupt();
    for (int i = 0; i < q.size(); ++i) {
      const Long cell = Long(q[i] * r[j] * cells_per_unit);
      const double offset = q[i] * r[j] - (double(cell) + 0.5) / cells_per_unit;
      Eigen::Array2d value = Eigen::Array2d::Zero();
      for (int p = terms - 1; p >= 0; --p)
        value = value * offset + coefficients_.col(cell * terms + p);
      for (int l = 0; l <= std::min(top, 1); ++l) tables[l](i, j) = value[l];
    }
    for (int l = 1; l < top; ++l) {
      tables[l + 1].col(j) =
          l / r[j] * two_over_q * tables[l].col(j).array() - tables[l - 1].col(j).array();
    }
    // Upwards is unstable once l passes x.
    for (int i = 0; i < q.size() && top > 1; ++i) {
      if (q[i] * r[j] > stable_above) continue;
      bessel_j(q[i] * r[j], top, ladder.data());
      for (int l = 0; l <= top; ++l) tables[l](i, j) = ladder[l];
    }
  }
}

}  // namespace meanwave
