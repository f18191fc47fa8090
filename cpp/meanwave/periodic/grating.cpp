#include "meanwave/periodic/grating.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/periodic/periodic_field.hpp"
#include "meanwave/periodic/periodic_ladder.hpp"
#include "meanwave/periodic/row.hpp"

namespace meanwave {
namespace {

/// LU of so many unknowns takes a few seconds.
constexpr double affordable_grating_unknowns = 3500;
/// A field's convergence is judged at so many of its points.
constexpr int watched_points = 200;
constexpr double least_cosine = 1e-6;

/// A grating under waves of one β.
class LitGrating {
 public:
  LitGrating(const Cluster& grating, Complex beta, const ClusterOptions& options)
      : grating_(grating), beta_(beta), options_(options) {
    const Rectangle bounds = grating.configuration.bounds();
    const RealVector radii = radii_of(grating.particles);
    const double width = radii.empty() ? 0 : std::max(bounds.sides().x, std::ranges::max(radii));
    layout_ = {grating.configuration.period, width, grating.configuration.size()};
    is_tabulated_ = Row::suits_table(grating.host, radii, beta, layout_);
    if (grating.host.is_lossless()) return;
    const Complex k = grating.host.wavenumber_of(grating.host.slowest_wave());
    loss_across_ = std::exp(normal_wavenumber(k, beta).imag() * width);
    loss_along_ = std::exp(std::abs(beta.imag()) * layout_.period);
  }

  /// Of the lattice sums. Their errors are measured against a wave that the host has weakened.
  double tolerance() const {
    return std::max(options_.tolerance / (loss_across_ * loss_along_), 1e-300);
  }
  Row row(int order) const {
    const double count = layout_.particles;
    const Distances distances{std::hypot(layout_.width, 2 * layout_.period),
                              is_tabulated_ ? square(count) : 0};
    return {Scene(grating_.host, grating_.particles, order, distances), beta_, layout_,
            is_tabulated_, tolerance()};
  }
  Fidelity fidelity(int order, int waves) const {
    const SystemSize size{.count = double(layout_.particles),
                          .modes = waves,
                          .kr = grating_.host.largest_wavenumber() * layout_.period / 2,
                          .is_round = are_round(grating_.particles),
                          .is_periodic = true,
                          .is_symmetric = is_tabulated_};
    return size.faster(order, options_.tolerance);
  }

  /// The result of solve(order), with its truncation.
  auto converged(bool is_near_field, const auto& solve, const auto& change) const {
    if (options_.order) return std::pair{solve(*options_.order), Truncation{*options_.order}};
    const PeriodicOrderLadder ladder(
        grating_, options_,
        {.unknowns = affordable_grating_unknowns, .is_near_field = is_near_field});
    return ladder.converged([&](int order, auto, double) { return solve(order); }, change);
  }
  /// The factors were read off gratings that were written with several periods, or spread apart.
  double rounding() const { return 1e-14 * loss_across_ * std::max(1e-4 * loss_along_, 1.0); }

