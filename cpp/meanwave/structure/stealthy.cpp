#include "meanwave/structure/stealthy.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/linalg/dense.hpp"
#include "meanwave/special/bessel.hpp"
#include "meanwave/structure/percus_yevick.hpp"

namespace meanwave {
namespace {

/// The Gaussian's deviation in units of 1/K, and how many of them the table spans.
constexpr double fading_length = 20, fading_deviations = 4;
constexpr int closure_terms = 6;
/// In units of 1/contact. A smaller K would need a table of thousands of contact distances.
constexpr double highest_closure_q = 60, least_stealthy_q = 0.02;

/// Lengths are in units of the hole's radius.
class StealthyClosure {
 public:
  StealthyClosure(double density, double edge, double reach)
      : density_(density), fading_(fading_length / edge), q_(oscillatory_rule(0, edge, reach)) {
    inside_ = q_.size();
    const Quadrature beyond = oscillatory_rule(edge, highest_closure_q, reach);
    std::ranges::copy(beyond.nodes, std::back_inserter(q_.nodes));
    std::ranges::copy(beyond.weights, std::back_inserter(q_.weights));
    weights_.resize(q_.size());
    transforms_.resize(q_.size(), closure_terms);
    for (int i = 0; i < q_.size(); ++i) {
      const double q = q_.nodes[i];
      weights_[i] = q_.weights[i] * q * taper(q / highest_closure_q) / (2 * pi);
      double j[2 * closure_terms];
      bessel_j(q, 2 * closure_terms - 1, j);
      for (int m = 0; m < closure_terms; ++m)
        transforms_(i, m) = 2 * pi * alternating(m) * j[2 * m + 1] / q;
    }
    solve();
  }

  double g(double r) const {
    check_interrupt();
    double h = 0;
    for (int i = 0; i < q_.size(); ++i) h += indirect_[i] * bessel_j0(q_.nodes[i] * r);
    return 1 + h * fade(r);
  }

 private:
  double fade(double r) const { return std::exp(-square(r / fading_) / 2); }

  /// ∫ h P_m(2r² − 1) dA over the hole, where h is −1 once it is faded.
  Eigen::VectorXd wanted_moments() const {
    Eigen::VectorXd moments = Eigen::VectorXd::Zero(closure_terms);
    const Quadrature rule = gauss_rule({0, 1}, 16);
    for (int i = 0; i < rule.size(); ++i) {
      const double r = rule.nodes[i];
      double below = 0, legendre = 1;
      for (int m = 0; m < closure_terms; ++m) {
        moments[m] -= 2 * pi * r * rule.weights[i] * legendre / fade(r);
        below = ((2 * m + 1) * (2 * r * r - 1) * legendre - m * below) / (m + 1);
        std::swap(below, legendre);
      }
    }
    return moments;
  }

  // ĥ decays slowly, so c is taken out of it and integrated exactly.
  void solve() {
    const Eigen::VectorXd wanted = wanted_moments();
    const Eigen::VectorXd norms =
        pi / Eigen::ArrayXd::LinSpaced(closure_terms, 1, 2 * closure_terms - 1);
    Eigen::VectorXd c = Eigen::VectorXd::Zero(closure_terms);
    for (int iteration = 0; iteration < 200; ++iteration) {
      const Eigen::ArrayXd direct = transforms_ * c;
      Eigen::ArrayXd factor = 1 / (1 - density_ * direct);
      factor.head(inside_) = 0;
      indirect_ = weights_ * ((factor - 1) / density_ - direct);
      const Eigen::VectorXd misfit =
          norms.cwiseProduct(c) + transforms_.transpose() * indirect_ - wanted;
      if (misfit.norm() < 1e-10) return;
      ComplexMatrix slopes(closure_terms, closure_terms);
      for (int m = 0; m < closure_terms; ++m) {
        const Eigen::VectorXd change =
            weights_ * (factor.square() - 1) * transforms_.col(m).array();
        slopes.col(m) = transforms_.transpose() * change;
        slopes(m, m) += norms[m];
      }
      const Eigen::VectorXd step = -PivotedLu(slopes).solve(misfit).real();
      // No step may more than double S, which has a pole beyond.
      const double growth = (density_ * factor * (transforms_ * step).array()).maxCoeff();
      c += step / std::max(2 * growth, 1.0);
    }
    fail("no disordered discs are this stealthy and this dense; lower chi or the fraction");
  }

  double density_, fading_;
  Quadrature q_;
  int inside_;
  Eigen::ArrayXd weights_;
  RealMatrix transforms_;
  Eigen::VectorXd indirect_;  ///< ĥ − ĉ, times the weights
};

}  // namespace

CorrelationTable stealthy_correlation(double chi, double density, double contact) {
  const double edge = stealthy_wavenumber(chi, density),
               covered = pi * density * square(contact / 2);
  if (covered > densest_percus_yevick) {
    fail("Stealthy describes disordered discs, up to a covered fraction of ", densest_percus_yevick,
         ", but the particles cover ", covered);
  }
  if (edge * contact < least_stealthy_q) {
    fail("chi times the covered fraction must be at least ", square(least_stealthy_q) / 64,
         ", got ", chi * covered, "; so weak a correlation changes nothing, so leave it out");
  }
  const auto closure = [&](double hole, double reach) {
    return StealthyClosure(density * square(hole), edge * hole, reach / hole + 2);
  };
  const auto is_positive = [&](double hole) { return closure(hole, hole).g(1) >= 0; };
  double hole = contact;
  if (!is_positive(hole)) {
    double narrow = contact;
    hole = contact * std::sqrt(densest_percus_yevick / covered);
    while (hole - narrow > 1e-9 * hole) {
      const double middle = (narrow + hole) / 2;
      (is_positive(middle) ? hole : narrow) = middle;
    }
  }

  // Rows resolve the kinks within three holes, and then waves of K or of the discs' own spacing.
  const double reach = std::max(fading_deviations * fading_length / edge, 4 * hole);
  const double nearby = std::min((3 + 5 * covered / square(1 - covered)) * hole, 0.9 * reach);
  CorrelationTable table{graded_edges(hole, nearby, hole / 48), {}};
  table.r.pop_back();
  std::ranges::copy(graded_edges(nearby, reach, 0.12 / edge, 1.03), std::back_inserter(table.r));
  const StealthyClosure solved = closure(hole, reach);
  for (const double r : table.r) table.g.push_back(std::max(solved.g(r / hole), 0.0));
  return table;
}

}  // namespace meanwave
