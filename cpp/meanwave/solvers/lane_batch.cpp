#include "meanwave/solvers/lane_batch.hpp"

#include <functional>

#include "meanwave/simd/dispatch.hpp"

namespace meanwave {

void LaneBatch::solve(std::span<const Configuration> configurations, int modes) {
  if (!scene_) return;
  deselect();
  configurations_ = configurations, modes_ = modes;
  is_solved_.assign(configurations.size(), false);
  diagonals_.resize(configurations.size() * values_each());
  // The kernel finds the modes' Bessel functions from Hankel's, which are infinite there.
  const auto is_at_origin = [&](Point centre) {
    return centre.squared_length() * square(scene_->kernel->wavenumber) < 1e-14;
  };
  std::vector<int> chosen;
  for (int i = 0; i < length(configurations); ++i) {
    const int unknowns = configurations[i].size() * (2 * order_ + 1);
    if (fits_in_a_lane(unknowns, fidelity_) &&
        std::ranges::none_of(configurations[i].positions, is_at_origin))
      chosen.push_back(i);
  }
  std::ranges::sort(chosen, std::greater{}, [&](int i) { return configurations[i].size(); });
  const int lanes = simd::kernels().single.lanes;
  for (int first = 0; first < length(chosen); first += lanes)
    solve_together(std::span(chosen).subspan(first, std::min(lanes, length(chosen) - first)));
}

simd::LaneSystems LaneBatch::describe(std::span<const int> members, int lanes) {
  const KernelTables<float>& tables = scene_->kernel->as_scalar()->single_tables.value();
  const int count = configurations_[members[0]].size(), plane = count * lanes;
  const int block = plane * (order_ + 1);
  arrays_.assign(3 * plane + 4 * block + 2 * lanes * (1 + values_each()), 0);
  float *x = arrays_.data(), *y = x + plane, *half_radius = y + plane;
  float *weight = half_radius + plane, *strength = weight + block, *diagonal = strength + block;
  float *counts = diagonal + 2 * block, *growth = counts + lanes;
  const double scale = scene_->kernel->wavenumber;
  // What stands in for a missing particle must only keep every step finite.
  std::fill_n(half_radius, plane, float(0.5 * scale * scene_->radii[0]));
  std::fill_n(x, plane, float(2 * scale * scene_->radii[0]));
  std::fill_n(diagonal, 2 * block, 1.0f);
  const auto write_kind = [&](int kind, int at, int copies) {
    std::fill_n(half_radius + at, copies, float(0.5 * scale * scene_->radii[kind]));
    for (int n = 0; n <= order_; ++n, at += plane) {
      const auto& channel = tables.channel(kind, n);
      std::fill_n(weight + at, copies, channel.weight);
      std::fill_n(strength + at, copies, channel.strength);
      for (const int part : {0, 1})
        std::fill_n(diagonal + (n + part) * plane + at, copies, channel.diagonal[part]);
    }
  };
  // All lanes are full up to the last member's count, and hold the kind 0 unless they say
  // otherwise.
  const int shared = length(members) == lanes ? configurations_[members.back()].size() : 0;
  write_kind(0, 0, shared * lanes);
  for (int lane = 0; lane < length(members); ++lane) {
    const Configuration& configuration = configurations_[members[lane]];
    counts[lane] = float(configuration.size());
    for (int i = 0, at = lane; i < configuration.size(); ++i, at += lanes) {
      x[at] = float(scale * configuration.positions[i].x);
      y[at] = float(scale * configuration.positions[i].y);
      if (i >= shared || configuration.kinds[i] != 0) write_kind(configuration.kinds[i], at, 1);
    }
  }
  return {.particles = tables.assembly(x, plane, count, count, order_,
                                       std::max(modes_, fidelity_.standing_modes)),
          .counts = counts,
          .farthest = float(scale * scene_->distances.largest / 2),
          .squares = growth + lanes,
          .growth = growth,
          .has_standing_waves = fidelity_.has_standing_waves(),
          .wanted_modes = modes_};
}

void LaneBatch::solve_together(std::span<const int> members) {
  const simd::Kernels& kernels = simd::kernels();
  const int lanes = kernels.single.lanes;
  const simd::LaneSystems job = describe(members, lanes);
  kernels.solve_in_lanes(job, scratch_.reserve<float>(kernels.lane_scratch(job)));
  for (int lane = 0; lane < length(members); ++lane) {
    Complex *values = &diagonals_[std::size_t(members[lane]) * values_each()], sum = 0;
    for (int i = 0; i < values_each(); ++i)
      sum +=
          values[i] = {job.squares[2 * i * lanes + lane], job.squares[(2 * i + 1) * lanes + lane]};
    is_solved_[members[lane]] = is_finite(sum) && job.growth[lane] <= largest_growth<float>;
  }
}

bool LaneBatch::select(const Configuration& configuration, int modes) {
  const Configuration *first = configurations_.data(), *end = first + configurations_.size();
  const bool is_member = !std::less{}(&configuration, first) && std::less{}(&configuration, end);
  const bool is_known = is_member && modes == modes_ && is_solved_[&configuration - first];
  selected_ = is_known ? &diagonals_[(&configuration - first) * values_each()] : nullptr;
  return is_known;
}

const ComplexVector& LaneBatch::diagonal(int order) {
  const Long size = 2 * modes_ + 1;
  diagonal_.assign(selected_ + order * size, selected_ + (order + 1) * size);
  return diagonal_;
}

}  // namespace meanwave
