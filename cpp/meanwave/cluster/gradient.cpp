#include "meanwave/cluster/gradient.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/fields/exciting_waves.hpp"
#include "meanwave/fields/source_border.hpp"
#include "meanwave/fields/whereabouts.hpp"
#include "meanwave/particles/growth.hpp"

namespace meanwave {
namespace {

/// So many sources are solved together, each with its adjoint.
constexpr int sources_per_gradient = 16;
/// ρ = z/R amplifies the solver's error, so it is used only where √|R| exceeds these.
constexpr double least_dense_strength = 1e-4, least_compressed_strength = 0.2;

/// One order of a particle's channels. At order 0 each unknown has only its own family.
Eigen::Matrix2cd order_of(const Eigen::Ref<const Eigen::VectorXcd>& channels, int types, int n) {
  Eigen::Matrix2cd block = Eigen::Matrix2cd::Zero();
  for (int unknown = 0; unknown < types; ++unknown) {
    for (const int family : {0, 1}) {
      if (n > 0 || family == unknown)
        block(unknown, family) = channels[channel_of(types, n, unknown, family)];
    }
  }
  return block;
}

/// Multiplies each order of some channels by a block, as `block_at(n)` gives it.
ComplexMatrix by_blocks(const ComplexMatrix& channels, int types, const auto& block_at) {
  ComplexMatrix result = ComplexMatrix::Zero(channels.rows(), channels.cols());
  for (int n = 0; channel_count(types, n) <= channels.rows(); ++n) {
    const WaveBlock block = block_at(n);
    for (int i = 0; i < 2 * types * types; ++i) {
      const int family = i % 2, to = i / 2 % types, from = i / 2 / types;
      if (n > 0 || (to == family && from == family))
        result.row(channel_of(types, n, to, family)) +=
            block(to, from) * channels.row(channel_of(types, n, from, family));
    }
  }
  return result;
}

/// What a derivative of the outgoing waves of the order n puts on the order `to`, which is n ± 1.
/// For one potential it is k νₙ/2ν_to, and the change to the solid's basis cancels nothing.
Eigen::Matrix2cd derivative_step(const Medium& host, double radius, int n, int to) {
  const auto of = [&](Complex k) {
    const Complex scale = host.is_solid() ? k : std::abs(k);  // in νₙ
    const Complex upwards = host.is_solid() ? 1 : k / scale;
    return to > n ? upwards * (to / radius) : k * scale * radius / (4.0 * n);
  };
  const Complex p = of(host.wavenumber), s = host.is_solid() ? of(host.shear_wavenumber) : 0;
  const double norms = std::min(n, to) == 0 ? std::numbers::sqrt2 : 1;
  return norms *
         Eigen::Matrix2cd{{p, host.is_solid() ? (n > 0 ? p : 0) - (to > 0 ? s : 0) : 0}, {0, s}};
}

/// ρᵀ ∇z. Along y, a derivative turns one family into the other.
Eigen::Vector2cd paired_gradient(const Medium& host, double radius,
                                 const Eigen::Ref<const Eigen::VectorXcd>& exciting,
                                 const Eigen::Ref<const Eigen::VectorXcd>& outgoing) {
  const int types = host.wave_types();
  Eigen::Vector2cd sum = Eigen::Vector2cd::Zero();
  for (int n = 0; channel_count(types, n) <= outgoing.size(); ++n) {
    const Eigen::Matrix2cd own = order_of(outgoing, types, n);
    for (const int to : {n - 1, n + 1}) {
      if (to < 0) continue;
      const Eigen::Matrix2cd between =
          order_of(exciting, types, to).transpose() * derivative_step(host, radius, n, to) * own;
      sum += Eigen::Vector2cd{double(n - to) * between.trace(), between(0, 1) - between(1, 0)};
    }
  }
  return sum;
}

/// Drops the points that add nothing: those without weight, and those in a core.
Incident adjoint_source(const SolvedCluster& solved, std::span<const Point> points,
                        const std::vector<Nearness>& nearness,
                        const Eigen::Ref<const Eigen::VectorXcd>& weights) {
  const auto& [host, particles, configuration] = solved.cluster();
  const int types = host.wave_types();
  std::vector<Point> kept;
  ComplexVector factors;
  for (int p = 0; p < length(points); ++p) {
    if (weights.segment(types * p, types).isZero(0)) continue;
    const Whereabouts where = whereabouts_of(nearness[p], solved.finest_scene(), configuration);
    if (where == Whereabouts::core) continue;
    if (const int j = nearness[p].particle; where != Whereabouts::host) {
      fail("a gradient needs its points in the host, but (", points[p].x, ", ", points[p].y,
           ") lies in or on ",
           particles[configuration.kinds[j]].body ? "the circle that holds " : "", "particle ", j,
           "; give it the weight 0");
    }
    kept.push_back(points[p]);
    for (int c = 0; c < types; ++c) factors.push_back(std::conj(weights[types * p + c]));
  }
  return reading_source(host, kept, factors);
}

/// For problems in pairs: each source, and then its adjoint.
class PairedProblems {
 public:
  PairedProblems(const SolvedCluster& solved, std::span<const Incident> problems, int threads)
      : solved_(solved),
        cluster_(solved.cluster()),
        problems_(problems),
        types_(cluster_.host.wave_types()),
        outgoing_(solved.solutions(problems, threads)),
        kind_orders_(cluster_.particles.size()) {
    for (int j = 0; j < length(outgoing_); ++j) {
      outgoing_[j] = by_blocks(outgoing_[j], types_, [&](int n) -> WaveBlock {
        return response(j).to_unit_basis(n).cast<Complex>();
      });
      const int order = std::max(int(outgoing_[j].rows()) / types_ / 2, tail_order(j));
      outgoing_[j].conservativeResizeLike(
          ComplexMatrix::Zero(channel_count(types_, order), length(problems)));
      kind_orders_[kind(j)] = std::max(kind_orders_[kind(j)], order);
    }
    const Scene unit = Scene::of_unit_responses(cluster_.host, solved.finest_scene().radii,
                                                std::ranges::max(kind_orders_) + 1,
                                                solved.finest_scene().distances);
    const Border incident = source_border(unit, cluster_.configuration, problems, threads);
    const auto incident_on = [&](int j, Long rows) -> ComplexMatrix {
      ComplexMatrix entries(length(problems), rows);
      incident.write(j, entries);
      return entries.transpose();
    };
    for (int j = 0; j < length(outgoing_); ++j) {
      if (tail_order(j) > solved.truncation().order)
        add_tail(j, incident_on(j, outgoing_[j].rows()));
    }
    std::vector<bool> are_lower_known;
    for (int j = 0; j < length(outgoing_); ++j)
      are_lower_known.push_back(can_divide_by_response(j));
    exciting_ = exciting_waves(unit, cluster_.configuration, outgoing_, are_lower_known,
                               solved.options().tolerance, threads);
    for (int j = 0; j < length(outgoing_); ++j) {
      exciting_[j] += incident_on(j, exciting_[j].rows());
      if (!are_lower_known[j]) continue;
      exciting_[j].topRows(outgoing_[j].rows()) = by_blocks(
          outgoing_[j], types_,
          [&](int n) -> WaveBlock { return response(j).in_unit_basis(n).cwiseInverse(); });
    }
  }