 private:
  const Cluster& grating_;
  Complex beta_;
  const ClusterOptions& options_;
  Row::Layout layout_;
  bool is_tabulated_;
  double loss_across_ = 1, loss_along_ = 1;  ///< what the incident wave loses, in one period
};

double relative_change(const ComplexMatrix& before, const ComplexMatrix& now) {
  const double size = now.size() > 0 ? now.cwiseAbs().maxCoeff() : 0;
  return size > 0 ? (now - before).cwiseAbs().maxCoeff() / size : 0;
}

ComplexMatrix field_under(const LitGrating& lit, const Cluster& grating,
                          const IncidentWave& falling, int order, std::span<const Point> points,
                          int threads, std::vector<ComplexMatrix>& solutions) {
  const Row row = lit.row(order);
  if (solutions.empty()) {
    solutions = row.solve(grating.configuration, lit.fidelity(order, 0), falling.wave, threads);
    for (ComplexMatrix& own : solutions) own *= falling.amplitude;
  }
  const PeriodicField field{row.scene(), grating.configuration, {0, falling.wave.along.y},
                            solutions,   {&falling, 1},         lit.tolerance()};
  return Eigen::VectorXcd::Map(field.scattered(points, threads).data(),
                               grating.host.wave_types() * length(points));
}

}  // namespace

GratingWaves grating_waves(const Cluster& grating, Wave type, double angle,
                           bool all_orders_incident, const ClusterOptions& options) {
  const Medium& host = grating.host;
  const double period = grating.configuration.period;
  const Complex beta = host.wavenumber_of(type) * std::sin(angle);
  GratingWaves found;
  std::vector<PlaneWave> incident, leaving;
  std::vector<int> columns;
  for (const Wave wave : host.waves()) {
    std::vector<int> orders;
    if (host.is_lossless()) orders = floquet_orders(beta, period, host.wavenumber_of(wave).real());
    std::erase_if(orders, [&](int m) {
      return floquet_wavenumber(host.wavenumber_of(wave), beta + m * (2 * pi / period)).real() == 0;
    });
    if (!all_orders_incident && std::ranges::count(orders, 0) == 0)
      orders.insert(std::ranges::lower_bound(orders, 0), 0);
    for (const int m : orders) {
      leaving.push_back(floquet_wave(host, wave, beta + m * (2 * pi / period), 1));
      if (all_orders_incident || (wave == type && m == 0))
        incident.push_back(leaving.back()), columns.push_back(length(found.orders));
      found.types.push_back(wave), found.orders.push_back(m);
      found.powers.push_back(floquet_flux(host, wave, leaving.back().along.y) /
                             std::norm(field_per_potential(host, wave)));
    }
  }
  const int count = length(leaving);
  for (int w = 0; w < count; ++w)
    leaving.push_back(floquet_wave(host, found.types[w], leaving[w].along.y, -1));

  const LitGrating lit(grating, beta, options);
  const auto solve = [&](int order) {
    ComplexMatrix sent = lit.row(order).scattered(grating.configuration, lit.fidelity(order, count),
                                                  incident, leaving, options.threads);
    for (int w = 0; w < 2 * count; ++w) sent.row(w) *= field_per_potential(host, leaving[w].type);
    for (int i = 0; i < length(incident); ++i)
      sent.col(i) /= field_per_potential(host, incident[i].type);
    return sent;
  };
  // Waves are compared by their power, so that one near grazing does not swamp the others.
  Eigen::VectorXd roots = Eigen::VectorXd::Map(found.powers.data(), count).cwiseSqrt();
  if (!all_orders_incident) roots = roots.cwiseMax(roots[columns[0]] * 1e-3);
  const auto change = [&](const ComplexMatrix& before, const ComplexMatrix& now) {
    const Eigen::MatrixXd weights =
        roots.replicate(2, 1) * roots(columns).cwiseInverse().transpose();
    return relative_change(before.cwiseProduct(weights), now.cwiseProduct(weights));
  };
  const auto [sent, truncation] = lit.converged(/*is_near_field=*/false, solve, change);
  found.transmitted = sent.topRows(count), found.reflected = sent.bottomRows(count);
  for (int i = 0; i < length(columns); ++i) found.transmitted(columns[i], i) += 1;
  found.truncation = truncation, found.truncation.rounding_error = lit.rounding();
  return found;
}

ClusterFieldValues grating_field(const Cluster& grating, const Incident& source,
                                 std::span<const Point> points, const ClusterOptions& options) {
  const Medium& host = grating.host;
  source.require_carried_by(host);
  Incident others = source;
  for (Source& waves : others.waves) waves.planes.clear();
  if (!others.waves[0].is_empty() || !others.waves[1].is_empty() || !others.forces.empty())
    fail("a grating takes only plane waves; for any other source, solve some periods as a Cluster");

  std::vector<Point> judged;
  for (int p = 0; p < length(points); p += length(points) / watched_points + 1)
    judged.push_back(points[p]);
  ClusterFieldValues sum{ComplexVector(host.wave_types() * points.size()), {}};
  for (const Wave wave : host.waves()) {
    for (const auto& [angle, amplitude] : source.waves[wave].planes) {
      if (std::abs(std::cos(angle)) < least_cosine)
        fail("a wave at the angle ", angle, " runs along the grating, and never meets it");
      const Complex beta = host.wavenumber_of(wave) * std::sin(angle);
      const IncidentWave falling{floquet_wave(host, wave, beta, std::copysign(1, std::cos(angle))),
                                 amplitude};
      const LitGrating lit(grating, beta, options);
      struct Solved {
        std::vector<ComplexMatrix> solutions;
        ComplexMatrix field;
      };
      const auto solve = [&](int order) {
        Solved solved;
        solved.field =
            field_under(lit, grating, falling, order, judged, options.threads, solved.solutions);
        return solved;
      };
      auto [solved, truncation] =
          lit.converged(/*is_near_field=*/true, solve, [](const Solved& before, const Solved& now) {
            return relative_change(before.field, now.field);
          });
      if (judged.size() < points.size())
        solved.field = field_under(lit, grating, falling, truncation.order, points, options.threads,
                                   solved.solutions);
      Eigen::VectorXcd::Map(sum.values.data(), length(sum.values)) += solved.field.col(0);
      sum.truncation.order = std::max(sum.truncation.order, truncation.order);
      sum.truncation.rounding_error = std::max(sum.truncation.rounding_error, lit.rounding());
      sum.truncation.error = std::max(sum.truncation.error, truncation.error);
    }
  }
  return sum;
}

}  // namespace meanwave
