#include "meanwave/structure/correlation.hpp"

#include <math.h>  // older Boost calls isnan unqualified

#include <boost/math/interpolators/pchip.hpp>

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/linalg/dense.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

/// The slope of the parabola through three points, at the first, limited to stay monotone.
double end_slope(const RealVector& x, const RealVector& y, int first, int step) {
  const int a = first, b = a + step, c = b + step;
  const double nearby = (y[b] - y[a]) / (x[b] - x[a]), distant = (y[c] - y[b]) / (x[c] - x[b]);
  const double slope = nearby + (nearby - distant) * (x[b] - x[a]) / (x[c] - x[a]);
  return std::clamp(slope, std::min(0.0, 3 * nearby), std::max(0.0, 3 * nearby));
}

std::function<double(double)> monotone_cubic(RealVector x, RealVector y) {
  while (length(x) < 4) {  // Boost needs four points
    x.insert(x.begin() + 1, 0.5 * (x[0] + x[1]));
    y.insert(y.begin() + 1, 0.5 * (y[0] + y[1]));
  }
  const double left = end_slope(x, y, 0, 1), right = end_slope(x, y, length(x) - 1, -1);
  return boost::math::interpolators::pchip<RealVector>(std::move(x), std::move(y), left, right);
}

}  // namespace

PairCorrelation::PairCorrelation(double contact, const CorrelationTable& table) : knots_{contact} {
  // Rows inside the hole would smear the jump at contact.
  CorrelationTable outside;
  for (int i = 0; i < length(table.r); ++i) {
    if (table.r[i] < contact * (1 - 1e-12)) continue;
    outside.r.push_back(table.r[i]);
    outside.g.push_back(table.g[i]);
    if (table.r[i] > contact) knots_.push_back(table.r[i]);
  }
  if (length(knots_) == 1) return;
  first_row_ = outside.r.front();
  if (length(outside.r) == 1) {
    g_ = [value = outside.g[0]](double) { return value; };
  } else {
    g_ = monotone_cubic(std::move(outside.r), std::move(outside.g));
  }
}

double PairCorrelation::excess(double r) const {
  return g_ && r <= reach() ? g_(std::max(r, first_row_)) - 1 : 0;
}

RealVector PairCorrelation::excess_weights(const PanelGrid& grid) const {
  RealVector knots;
  for (const double knot : knots_) {
    if (knot < grid.end()) knots.push_back(knot);
  }
  if (knots.empty()) return RealVector(grid.size());
  if (reach() >= grid.end()) knots.push_back(grid.end());
  return grid.product_weights(knots, [&](double r) { return r * excess(r); });
}

Microstructure::Microstructure(RealVector radii, RealVector densities, double separation,
                               const std::vector<CorrelationTable>& tables)
    : radii_(std::move(radii)), densities_(std::move(densities)) {
  if (length(densities_) != species() ||
      (!tables.empty() && length(tables) != pair_index(species(), 0))) {
    fail("a microstructure needs one density for each species and one table for each pair");
  }
  for (int s = 0; s < species(); ++s) {
    for (int t = 0; t <= s; ++t) {
      const double contact = separation * (radii_[s] + radii_[t]);
      const PairCorrelation& added = pairs_.emplace_back(
          contact, tables.empty() ? CorrelationTable{} : tables[pair_index(s, t)]);
      smallest_contact_ = std::min(smallest_contact_, contact);
      largest_contact_ = std::max(largest_contact_, contact);
      if (added.reach() > contact) reach_ = std::max(reach_, added.reach());
    }
  }
  if (species() > 0) judge_structure_factor();
}

Microstructure Microstructure::denser_by(double factor) const {
  Microstructure result = *this;
  for (double& density : result.densities_) density *= factor;
  if (factor != 1) result.judge_structure_factor();
  return result;
}

double Microstructure::typical_contact() const {
  double sum = 0, area = 0;
  for (int s = 0; s < species(); ++s) {
    area += densities_[s] * square(radii_[s]);
    sum += densities_[s] * square(radii_[s]) * pair(s, s).contact();
  }
  return area > 0 ? sum / area : largest_contact_;
}

PanelGrid Microstructure::grid(double to, double frequency) const {
  return PanelGrid(graded_edges(smallest_contact_, to, 8 / frequency, 1.4));
}

