#include "meanwave/equations/foldy_lax.hpp"

#include "meanwave/equations/basis.hpp"
#include "meanwave/equations/row_table.hpp"
#include "meanwave/particles/body.hpp"

namespace meanwave {
namespace {

/// Far particles read the field more weakly than one on the curve would.
constexpr double curve_weight = 0.5;

}  // namespace

FoldyLax::FoldyLax(const Scene& scene)
    : Equations({.wave_types = scene.host.wave_types(),
                 .wavenumber = scene.host.largest_wavenumber(),
                 .period = scene.row_table ? scene.row_table->period() : 0,
                 .radii = scene.radii,
                 .is_round = scene.is_round,
                 .least_wavenumber = scene.host.least_wavenumber()}),
      scene_(scene) {}

void FoldyLax::load(const Configuration& configuration, const Orders& orders) {
  Equations::load(configuration, orders);
  orders_ = particle_orders(scene_, configuration, orders);
  importances_ = orders.finds_importances ? OrderImportances(scene_, configuration, orders)
                                          : OrderImportances();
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

Border FoldyLax::modes(int modes) const {
  const int rows = border_rows(modes);
  return {setting().wave_types * rows, [this, rows](int j, Eigen::Ref<ComplexMatrix> entries) {
            for (const Wave wave : scene_.host.waves())
              write_modes(response(j), wave, configuration().positions[j],
                          entries.middleRows(wave * rows, rows));
          }};
}

void FoldyLax::add_own(int particle, Eigen::Ref<ComplexMatrix> block) const {
  if (const Body* body = body_of(particle)) {
    block += body->factors(orders_[particle]).inverse;
    return;
  }
  const int types = setting().wave_types;
  const Response& own = response(particle);
  for_each_channel(types, orders_[particle], [&](int n, int unknown, int family) {
    for (int other = 0; other < types; ++other)
      block(channel_of(types, n, other, family), channel_of(types, n, unknown, family)) +=
          own.own(n)(other, unknown);
  });
}

void FoldyLax::write(std::span<const Unknown> rows, std::span<const Unknown> columns,
                     Eigen::Ref<ComplexMatrix> block, Precision precision) const {
  const SiteList row_sites = sites(rows);
  const auto write_against = [&](const SiteList& column_sites) {
    scene_.kernel->write(row_sites, column_sites, BlockParts::of(block), precision,
                         scene_.row_table.get());
  };
  const bool is_square = rows.data() == columns.data() && rows.size() == columns.size();
  is_square ? write_against(row_sites) : write_against(sites(columns));
}

// In a lossless host H = J + iY, and the part J is as smooth as the far field. The curve then
// stands for it, and the near unknowns need only Y.
RealMatrix FoldyLax::couplings(std::span<const Unknown> unknowns, const Outside& outside,
                               Precision precision) const {
  const CouplingKernel& kernel = *scene_.kernel;
  const auto scaled_sites = [&](std::span<const Unknown> listed, Point shift) {
    SiteList result = sites(listed, shift);
    if (!importances_.are_all_one()) result.scale(importances_);
    return result;
  };
  const SiteList own = scaled_sites(unknowns, {});
  const SiteList curve =
      kernel.probes(outside.curve, curve_weight * kernel.sensitivity(outside.distance));
  const int near_parts = scene_.host.is_lossless() && !outside.curve.empty() ? 1 : 2;
  int columns = 2 * curve.size();
  for (const Outside::Near& group : outside.nearby) columns += near_parts * length(group.unknowns);
  auto matrix = large_matrix<RealMatrix>(length(unknowns), columns);

  int column = 0;
  const auto append = [&](const SiteList& others, int parts) {
    kernel.write(own, others,
                 BlockParts::of(matrix.middleCols(column, parts * others.size()), others.size()),
                 precision);
    column += parts * others.size();
  };
  for (const auto& [others, shift] : outside.nearby)
    append(scaled_sites(others, shift), near_parts);
  append(curve, 2);
  return matrix;
}

void FoldyLax::mix(int particle, Eigen::Ref<ComplexMatrix> sides) const {
  if (body_of(particle)) sides = sides.lazyProduct(mixings_[particle]).eval();
}

ComplexMatrix FoldyLax::unmixed(int particle, ComplexMatrix solutions) const {
  if (!body_of(particle)) return solutions;
  return mixings_[particle].lazyProduct(solutions);
}

void FoldyLax::assemble(SymmetricSystem<double>& system, int modes, int threads) {
  double_assembly_.write(
      {scene_, scene_.kernel->as_scalar()->tables, configuration(), orders_[0], modes}, system,
      threads);
}

void FoldyLax::assemble(SymmetricSystem<float>& system, int modes, int threads) {
  single_assembly_.write({scene_, scene_.kernel->as_scalar()->single_tables.value(),
                          configuration(), orders_[0], modes},
                         system, threads);
}

}  // namespace meanwave
