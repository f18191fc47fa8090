#include "meanwave/fields/many_fields.hpp"

#include "meanwave/base/parallel.hpp"
#include "meanwave/fields/whereabouts.hpp"
#include "meanwave/linalg/real_product.hpp"

namespace meanwave {
namespace {

/// A block of couplings has about so many unknowns, and so many points.
constexpr int read_unknowns = 256, read_points = 256;
/// In multiplications of the product: the cost of writing one coupling, and that of the trees for
/// one source per particle and per point. They were timed on maps among 200 to 10,000 discs.
constexpr double coupling_cost = 12, tree_particle_cost = 1.2e5, tree_point_cost = 1e4;

bool product_is_faster(const ManyFields& fields, int points) {
  const double sources = length(fields.sources), count = fields.configuration.size();
  if (sources < 2 || !fields.scene.is_round) return false;
  if (!suits_trees(fields.configuration.size(), points)) return true;
  double unknowns = 0;
  for (const ComplexMatrix& own : fields.solutions) unknowns += double(own.rows());
  return unknowns * points * (coupling_cost + sources) <
         fields.scene.host.wave_types() * sources *
             (tree_particle_cost * count + tree_point_cost * points);
}

ComplexMatrix one_by_one(const ManyFields& fields, std::span<const Point> points, double tolerance,
                         int threads, Eigen::RowVectorXd* shortfalls) {
  ComplexMatrix values(fields.scene.host.wave_types() * length(points), length(fields.sources));
  for (int side = 0; side < values.cols() && !points.empty(); ++side) {
    const ComplexVector own =
        ClusterField(fields.scene, fields.configuration, fields.sources[side], fields.solutions,
                     side)
            .scattered(points, tolerance, threads, shortfalls ? &(*shortfalls)[side] : nullptr);
    values.col(side) = Eigen::VectorXcd::Map(own.data(), length(own));
  }
  return values;
}

class FieldProduct {
 public:
  FieldProduct(const ManyFields& fields, std::span<const Point> points)
      : fields_(fields),
        points_(points),
        nearness_(nearness_of(points, fields.configuration, fields.scene.radii)),
        types_(fields.scene.host.wave_types()) {
    for (int j = 0, count = fields.configuration.size(); j < count;) {
      std::vector<Unknown> unknowns;
      const int first = j;
      for (; j < count && length(unknowns) < read_unknowns; ++j) {
        starts_.push_back(length(unknowns));
        for (int c = 0; c < fields.solutions[j].rows(); ++c) unknowns.push_back({j, c});
      }
      Group& group =
          groups_.emplace_back(Group{first,
                                     j,
                                     {*fields.scene.kernel, fields.configuration, unknowns, {}},
                                     ComplexMatrix(length(fields.sources), 2 * length(unknowns))});
      for (int column = 0; const auto [i, c] : unknowns) {
        group.solutions.col(column++) = fields.solutions[i].row(c).transpose();
        group.solutions.col(column++) = imaginary_unit * fields.solutions[i].row(c).transpose();
      }
    }
  }

  ComplexMatrix values(double tolerance, int threads) const {
    ComplexMatrix values(types_ * length(points_), length(fields_.sources));
    parallel_batches(length(points_), read_points, threads, [&](int first, int count) {
      values.middleRows(Long(types_) * first, types_ * count) = of_patch(first, count).transpose();
    });
    settle_inside(tolerance, threads, values);
    return values;
  }

 private:
  struct Group {
    int first, end;  ///< its particles
    SiteList sites;
    /// As (source, unknown), with each column followed by i times itself. A real product with the
    /// couplings' two parts is then the complex one.
    ComplexMatrix solutions;
  };

  const Response& response_at(int p) const {
    return fields_.scene.responses[fields_.configuration.kinds[nearness_[p].particle]];
  }
  Point offset_of(int p) const {
    return points_[p] - fields_.configuration.positions[nearness_[p].particle];
  }
  bool is_in_a_core(int p) const {
    return whereabouts_of(nearness_[p], fields_.scene, fields_.configuration) == Whereabouts::core;
  }

  /// As (source, value). Within a particle's layers, its own couplings are those of its interior.
  ComplexMatrix of_patch(int first, int count) const {
    const CouplingKernel& kernel = *fields_.scene.kernel;
    const SiteList probes = kernel.probes(points_.subspan(first, count), 1);
    ComplexMatrix sums = ComplexMatrix::Zero(length(fields_.sources), probes.size()), couplings;
    for (const Group& group : groups_) {
      check_interrupt();
      couplings.resize(group.sites.size(), probes.size());
      kernel.write(group.sites, probes, BlockParts::of(couplings), {});
      for (int p = first; p < first + count; ++p) {
        const int j = nearness_[p].particle;
        if (j < group.first || j >= group.end || !nearness_[p].is_inside()) continue;
        auto own =
            couplings.block(starts_[j], types_ * (p - first), fields_.solutions[j].rows(), types_);
        own.setZero();
        if (!is_in_a_core(p))
          own = -response_at(p).interior_shares(offset_of(p)).leftCols(own.rows()).transpose();
      }
      add_product(as_real(sums), -1,
                  {reinterpret_cast<const double*>(group.solutions.data()), 1, 2 * sums.rows()},
                  operand(as_real(couplings)), 2 * group.sites.size(), 1);
    }
    return sums;
  }

  /// Mends the points that the product does not serve: those in a core, and those in a particle
  /// that scatters too little for its solution to tell what falls on it.
  void settle_inside(double tolerance, int threads, ComplexMatrix& values) const {
    std::vector<std::optional<bool>> recoverable(fields_.scene.responses.size());
    std::vector<Point> left;
    std::vector<int> rows;
    for (int p = 0; p < length(points_); ++p) {
      if (!nearness_[p].is_inside()) continue;
      if (is_in_a_core(p)) {
        for (int side = 0; side < values.cols(); ++side) {
          const FieldValue incident = fields_.sources[side].value(fields_.scene.host, points_[p]);
          for (int c = 0; c < types_; ++c) values(Long(types_) * p + c, side) = -incident[c];
        }
        continue;
      }
      auto& can_recover = recoverable[fields_.configuration.kinds[nearness_[p].particle]];
      if (!can_recover) can_recover = response_at(p).can_recover_exciting_field();
      if (!*can_recover) left.push_back(points_[p]), rows.push_back(p);
    }
    values(rows, Eigen::all) = one_by_one(fields_, left, tolerance, threads, nullptr);
  }

  const ManyFields& fields_;
  std::span<const Point> points_;
  std::vector<Nearness> nearness_;
  int types_;
  std::vector<Group> groups_;
  std::vector<int> starts_;  ///< of each particle's unknowns in its group
};

}  // namespace

void require_room_for_fields(const Medium& host, int points, int sources) {
  const double bytes = 3.0 * sizeof(Complex) * host.wave_types() * points * sources;
  if (!is_negligible(bytes))
    require_memory(bytes, "the fields", "give fewer points or sources at a time");
}

ComplexMatrix ManyFields::scattered(std::span<const Point> points, double tolerance, int threads,
                                    Eigen::RowVectorXd* shortfalls) const {
  require_room_for_fields(scene.host, length(points), length(sources));
  if (product_is_faster(*this, length(points)))
    return FieldProduct(*this, points).values(tolerance, threads);
  return one_by_one(*this, points, tolerance, threads, shortfalls);
}

}  // namespace meanwave
