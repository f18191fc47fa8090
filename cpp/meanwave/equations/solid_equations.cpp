#include "meanwave/equations/solid_equations.hpp"

#include "meanwave/equations/basis.hpp"
#include "meanwave/equations/orders.hpp"

namespace meanwave {
namespace {

/// Far particles read the displacement more weakly than one on the curve would.
constexpr double solid_curve_weight = 0.5;

}  // namespace

void SolidEquations::load(const Configuration& configuration, const Orders& orders) {
  Equations::load(configuration, orders);
  orders_ = particle_orders(scene_, configuration, orders);
}

Border SolidEquations::modes(int modes) const {
  const int rows = border_rows(modes);
  return {2 * rows, [this, rows](int j, Eigen::Ref<ComplexMatrix> entries) {
            for (const int wave : {pressure_wave, shear_wave}) {
              scene_.write_modes(configuration().kinds[j], wave, configuration().positions[j],
                                 entries.middleRows(wave * rows, rows));
            }
          }};
}

void SolidEquations::add_own(int particle, Eigen::Ref<ComplexMatrix> block) const {
  const SolidResponse& response = scene_.responses[configuration().kinds[particle]];
  block.topLeftCorner<2, 2>() += response.own(0);
  for (int n = 1; n <= orders_[particle]; ++n) {
    for (const int family : {0, 1}) {
      const auto channels = Eigen::seqN(solid_channel(n, 0, family), 2, 2);
      block(channels, channels) += response.own(n);
    }
  }
}

void SolidEquations::write(std::span<const Unknown> rows, std::span<const Unknown> columns,
                           Eigen::Ref<ComplexMatrix> block, Precision precision) const {
  scene_.write(sites(rows), sites(columns), BlockParts::of(block), precision);
}

// As in a fluid, the curve stands for the smooth part J of a lossless host's couplings.
RealMatrix SolidEquations::couplings(std::span<const Unknown> unknowns, const Outside& outside,
                                     Precision precision) const {
  const bool is_lossless =
      scene_.host.wavenumber.imag() == 0 && scene_.host.shear_wavenumber.imag() == 0;
  const SiteList own = sites(unknowns), nearby = sites(outside.nearby.at(0).unknowns);
  const SiteList curve =
      scene_.probes(outside.curve, solid_curve_weight * scene_.sensitivity(outside.distance));
  const int columns = (is_lossless && curve.size() > 0 ? 1 : 2) * nearby.size();
  RealMatrix matrix(own.size(), columns + 2 * curve.size());
  scene_.write(own, nearby, BlockParts::of(matrix.leftCols(columns), nearby.size()), precision);
  scene_.write(own, curve, BlockParts::of(matrix.rightCols(2 * curve.size()), curve.size()),
               precision);
  return matrix;
}

}  // namespace meanwave
