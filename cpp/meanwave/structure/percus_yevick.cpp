#include "meanwave/structure/percus_yevick.hpp"

#include <deque>

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/linalg/thin_product.hpp"
#include "meanwave/special/bessel_table.hpp"

namespace meanwave {
namespace {

RealMatrix j0_table(const BesselTables& bessel, const RealVector& rows, const RealVector& columns) {
  std::vector<RealMatrix> tables(1);
  bessel.fill(Eigen::ArrayXd::Map(rows.data(), length(rows)), columns, tables);
  return std::move(tables[0]);
}

/// Anderson acceleration of x ← step(x). `step` returns false where x is not physical.
bool find_fixed_point(const std::function<bool(const RealMatrix&, RealMatrix&)>& step,
                      RealMatrix& x) {
  constexpr int history = 8;
  constexpr double mixing = 0.5;
  std::deque<RealMatrix> points, residuals;
  RealMatrix image;
  for (int iteration = 0; iteration < 150; ++iteration) {
    if (!step(x, image)) return false;
    const RealMatrix residual = image - x;
    if (residual.cwiseAbs().maxCoeff() < 1e-9 * (1 + x.cwiseAbs().maxCoeff())) return true;
    RealMatrix next = x + mixing * residual;
    if (!points.empty()) {
      ComplexMatrix changes(x.size(), length(points));
      for (int i = 0; i < length(points); ++i)
        changes.col(i) = (residual - residuals[i]).reshaped();
      const Eigen::VectorXd weights = least_squares(changes, residual.reshaped(), 1e-6).real();
      for (int i = 0; i < length(points); ++i) {
        next -= weights[i] * (x - points[i] + mixing * (residual - residuals[i]));
      }
    }
    points.push_front(x);
    residuals.push_front(residual);
    if (length(points) > history) points.pop_back(), residuals.pop_back();
    x = next;
  }
  return false;
}

/// Lengths are in units of the largest contact distance. A column of a matrix is a pair of species.
class Iteration {
 public:
  Iteration(RealVector radii, RealVector densities, double reach)
      : radii_(std::move(radii)),
        densities_(std::move(densities)),
        // Ten lobes of the smallest disc's transform, within what the tables can afford.
        highest_(std::min(30 / std::ranges::min(radii_), 300.0)),
        q_(oscillatory_rule(0, highest_, 1.5 * reach)),
        core_(graded_edges(0, 1, 10 / highest_)) {
    for (int s = 0; s < species(); ++s) {
      for (int t = 0; t <= s; ++t) pairs_.push_back({s, t});
    }
    inside_.resize(core_.size(), length(pairs_));
    discs_.resize(q_.size(), length(pairs_));
    for (int p = 0; p < length(pairs_); ++p) {
      const RealVector weights = core_.product_weights({0, contact(p)}, [](double r) { return r; });
      inside_.col(p) = 2 * pi * Eigen::VectorXd::Map(weights.data(), core_.size());
      for (int i = 0; i < q_.size(); ++i) discs_(i, p) = disc_transform(contact(p), q_.nodes[i]);
    }
    const RealMatrix table = j0_table(BesselTables(highest_), q_.nodes, core_.nodes());
    forward_ = ThinProduct(table);
    backward_ = ThinProduct(table.transpose());
  }

  /// Raises the density in steps, each started from the last, and shorter near close packing.
  void solve(double fraction) {
    RealMatrix gamma = RealMatrix::Zero(core_.size(), length(pairs_));
    const auto step = [this](const RealMatrix& from, RealMatrix& to) { return iterate(from, to); };
    for (double done = 0, stride = std::min(1.0, 0.3 / fraction); done < 1;) {
      share_ = std::min(1.0, done + stride);
      if (RealMatrix trial = gamma; find_fixed_point(step, trial)) {
        gamma = trial;
        done = share_;
        stride = std::min(stride, 0.25 * (1 / fraction - done));
      } else if ((stride /= 2) < 1e-3) {
        fail<ConvergenceError>("Percus-Yevick did not converge beyond a fraction of ",
                               done * fraction);
      }
    }
  }

  std::vector<CorrelationTable> tables(double reach) const {
    // The remainder holds no wavenumber above `highest_`, so a common grid interpolates it.
    const PanelGrid grid(graded_edges(0, reach, 16 / highest_));
    const BesselTables bessel(highest_ * reach);
    RealMatrix smooth(grid.size(), length(pairs_));
    for (int first = 0; first < grid.size(); first += PanelGrid::points) {
      const auto nodes = grid.nodes().begin() + first;
      smooth.middleRows(first, PanelGrid::points) =
          ThinProduct(j0_table(bessel, {nodes, nodes + PanelGrid::points}, q_.nodes)) * remainder_;
    }
    std::vector<CorrelationTable> result;
    for (int p = 0; p < length(pairs_); ++p) {
      auto& [r, g] = result.emplace_back(
          CorrelationTable{graded_edges(contact(p), reach, 1.0 / 48, 1.01), {}});
      for (const double distance : r) {
        g.push_back(1 + interpolate(grid, smooth, p, distance) + lenses(p, distance));
      }
      while (length(r) > 4 && std::abs(g.back() - 1) < 1e-5) r.pop_back(), g.pop_back();
    }
    return result;
  }