std::vector<RealVector> Microstructure::spectra(const RealVector& q) const {
  const double highest = std::max(std::ranges::max(q), 1 / largest_contact_);
  const PanelGrid panels = grid(std::max(reach_, 2 * largest_contact_), highest);
  RealMatrix weights(panels.size(), length(pairs_));
  for (int p = 0; p < length(pairs_); ++p) {
    check_interrupt();
    weights.col(p) = Eigen::VectorXd::Map(pairs_[p].excess_weights(panels).data(), panels.size());
  }
  std::vector<RealVector> result;
  for (const double wavenumber : q) {
    check_interrupt();
    const Eigen::VectorXd waves = Eigen::VectorXd::NullaryExpr(
        panels.size(), [&](Eigen::Index i) { return bessel_j0(wavenumber * panels.nodes()[i]); });
    RealVector& spectrum = result.emplace_back();
    for (int s = 0; s < species(); ++s) {
      for (int t = 0; t <= s; ++t) {
        const double h = 2 * pi * waves.dot(weights.col(pair_index(s, t))) -
                         disc_transform(pair(s, t).contact(), wavenumber);
        spectrum.push_back(std::sqrt(densities_[s] * densities_[t]) * h);
      }
    }
  }
  return result;
}

RealVector Microstructure::scattered_power(const RealVector& q,
                                           const std::vector<ComplexVector>& f) const {
  RealVector powers;
  for (const RealVector& spectrum : spectra(q)) {
    const ComplexVector& amplitudes = f[powers.size()];
    double power = 0;
    for (int s = 0; s < species(); ++s) {
      for (int t = 0; t < species(); ++t) {
        power += std::sqrt(densities_[s] * densities_[t]) *
                 ((s == t) + spectrum[pair_index(s, t)]) *
                 (amplitudes[s] * std::conj(amplitudes[t])).real();
      }
    }
    powers.push_back(power);
  }
  return powers;
}

RealVector Microstructure::structure_factor(const RealVector& q, const RealVector& weights) const {
  double own = 0;
  for (int s = 0; s < species(); ++s) own += densities_[s] * square(weights[s]);
  const ComplexVector amplitudes(weights.begin(), weights.end());
  RealVector factors = scattered_power(q, std::vector(q.size(), amplitudes));
  for (double& factor : factors) factor = own > 0 ? factor / own : 1;
  return factors;
}

void Microstructure::judge_structure_factor() {
  // A table carries interpolation and truncation errors; the hole correction has none.
  const double slack = reach_ > 0 ? 5e-3 : 1e-9;
  // S is lowest within its first two peaks, near 2π/a₁₂ and 4π/a₁₂: the hole correction's at q = 0.
  const double highest = 16 / typical_contact();
  const auto tables = spectra(reach_ > 0 ? graded_edges(0, highest, highest / 128) : RealVector{0});
  const auto stays_above = [&](double floor) {
    return std::ranges::all_of(tables, [&](const RealVector& spectrum) {
      RealMatrix factor = (1 - floor) * RealMatrix::Identity(species(), species());
      for (int s = 0; s < species(); ++s) {
        for (int t = 0; t <= s; ++t) factor(s, t) += spectrum[pair_index(s, t)];
      }
      RealMatrix none(species(), 0);
      return whiten(factor, none);
    });
  };
  realisable_ = stays_above(-slack);
  is_transparent_ = realisable_ && reach_ > 0 && !stays_above(slack);
}

double disc_transform(double radius, double q) {
  if (q == 0) return pi * square(radius);
  double j[2];
  bessel_j(q * radius, 1, j);
  return 2 * pi * radius * j[1] / q;
}

// The jump of g at contact makes ĥ decay slowly, and cutting it off would ring. So the jump is
// fitted to the upper half of the table and taken out first; it does not reach beyond contact.
CorrelationTable correlation_from_structure_factor(const RealVector& q, const RealVector& factor,
                                                   double density, double contact) {
  const auto structure = monotone_cubic(q, factor);
  const double highest = q.back();
  const double reach = std::clamp(pi * (length(q) - 1) / highest, 2 * contact, 30 * contact);
  const Quadrature rule = oscillatory_rule(0, highest, 2 * (reach + contact));
  RealVector spectrum, disc;
  double overlap = 0, norm = 0;
  for (int i = 0; i < rule.size(); ++i) {
    spectrum.push_back((structure(std::max(rule.nodes[i], q.front())) - 1) / density);
    disc.push_back(disc_transform(contact, rule.nodes[i]));
    const double weight = rule.weights[i] * (1 - taper(rule.nodes[i] / highest));
    overlap += weight * spectrum[i] * disc[i];
    norm += weight * disc[i] * disc[i];
  }
  for (int i = 0; i < rule.size(); ++i) {
    spectrum[i] = (spectrum[i] - overlap / norm * disc[i]) * rule.weights[i] * rule.nodes[i] *
                  taper(rule.nodes[i] / highest) / (2 * pi);
  }
  CorrelationTable table{graded_edges(contact, reach, contact / 64), {}};
  for (const double r : table.r) {
    check_interrupt();
    double g = 1;
    for (int i = 0; i < rule.size(); ++i) g += spectrum[i] * bessel_j0(rule.nodes[i] * r);
    table.g.push_back(g);
  }
  return table;
}

}  // namespace meanwave
