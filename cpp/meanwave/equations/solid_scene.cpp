#include "meanwave/equations/solid_scene.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/equations/basis.hpp"
#include "meanwave/equations/solid_equations.hpp"
#include "meanwave/simd/dispatch.hpp"

namespace meanwave {
namespace {

/// A probe is a particle of order 1 whose radius is this share of the smallest one's.
constexpr double probe_radius = 1e-14;

double smallest_of(const RealVector& radii, double limit) {
  return radii.empty() ? limit : std::min(std::ranges::min(radii), limit);
}

/// The channel of a potential that belongs to a family at this order, and its sign there.
std::pair<int, double> potential_channel(int wave, int n, int family) {
  if (wave == pressure_wave) return {n == 0 ? 0 : 2 * n - 1 + family, 1};
  return {n == 0 ? 0 : 2 * n - family, family == 0 ? -1 : 1};
}

/// Calls visit(n, unknown, family) for each channel up to the order `top`.
template <class Visit>
void for_each_solid_channel(int top, const Visit& visit) {
  for (int n = 0; n <= top; ++n) {
    for (const int unknown : {0, 1}) {
      for (const int family : {0, 1}) {
        if (n > 0 || family == unknown) visit(n, unknown, family);
      }
    }
  }
}

}  // namespace

SolidScene::SolidScene(const Medium& host, const std::vector<Particle>& particles, int order,
                       Distances distances, int strengthened_order)
    : HostScene(2, std::abs(host.shear_wavenumber), order, radii_of(particles)),
      host(host),
      distances(distances),
      binomials_(binomial_table(order + 1)),
      strongest_(order + 1),
      pressure_table_(host.wavenumber, smallest_of(radii, distances.largest), distances.largest,
                      distances.count, HankelPair::with_excess),
      shear_table_(host.shear_wavenumber, smallest_of(radii, distances.largest), distances.largest,
                   distances.count, HankelPair::with_excess) {
  if (order > largest_order) fail("order must be at most ", largest_order, ", got ", order);
  for (const Particle& particle : particles) {
    check_interrupt();
    const SolidResponse& response =
        responses.emplace_back(particle, host, order, strengthened_order);
    for (int n = 0; n <= order; ++n) {
      const Eigen::Matrix2d shares = response.shares(n);
      for (const double share : shares.reshaped())
        weights_.push_back(n == 0 ? share / std::numbers::sqrt2 : share);
      const Wide shear = response.scales(shear_wave)[n].abs();
      const Wide sizes[] = {shear * shares.row(0).cwiseAbs().maxCoeff(),
                            shear * shares.row(1).cwiseAbs().maxCoeff(),
                            response.scales(pressure_wave)[n].abs() *
                                response.potentials(n).row(0).cwiseAbs().maxCoeff()};
      for (int i = 0; i < 3; ++i) {
        if ((sizes[i] - strongest_[n][i]).mantissa().real() > 0) strongest_[n][i] = sizes[i];
      }
    }
  }
}

std::unique_ptr<Equations> SolidScene::equations() const {
  return std::make_unique<SolidEquations>(*this);
}

// A wave's displacement at the centre of a particle of radius a drives its O₂ of order 1 by a u/√2.
SiteList SolidScene::probes(std::span<const Point> points, double weight) const {
  const double radius = probe_radius * smallest_of(radii, distances.largest);
  const double weights[] = {0, 0, 0, 0, 0, weight * std::numbers::sqrt2 / radius, 0, 0};
  const int channels[] = {solid_channel(1, 0, 0), solid_channel(1, 0, 1)};
  return {*this, points, radius, weights, channels};
}

void SolidScene::write(const SiteList& rows, const SiteList& columns, BlockParts block,
                       Precision precision) const {
  if (rows.size() == 0 || columns.size() == 0) return;
  const Complex p = host.wavenumber / wavenumber, s = host.shear_wavenumber / wavenumber;
  simd::SolidBlock job{{rows.view(),
                        columns.view(),
                        {block.real, block.imaginary},
                        block.row_step,
                        block.column_step,
                        binomials_.data(),
                        order + 2,
                        shear_table_.cells()},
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
double SolidScene::sensitivity(double distance) const {
  const double size = wavenumber * distance, slowness = std::max(1 / size, 1.0);
  double most = 0;
  Wide coefficient = 1.0;
  for (int n = 0; n <= order; ++n) {
    const auto [first, second, pressure] = strongest_[n];
    const Wide nearby =
        n == 0 ? second * slowness : (second + first * square(slowness)) * coefficient;
    most = std::max({most, nearby.value().real() / wavenumber, second.value().real() / wavenumber,
                     pressure.value().real() / std::abs(host.wavenumber)});
    if (n > 0) coefficient *= 2 * n / (wavenumber * varying_over(distance, n));
  }
  return most;
}

void SolidScene::spread(int kind, int wave, const ComplexMatrix& channels,
                        Eigen::Ref<ComplexMatrix> entries) const {
  for_each_solid_channel(int(entries.cols()) / 4, [&](int n, int unknown, int family) {
    const auto [from, sign] = potential_channel(wave, n, family);
    entries.col(solid_channel(n, unknown, family)) =
        sign * responses[kind].potentials(n)(wave, unknown) * channels.col(from);
  });
}

void SolidScene::write_modes(int kind, int wave, Point position,
                             Eigen::Ref<ComplexMatrix> entries) const {
  ComplexMatrix channels(entries.rows(), entries.cols() / 2);
  meanwave::write_modes(responses[kind].scales(wave), host.wavenumber_of(wave), position, channels);
  spread(kind, wave, channels, entries);
}

Eigen::RowVectorXcd SolidScene::drives(int kind, const Potentials& incident) const {
  ComplexMatrix parts(2, 2 * (2 * order + 1));
  for (const int wave : {pressure_wave, shear_wave}) {
    spread(kind, wave, channels_of(incident[wave], responses[kind].scales(wave)).transpose(),
           parts.middleRows(wave, 1));
  }
  return parts.colwise().sum();
}

Potentials SolidScene::outgoing(int kind, const Eigen::VectorXcd& channels) const {
  Potentials result;
  for (const int wave : {pressure_wave, shear_wave}) {
    Eigen::VectorXcd own = Eigen::VectorXcd::Zero(channels.size() / 2);
    for_each_solid_channel(int(channels.size()) / 4, [&](int n, int unknown, int family) {
      const auto [to, sign] = potential_channel(wave, n, family);
      own[to] += sign * responses[kind].potentials(n)(wave, unknown) *
                 channels[solid_channel(n, unknown, family)];
    });
    result[wave] = harmonics_of(own, responses[kind].scales(wave));
  }
  return result;
}

}  // namespace meanwave
