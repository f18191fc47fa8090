#include "meanwave/equations/solid_kernel.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/simd/dispatch.hpp"

namespace meanwave {

namespace {

/// A probe is a particle of order 1 whose radius is this share of the smallest one's.
constexpr double probe_radius = 1e-14;

}  // namespace

SolidKernel::SolidKernel(const Medium& host, const std::vector<Response>& responses, int order,
                         Distances distances)
    : CouplingKernel(host, responses, order, distances),
      host_(host),
      binomials_(binomial_table(order + 1)),
      strongest_(order + 1),
      pressure_table_(host.wavenumber, nearest_, distances.largest, distances.count,
                      HankelPair::with_excess),
      shear_table_(host.shear_wavenumber, nearest_, distances.largest, distances.count,
                   HankelPair::with_excess) {
  for (const Response& response : responses) {
    for (int n = 0; n <= order; ++n) {
      const Eigen::Matrix2d shares = response.shares(n);
      for (const double share : shares.reshaped())
        site_weights_.push_back(n == 0 ? share / std::numbers::sqrt2 : share);
      const Wide shear = response.scales(shear_wave)[n].abs();
      const Wide sizes[] = {shear * shares.row(0).cwiseAbs().maxCoeff(),
                            shear * shares.row(1).cwiseAbs().maxCoeff(),
                            response.scales(pressure_wave)[n].abs() *
                                response.potentials(n).row(0).cwiseAbs().maxCoeff()};
      for (int i = 0; i < 3; ++i) strongest_[n][i] = larger(strongest_[n][i], sizes[i]);
    }
  }
}

// A wave's displacement at the centre of a particle of radius a drives its O₂ of order 1 by a u/√2.
SiteList SolidKernel::probes(std::span<const Point> points, double weight) const {
  const double radius = probe_radius * nearest_;
  const double weights[] = {0, 0, 0, 0, 0, weight * std::numbers::sqrt2 / radius, 0, 0};
  const int channels[] = {channel_of(2, 1, 0, 0), channel_of(2, 1, 0, 1)};
  return {*this, points, radius, weights, channels};
}

// At order 0 both unknowns are written with O₂, whose shear potential has a minus sign.
SiteList SolidKernel::monopoles(std::span<const Point> points) const {
  const double weights[] = {0, 1 / std::numbers::sqrt2, 0, -1 / std::numbers::sqrt2};
  const int channels[] = {pressure_wave, shear_wave};
  return {*this, points, probe_radius * nearest_, weights, channels};
}

void SolidKernel::write(const SiteList& rows, const SiteList& columns, BlockParts block,
                        Precision precision, const RowTable* row_table) const {
  if (row_table) fail("tabulated sums need a fluid host");
  if (rows.size() == 0 || columns.size() == 0) return;
  const Complex p = host_.wavenumber / wavenumber, s = host_.shear_wavenumber / wavenumber;
  simd::SolidBlock job{block.job(rows, columns, binomials_, order + 2, shear_table_.cells()),
                       pressure_table_.cells(),
                       std::abs(p),
                       {(p * p).real(), (p * p).imag(), (s * s).real(), (s * s).imag()}};
  job.block.hankel.is_rough = job.pressure.is_rough = precision.threshold >= 1e-5;
  const int scratch =
      simd::solid_block_scratch(job.block.rows.orders[0], job.block.columns.orders[0]);
  share_columns(job.block, rows.size(), scratch, precision.threads,
                [&](int from, int to, double* room) {
                  simd::kernels().fill_solid_block(job, from, to, room);
                });
}

// Such a displacement has potentials whose order n is up to (n − 1)!/k (k·distance/2)ⁿ⁻¹, or 1/k
// for short waves. The part that cancels between P and S, and the order 0, are larger still.
double SolidKernel::sensitivity(double distance) const {
  const double size = wavenumber * distance, slowness = std::max(1 / size, 1.0);
  double most = 0;
  Wide coefficient = 1.0;
  for (int n = 0; n <= order; ++n) {
    const auto [first, second, pressure] = strongest_[n];
    const Wide nearby =
        n == 0 ? second * slowness : (second + first * square(slowness)) * coefficient;
    most = std::max({most, nearby.value().real() / wavenumber, second.value().real() / wavenumber,
                     pressure.value().real() / std::abs(host_.wavenumber)});
    if (n > 0) coefficient *= 2 * n / (wavenumber * varying_over(distance, n));
  }
  return most;
}

}  // namespace meanwave
