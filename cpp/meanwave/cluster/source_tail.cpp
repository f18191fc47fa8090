#include "meanwave/cluster/source_tail.hpp"

#include "meanwave/fields/source_border.hpp"
#include "meanwave/solvers/truncation_error.hpp"

namespace meanwave {
namespace {

/// Orders are summed until (a²/sr)ⁿ is this share of the tolerance. It allows for the many orders
/// that follow, and for a total field that is much weaker than the scattered one.
constexpr double tail_share = 1e-4;
/// On the surface, the sum's error is taken to fall no faster than this power of the order.
/// benchmarks/exact_tolerances.py checks both.
constexpr double slowest_power = 0.25;

WaveBlock inverse_of(const WaveBlock& block) {
  if (block.size() == 1) return block.cwiseInverse();
  const Eigen::Matrix2cd adjugate{{block(1, 1), -block(0, 1)}, {-block(1, 0), block(0, 0)}};
  return adjugate / (block(0, 0) * block(1, 1) - block(0, 1) * block(1, 0));
}

}  // namespace

SourceTail::SourceTail(const Cluster& cluster, int particle, const Incident& source,
                       std::span<const Point> points, Distances distances,
                       const ClusterOptions& options)
    : cluster_(cluster),
      source_(source),
      index_(particle),
      particle_(cluster.particles[cluster.configuration.kinds[particle]]),
      place_{{cluster.configuration.positions[particle]}, {0}},
      distances_{.largest = distances.largest, .count = 1.0 + length(points)},
      options_(options),
      source_ratio_(particle_.radius() / source.clearance(place_.positions[0])) {
  for (const Point point : points) decay_ = std::max(decay_, decay_at(point));
  order_ = int(std::min<double>(order_for(decay_), largest_lone_order));
}

// Inside, a slow wave may carry every order undiminished.
double SourceTail::decay_at(Point point) const {
  const double r = (point - place_.positions[0]).length() / particle_.radius();
  return source_ratio_ / std::max(r, 1.0);
}

// Orders only start to fall beyond those that propagate.
double SourceTail::order_for(double decay) const {
  if (!(decay < 1)) return INFINITY;
  return cluster_.host.largest_wavenumber() * particle_.radius() +
         std::log(tail_share * options_.tolerance) / std::log(decay);
}

SourceTail::Alone SourceTail::solved_alone(int order) const {
  Alone alone{Scene(cluster_.host, {particle_}, order, distances_), {}};
  const int types = cluster_.host.wave_types();
  ComplexMatrix side(1, channel_count(types, order));
  source_border(alone.scene, place_, source_).write(0, side);
  alone.solution.setZero(side.cols(), 1);
  for (int n = 0; n <= order; ++n) {
    const WaveBlock answer = inverse_of(alone.scene.responses[0].own(n));
    for (const int family : {0, 1}) {
      for (int i = 0; i < types * types; ++i) {
        const int row = i / types, column = i % types;
        if (n > 0 || (row == family && column == family))
          alone.solution(channel_of(types, n, row, family)) +=
              answer(row, column) * side(channel_of(types, n, column, family));
      }
    }
  }
  return alone;
}

const SourceTail::Alone& SourceTail::finest() const {
  if (!finest_) finest_.emplace(solved_alone(order_));
  return *finest_;
}

Eigen::VectorXcd SourceTail::field_of(const Alone& alone, std::span<const Point> points) const {
  const ComplexVector values = ClusterField(alone.scene, place_, source_, {&alone.solution, 1})
                                   .scattered(points, options_.tolerance, options_.threads);
  return Eigen::VectorXcd::Map(values.data(), length(values));
}

void SourceTail::extend(std::vector<ComplexMatrix>& solutions, int column, int solved,
                        int highest) const {
  ComplexMatrix& own = solutions[index_];
  const int types = cluster_.host.wave_types(), first = channel_count(types, solved);
  const int end = channel_count(types, std::min(highest, order_));
  if (end <= first) return;
  if (own.rows() < end) own.conservativeResizeLike(ComplexMatrix::Zero(end, own.cols()));
  own.col(column).segment(first, end - first) += finest().solution.middleRows(first, end - first);
}

void SourceTail::add_field(int held, std::span<const Point> points,
                           Eigen::Ref<Eigen::VectorXcd> values) const {
  if (held >= order_) return;
  const Configuration& configuration = cluster_.configuration;
  const auto is_in_a_core = [&](Point point) {  // where the total field stays zero
    for (int j = 0; j < configuration.size(); ++j) {
      const Particle& other = cluster_.particles[configuration.kinds[j]];
      const double core = other.layers.empty() ? other.radius() : other.core_radius;
      if ((point - configuration.positions[j]).squared_length() <
          square(core * (1 - surface_rounding)))
        return true;
    }
    return false;
  };
  std::vector<int> indices;
  std::vector<Point> reached;
  for (int p = 0; p < length(points); ++p) {
    if (order_for(decay_at(points[p])) > held && !is_in_a_core(points[p]))
      indices.push_back(p), reached.push_back(points[p]);
  }
  if (reached.empty()) return;
  const Eigen::VectorXcd added =
      field_of(finest(), reached) - field_of(solved_alone(held), reached);
  const int components = cluster_.host.wave_types();
  for (int i = 0; i < added.size(); ++i)
    values[Long(components) * indices[i / components] + i % components] += added[i];
}

// The terms oscillate with the angle from the source, so one change alone may be small by chance.
double SourceTail::remainder(std::span<const Point> points) const {
  if (order_ < largest_lone_order || points.empty()) return 0;
  const Eigen::VectorXcd field = field_of(finest(), points);
  double error = 0;
  for (const int lower : {2 * order_ / 3, 5 * order_ / 6}) {
    const double change = (field - field_of(solved_alone(lower), points)).cwiseAbs().maxCoeff();
    const double gain = order_gain(lower, order_, slowest_power, -std::log(decay_) / 2);
    error = std::max(error, truncation_error(change, gain));
  }
  return error;
}

}  // namespace meanwave