  void write(Eigen::Ref<RealMatrix> values, int threads) const {
    std::vector<std::optional<Growth>> growths(kind_orders_.size());
    parallel_for(length(growths), threads, [&](int kind) {
      growths[kind].emplace(solved_.finest_scene().responses[kind], kind_orders_[kind]);
    });
    for (int j = 0; j < length(outgoing_); ++j) {
      if (j % 256 == 0) check_interrupt();
      const ComplexMatrix &z = outgoing_[j], &rho = exciting_[j];
      const double radius = response(j).particle().radius();
      const Growth& growth = *growths[kind(j)];
      const ComplexMatrix grown =
          response(j).particle().body
              ? growth.of_body(rho.topRows(z.rows()), cluster_.configuration.angle(j))
              : by_blocks(rho.topRows(z.rows()), types_, [&](int n) { return growth.block(n); });
      for (int own = 0, adjoint = 1; own < z.cols(); own += 2, adjoint += 2) {
        const Eigen::Vector2cd moved =
            -paired_gradient(cluster_.host, radius, rho.col(adjoint), z.col(own)) -
            paired_gradient(cluster_.host, radius, rho.col(own), z.col(adjoint));
        values.block<1, 3>(j, 3 * own / 2) << moved[0].real(), moved[1].real(),
            rho.col(adjoint).head(z.rows()).cwiseProduct(grown.col(own)).sum().real();
      }
    }
  }

