#include "meanwave/equations/scalar_equations.hpp"

#include "meanwave/equations/basis.hpp"
#include "meanwave/equations/lattice.hpp"
#include "meanwave/equations/orders.hpp"
#include "meanwave/particles/body.hpp"

namespace meanwave {
namespace {

/// Far particles read the field more weakly than one on the curve would.
constexpr double curve_weight = 0.5;

}  // namespace

ScalarEquations::ScalarEquations(const Scene& scene)
    : Equations({.wave_types = 1,
                 .wavenumber = std::abs(scene.k),
                 .period = scene.lattice ? scene.lattice->period() : 0,
                 .radii = scene.radii,
                 .is_round = scene.is_round}),
      scene_(scene) {}

void ScalarEquations::load(const Configuration& configuration, const Orders& orders) {
  Equations::load(configuration, orders);
  orders_ = particle_orders(scene_, configuration, orders);
  mixings_.clear();
  for (int j = 0; !scene_.is_round && j < configuration.size(); ++j) {
    if (const Body* body = body_of(j)) {
      turn_channels(mixings_.emplace_back(body->factors(orders_[j]).mixing),
                    configuration.angle(j));
    } else {
      mixings_.push_back(RealMatrix::Identity(width(j), width(j)));
    }
  }
}

Border ScalarEquations::modes(int modes) const {
  return {border_rows(modes), [this](int j, Eigen::Ref<ComplexMatrix> entries) {
            write_modes(response(j).weights(), scene_.k, configuration().positions[j], entries);
          }};
}

void ScalarEquations::add_own(int particle, Eigen::Ref<ComplexMatrix> block) const {
  if (const Body* body = body_of(particle)) {
    block += body->factors(orders_[particle]).inverse;
    return;
  }
  for (int c = 0; c < block.rows(); ++c) {
    const double* diagonal =
        scene_.tables.channel(configuration().kinds[particle], order_of_channel(c)).diagonal;
    block(c, c) += Complex{diagonal[0], diagonal[1]};
  }
}

void ScalarEquations::write(std::span<const Unknown> rows, std::span<const Unknown> columns,
                            Eigen::Ref<ComplexMatrix> block, Precision precision) const {
  const BlockWriter writer{scene_, precision};
  const SiteList row_sites = sites(rows);
  const bool is_square = rows.data() == columns.data() && rows.size() == columns.size();
  if (is_square) return writer.write(row_sites, row_sites, block);
  writer.write(row_sites, sites(columns), block);
}

// In a lossless host H = J + iY, and the part J is as smooth as the far field. The curve then
// stands for it, and the near unknowns need only Y.
RealMatrix ScalarEquations::couplings(std::span<const Unknown> unknowns, const Outside& outside,
                                      Precision precision) const {
  const int parts = scene_.k.imag() == 0 && !outside.curve.empty() ? 1 : 2;
  int columns = 2 * length(outside.curve);
  for (const Outside::Near& group : outside.nearby) columns += parts * length(group.unknowns);
  RealMatrix matrix(length(unknowns), columns);

  const BlockWriter writer{scene_, precision};
  const SiteList own = sites(unknowns);
  for (int column = 0; const auto& [others, shift] : outside.nearby) {
    writer.write_parts(own, sites(others, shift),
                       matrix.middleCols(column, parts * length(others)));
    column += parts * length(others);
  }
  const double weight[] = {curve_weight * scene_.sensitivity(outside.distance) * std::sqrt(0.5)};
  const int monopole[] = {0};
  const SiteList curve(scene_, outside.curve, 0, weight, monopole);
  writer.write_parts(own, curve, matrix.rightCols(2 * curve.size()));
  return matrix;
}

void ScalarEquations::mix(int particle, Eigen::Ref<ComplexMatrix> sides) const {
  if (body_of(particle)) sides = sides.lazyProduct(mixings_[particle]).eval();
}

ComplexMatrix ScalarEquations::unmixed(int particle, ComplexMatrix solutions) const {
  if (!body_of(particle)) return solutions;
  return mixings_[particle].lazyProduct(solutions);
}

void ScalarEquations::assemble(SymmetricSystem<double>& system, int modes, int threads) {
  double_assembly_.write({scene_, scene_.tables, configuration(), orders_[0], modes}, system,
                         threads);
}

void ScalarEquations::assemble(SymmetricSystem<float>& system, int modes, int threads) {
  single_assembly_.write({scene_, scene_.single_tables.value(), configuration(), orders_[0], modes},
                         system, threads);
}

}  // namespace meanwave