 private:
  int species() const { return length(radii_); }
  double contact(int p) const { return radii_[pairs_[p][0]] + radii_[pairs_[p][1]]; }
  static int pair(int s, int t) { return Microstructure::pair_index(s, t); }

  static double interpolate(const PanelGrid& grid, const RealMatrix& values, int column, double r) {
    const auto [first, weights] = grid.stencil(r);
    return values.col(column)
        .segment(first, PanelGrid::points)
        .dot(Eigen::VectorXd::Map(weights.data(), PanelGrid::points));
  }

  double lenses(int p, double r) const {
    double sum = 0;
    for (int middle = 0; middle < species(); ++middle) {
      const int a = pair(pairs_[p][0], middle), b = pair(middle, pairs_[p][1]);
      sum += share_ * densities_[middle] * jumps_[a] * jumps_[b] *
             lens_area(contact(a), contact(b), r);
    }
    return sum;
  }

  bool iterate(const RealMatrix& gamma, RealMatrix& image) {
    check_interrupt();
    jumps_.resize(length(pairs_));
    for (int p = 0; p < length(pairs_); ++p)
      jumps_[p] = 1 + interpolate(core_, gamma, p, contact(p));
    const RealMatrix direct = forward_ * RealMatrix(-inside_.array() * (1 + gamma.array()));

    const Eigen::VectorXd root =
        (share_ * Eigen::VectorXd::Map(densities_.data(), species())).cwiseSqrt();
    RealMatrix c(species(), species()), jump = c, factor = c;
    remainder_.resize(q_.size(), length(pairs_));
    for (int i = 0; i < q_.size(); ++i) {
      for (int s = 0; s < species(); ++s) {
        for (int t = 0; t < species(); ++t) {
          c(s, t) = root[s] * direct(i, pair(s, t));
          jump(s, t) = root[s] * jumps_[pair(s, t)] * discs_(i, pair(s, t));
          factor(s, t) = (s == t) - c(s, t) * root[t];
        }
      }
      if (!whiten(factor, c)) return false;
      const double weight = q_.weights[i] * q_.nodes[i] * taper(q_.nodes[i] / highest_) / (2 * pi);
      for (int p = 0; p < length(pairs_); ++p) {
        const auto [s, t] = pairs_[p];
        remainder_(i, p) = weight * (c.col(s).dot(c.col(t)) - jump.col(s).dot(jump.col(t)));
      }
    }
    image = (backward_ * remainder_).topRows(core_.size());
    for (int p = 0; p < length(pairs_); ++p) {
      for (int i = 0; i < core_.size(); ++i) {
        image(i, p) = inside_(i, p) == 0 ? 0 : image(i, p) + lenses(p, core_.nodes()[i]);
      }
    }
    return image.allFinite();
  }

  RealVector radii_, densities_;
  double highest_, share_ = 0;
  Quadrature q_;
  PanelGrid core_;
  std::vector<std::array<int, 2>> pairs_;
  RealMatrix inside_, discs_, remainder_;
  RealVector jumps_;
  ThinProduct forward_, backward_;
};

}  // namespace

std::vector<CorrelationTable> percus_yevick(const RealVector& radii, const RealVector& densities,
                                            double separation) {
  const double unit = 2 * separation * std::ranges::max(radii);
  RealVector scaled_radii, scaled_densities;
  double fraction = 0;
  for (int s = 0; s < length(radii); ++s) {
    scaled_radii.push_back(separation * radii[s] / unit);
    scaled_densities.push_back(densities[s] * square(unit));
    fraction += pi * square(scaled_radii[s]) * scaled_densities[s];
  }
  if (fraction > densest_percus_yevick) {
    fail("Percus-Yevick describes a fluid, up to a covered fraction of ", densest_percus_yevick,
         ", but the particles cover ", fraction);
  }
  const double reach = 4 + 5 * fraction / square(1 - fraction);  // where g − 1 falls to about 1e-5
  Iteration solver(scaled_radii, scaled_densities, reach);
  solver.solve(fraction);
  std::vector<CorrelationTable> tables = solver.tables(reach);
  for (CorrelationTable& table : tables) {
    for (double& r : table.r) r *= unit;
  }
  return tables;
}

}  // namespace meanwave