  /// The relative error of the tails, where `largest_order` cuts them. A derivative's terms are the
  /// powers of the decay, with no 1/n.
  double tail_error() const {
    double error = 0;
    for (int j = 0; j < length(outgoing_); ++j)
      error = std::max(error, std::pow(tail_decay(j), largest_order));
    return error;
  }

 private:
  int kind(int j) const { return cluster_.configuration.kinds[j]; }
  const Response& response(int j) const { return solved_.finest_scene().responses[kind(j)]; }

  /// Whether ρ = z/R is safe at the solved orders. It spares most of the sum over the particles.
  bool can_divide_by_response(int j) const {
    if (!solved_.options().order || cluster_.host.is_solid() || response(j).particle().body)
      return false;
    const double least = solved_.truncation().compression_error > 0 ? least_compressed_strength
                                                                    : least_dense_strength;
    for (int n = 0; n <= response(j).order(); ++n) {
      if (!(response(j).to_unit_basis(n)(0, 0) > least)) return false;
    }
    return true;
  }

  /// The factor per order on a particle's answer to a source and a point that are both beside it.
  double tail_decay(int j) const {
    if (solved_.options().order || !solved_.finest_scene().is_round) return 0;
    double decay = 0;
    for (int own = 0; own < length(problems_); own += 2) {
      if (const double ratio = source_ratio(cluster_, j, problems_[own]); ratio > 0)
        decay = std::max(decay, ratio * source_ratio(cluster_, j, problems_[own + 1]));
    }
    return decay;
  }
  int tail_order(int j) const {
    const double decay = tail_decay(j);
    if (decay == 0) return 0;
    const double size = cluster_.host.largest_wavenumber() * response(j).particle().radius();
    return int(std::min<double>(
        size + std::log(0.01 * solved_.options().tolerance) / std::log(decay), largest_order));
  }

  /// As in source_tail.hpp, the orders above the system's answer the incident wave alone.
  void add_tail(int j, const ComplexMatrix& incident) {
    const Response alone(response(j).particle(), cluster_.host, int(incident.rows()) / types_ / 2);
    const auto rows = incident.rows() - channel_count(types_, solved_.truncation().order);
    outgoing_[j].bottomRows(rows) +=
        by_blocks(incident, types_, [&](int n) { return alone.in_unit_basis(n); }).bottomRows(rows);
  }

  const SolvedCluster& solved_;
  const Cluster& cluster_;
  std::span<const Incident> problems_;
  int types_;
  std::vector<ComplexMatrix> outgoing_, exciting_;  ///< z and ρ, with a column for each problem
  std::vector<int> kind_orders_;                    ///< the highest of any particle of each kind
};

}  // namespace

Gradient field_gradient(const SolvedCluster& solved, std::span<const Incident> sources,
                        std::span<const Point> points, const ComplexMatrix& weights, int threads) {
  const Configuration& configuration = solved.cluster().configuration;
  Gradient gradient{RealMatrix(configuration.size(), 3 * length(sources)), solved.truncation()};
  if (configuration.size() == 0) return gradient;
  const std::vector<Nearness> nearness =
      nearness_of(points, configuration, solved.finest_scene().radii);
  std::vector<Point> read;
  for (int p = 0, types = solved.cluster().host.wave_types(); p < length(points); ++p) {
    if (!nearness[p].is_inside() && !weights.middleRows(types * p, types).isZero(0))
      read.push_back(points[p]);
  }
  for (int first = 0; first < length(sources); first += sources_per_gradient) {
    std::vector<Incident> problems;
    for (int s = first; s < std::min(first + sources_per_gradient, length(sources)); ++s)
      problems.insert(problems.end(),
                      {sources[s], adjoint_source(solved, points, nearness, weights.col(s))});
    const PairedProblems pairs(solved, problems, threads);
    pairs.write(gradient.values.middleCols(3 * first, 3 * length(problems) / 2), threads);
    gradient.truncation.error = std::max({gradient.truncation.error, pairs.tail_error(),
                                          solved.truncation_for(problems, read).error});
  }
  require_finite_solution(gradient.values.sum());
  return gradient;
}

}  // namespace meanwave
