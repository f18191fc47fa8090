#include "meanwave/cluster/equations.hpp"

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

void Equations::write_own(int particle, Eigen::Ref<ComplexMatrix> block) const {
  if (const Body* body = body_of(particle)) {
    block = body->factors(int(block.rows()) / 2).inverse;
    return;
  }
  for (int c = 0; c < block.rows(); ++c) {
    const double* diagonal =
        scene_.channel(configuration_.kinds[particle], order_of_channel(c)).diagonal;
    block(c, c) = {diagonal[0], diagonal[1]};
  }
}

void Equations::mix(int particle, Eigen::Ref<ComplexMatrix> sides) const {
  if (body_of(particle)) sides = sides.lazyProduct(mixings_[particle]).eval();
}

ComplexMatrix Equations::unmixed(int particle, ComplexMatrix solutions) const {
  if (!body_of(particle)) return solutions;
  return mixings_[particle].lazyProduct(solutions);
}

}  // namespace meanwave
