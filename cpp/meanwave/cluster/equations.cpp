#include "meanwave/cluster/equations.hpp"

#include "meanwave/base/parallel.hpp"
#include "meanwave/particles/body.hpp"

namespace meanwave {

Equations::Equations(const Scene<double>& scene, const Configuration& configuration,
                     std::span<const int> orders)
    : scene_(scene), configuration_(configuration) {
  for (int j = 0; !scene.is_round && j < configuration.size(); ++j) {
    if (const Body* body = body_of(j)) {
      turn_channels(mixings_.emplace_back(body->factors(orders[j]).mixing), configuration.angle(j));
    } else {
      mixings_.push_back(RealMatrix::Identity(2 * orders[j] + 1, 2 * orders[j] + 1));
    }
  }
}

void Equations::add_own(int particle, Eigen::Ref<ComplexMatrix> block) const {
  if (const Body* body = body_of(particle)) {
    block += body->factors(int(block.rows()) / 2).inverse;
    return;
  }
  for (int c = 0; c < block.rows(); ++c) {
    const double* diagonal =
        scene_.channel(configuration_.kinds[particle], order_of_channel(c)).diagonal;
    block(c, c) += Complex{diagonal[0], diagonal[1]};
  }
}

void Equations::mix(int particle, Eigen::Ref<ComplexMatrix> sides) const {
  if (body_of(particle)) sides = sides.lazyProduct(mixings_[particle]).eval();
}

ComplexMatrix Equations::unmixed(int particle, ComplexMatrix solutions) const {
  if (!body_of(particle)) return solutions;
  return mixings_[particle].lazyProduct(solutions);
}

// A particle is written against itself and those before it. Of the rest, the transpose serves.
void Equations::factor(SymmetricSystem<double>& system, int order, const Border& border,
                       int threads) const {
  constexpr int group = 8;
  const int count = configuration_.size(), width = 2 * order + 1;
  std::vector<Unknown> unknowns;
  for (int index = 0; index < count * width; ++index)
    unknowns.push_back({index / width, index % width});
  const auto index_of = [&](Unknown unknown) { return unknown.channel * count + unknown.particle; };
  const auto write_group = [&](int index) {
    const int first = index * group * width, end = std::min(first + group * width, count * width);
    const auto rows = std::span(unknowns).first(end), columns = rows.subspan(first);
    ComplexMatrix block(end, end - first), sides(border.size, width);
    BlockWriter{scene_, /*threshold=*/0, /*threads=*/1}.write(sites(rows), sites(columns), block);
    for (int at = first; at < end; at += width) {
      add_own(at / width, block.block(at, at - first, width, width));
      border.write(at / width, sides);
      mix(at / width, sides);
      for (int c = 0; c < width; ++c) {
        const int column = index_of(unknowns[at + c]);
        for (int side = 0; side < border.size; ++side)
          system.set_border(side, column, sides(side, c));
        for (int i = 0; i <= at + c; ++i) {
          const int row = index_of(unknowns[i]);
          system.set(std::max(row, column), std::min(row, column), block(i, at + c - first));
        }
      }
    }
  };
  system.resize(count * width, border.size, /*clear=*/true);
  system.factor([&] { parallel_for(round_up(count, group) / group, threads, write_group); },
                threads);
}

}  // namespace meanwave
