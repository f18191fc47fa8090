#include "meanwave/fields/solid_field.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/equations/basis.hpp"
#include "meanwave/fields/wave_sum.hpp"

namespace meanwave {
namespace {

/// The relative error of a sum of scalar waves, from rounding alone.
constexpr double scalar_sum_rounding = 1e-14;
constexpr int particles_a_block = 32, points_a_block = 256;

std::vector<Unknown> unknowns_between(int first, int end, int width) {
  std::vector<Unknown> unknowns;
  for (int i = first * width; i < end * width; ++i) unknowns.push_back({i / width, i % width});
  return unknowns;
}

void sum_directly(const SolidField& field, std::span<const Point> points, int threads,
                  ComplexVector& values) {
  const int count = field.configuration.size(), width = 2 * (2 * field.scene.order + 1);
  std::vector<SiteList> groups;
  Eigen::VectorXcd x(Long(count) * width);
  for (int j = 0; j < count; ++j) {
    x.segment(Long(j) * width, width) = field.solutions[j].col(0);
    if (j % particles_a_block > 0) continue;
    groups.emplace_back(field.scene, field.configuration,
                        unknowns_between(j, std::min(j + particles_a_block, count), width),
                        std::span<const RealMatrix>());
  }
  parallel_for(round_up(length(points), points_a_block) / points_a_block, threads, [&](int index) {
    const int first = index * points_a_block;
    const SiteList probes = field.scene.probes(
        points.subspan(first, std::min(points_a_block, length(points) - first)), 1);
    ComplexMatrix block;
    for (Long at = 0; const SiteList& group : groups) {
      check_interrupt();
      block.resize(group.size(), probes.size());
      field.scene.write(group, probes, BlockParts::of(block), {});
      for (int i = 0; i < probes.size(); ++i)
        values[Long{2} * first + i] -= block.col(i).cwiseProduct(x.segment(at, group.size())).sum();
      at += group.size();
    }
  });
}

/// One component of the displacement of one outgoing potential.
Harmonics component_of(const Harmonics& potential, Complex k, int wave, int axis) {
  // (∂x ± i∂y) Uₙ = ∓k Uₙ±₁. A pressure wave is the gradient, and a shear wave is (∂y, −∂x).
  const bool is_along_x = (axis == 0) == (wave == pressure_wave);
  const Complex half = (wave == shear_wave && axis == 1 ? -0.5 : 0.5) * k;
  const Complex down = is_along_x ? half : imaginary_unit * half, up = is_along_x ? -half : down;
  Harmonics result(potential.top() + 1);
  for (int n = -potential.top(); n <= potential.top(); ++n)
    result[n + 1] += potential[n] * up, result[n - 1] += potential[n] * down;
  return result;
}

void sum_by_trees(const SolidField& field, std::span<const Point> points, double tolerance,
                  int threads, ComplexVector& values) {
  const auto& [scene, configuration, source, solutions] = field;
  std::vector<Potentials> potentials;
  for (int j = 0; j < configuration.size(); ++j)
    potentials.push_back(scene.outgoing(configuration.kinds[j], solutions[j].col(0)));
  for (const int wave : {pressure_wave, shear_wave}) {
    const Complex k = scene.host.wavenumber_of(wave);
    const HankelTable<double> table(k, std::ranges::min(scene.radii), scene.distances.largest,
                                    scene.distances.count);
    for (const int axis : {0, 1}) {
      std::vector<Harmonics> waves;
      for (const Potentials& own : potentials)
        waves.push_back(component_of(own[wave], k, wave, axis));
      const WaveSum sum{k, configuration, scene.radii, scene.radii, waves, table.cells()};
      sum.evaluate(points, tolerance, threads, [&](Patch& patch) {
        for (int p = 0; p < length(patch.indices); ++p)
          values[Long{2} * patch.indices[p] + axis] += patch.values[p];
      });
    }
  }
}

void add_interior(const SolidField& field, int particle, Point at, Complex* u) {
  const SolidResponse& response = field.scene.responses[field.configuration.kinds[particle]];
  const Point offset = at - field.configuration.positions[particle];
  if (offset.length() < response.particle().core_radius) {
    const Displacement incident = field.source.displacement(field.scene.host, at);
    u[0] = -incident[0], u[1] = -incident[1];
    return;
  }
  const auto x = field.solutions[particle].col(0);
  const Complex direction = offset.direction();
  Complex radial = 0, tangential = 0, turn = std::numbers::sqrt2;
  for (int n = 0; const Eigen::Matrix2cd& excess : response.interior_excess(offset.length())) {
    if (n == 0) {
      radial = excess(0, 0) * x[0], tangential = excess(1, 1) * x[1];
    } else {
      const Eigen::Vector2cd cosine = excess * x(Eigen::seqN(solid_channel(n, 0, 0), 2, 2));
      const Eigen::Vector2cd sine = excess * x(Eigen::seqN(solid_channel(n, 0, 1), 2, 2));
      radial += cosine[0] * turn.real() + sine[0] * turn.imag();
      tangential += sine[1] * turn.real() - cosine[1] * turn.imag();
    }
    ++n, turn *= direction;
  }
  u[0] += radial * direction.real() - tangential * direction.imag();
  u[1] += radial * direction.imag() + tangential * direction.real();
}

void add_interiors(const SolidField& field, std::span<const Point> points, int threads,
                   ComplexVector& values) {
  const BoxTree tree(points, [](const BoxTree::Box& box) { return box.count > 16; });
  parallel_for(field.configuration.size(), threads, [&](int j) {
    const Point centre = field.configuration.positions[j];
    const double radius = field.scene.radii[field.configuration.kinds[j]] * (1 - surface_rounding);
    for (std::vector<int> boxes{0}; !boxes.empty();) {
      const int box = boxes.back();
      boxes.pop_back();
      if (tree[box].bounds.distance({centre, centre}) >= radius) continue;
      if (const int child = tree[box].child) {
        boxes.insert(boxes.end(), {child, child + 1});
        continue;
      }
      check_interrupt();
      for (const int p : tree.members(box)) {
        if ((points[p] - centre).length() < radius)
          add_interior(field, j, points[p], &values[Long{2} * p]);
      }
    }
  });
}

}  // namespace

// A force F radiates as a probe does whose unknowns are iF/4μk_S².
Border source_border(const SolidScene& scene, const Configuration& configuration,
                     const SolidSource& source) {
  const int width = 2 * (2 * scene.order + 1);
  const Complex factor =
      0.25 * imaginary_unit / (scene.host.shear_wavenumber * scene.host.shear_wavenumber);
  std::vector<Point> positions;
  Eigen::VectorXcd strengths(2 * length(source.forces));
  for (const auto& [position, force] : source.forces) {
    strengths.segment<2>(2 * length(positions)) << factor * force[0], factor * force[1];
    positions.push_back(position);
  }
  const SiteList forces = scene.probes(positions, 1);
  const SolidSource waves{source.waves};
  ComplexMatrix drives(configuration.size(), width), couplings(width, forces.size());
  for (int j = 0; j < configuration.size(); ++j) {
    check_interrupt();
    const Point centre = configuration.positions[j];
    if (source.clearance(centre) <= scene.radii[configuration.kinds[j]])
      fail("a source lies inside particle ", j, "; move it into the host");
    drives.row(j) =
        scene.drives(configuration.kinds[j], waves.expansion(scene.host, centre, scene.order));
    if (positions.empty()) continue;
    const SiteList own(scene, configuration, unknowns_between(j, j + 1, width), {});
    scene.write(own, forces, BlockParts::of(couplings), {});
    drives.row(j) -= couplings.lazyProduct(strengths).transpose();
  }
  return {1, [drives = std::move(drives)](int j, Eigen::Ref<ComplexMatrix> entries) {
            entries.row(0) = drives.row(j);
          }};
}

ComplexVector SolidField::scattered(std::span<const Point> points, double tolerance,
                                    int threads) const {
  ComplexVector values(2 * points.size());
  if (points.empty() || configuration.size() == 0) return values;
  for (const ComplexMatrix& solution : solutions) require_finite_solution(solution.sum());
  const double left = square(std::min(scene.wavenumber * std::ranges::min(scene.radii), 1.0));
  if (suits_trees(configuration.size(), length(points)) && left * tolerance > scalar_sum_rounding) {
    sum_by_trees(*this, points, left * tolerance, threads, values);
  } else {
    sum_directly(*this, points, threads, values);
  }
  add_interiors(*this, points, threads, values);
  return values;
}

}  // namespace meanwave
