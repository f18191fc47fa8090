#include "meanwave/periodic/row.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/equations/bloch.hpp"
#include "meanwave/equations/row_table.hpp"

namespace meanwave {
namespace {

/// The table needs a period of so many radii, and each order so many steps of β from grazing.
constexpr double tabulated_radii = 40, tabulated_clearance = 1e-3;
/// It is not worth making for fewer particles.
constexpr int tabulated_particles = 30;

}  // namespace

PlaneWave floquet_wave(const Medium& host, Wave type, Complex beta, double way, double origin) {
  const Complex k = host.wavenumber_of(type);
  return {type, {way * floquet_wavenumber(k, beta), beta}, k, {origin, 0}};
}

bool Row::suits_table(const Medium& host, const RealVector& radii, Complex beta,
                      const Layout& layout) {
  const auto& [period, width, particles] = layout;
  if (host.is_solid() || particles < tabulated_particles || width > period) return false;
  const Complex half_turns = beta * period / pi, k = host.wavenumber * period / pi;
  const double nearest = std::round(half_turns.real());
  const double clearance = std::hypot(std::remainder(k.real() - nearest, 2), k.imag()) / 2;
  return std::abs(half_turns - nearest) < 1e-13 && clearance > tabulated_clearance &&
         period > tabulated_radii * std::ranges::max(radii);
}

Row::Row(Scene scene, Complex beta, const Layout& layout, bool is_tabulated, double tolerance)
    : scene_(std::move(scene)), beta_(beta), period_(layout.period), tolerance_(tolerance) {
  if (!is_tabulated) return;
  const double sign = std::round(std::cos(beta.real() * period_));
  scene_.row_table = std::make_shared<RowTable>(scene_.host.wavenumber, period_, sign, layout.width,
                                                scene_.order, layout.particles);
}

std::unique_ptr<System> Row::system(const Fidelity& fidelity) const {
  if (scene_.row_table) return make_system(scene_, fidelity);
  return make_system(std::make_unique<BlochEquations>(scene_, Wavevector{0, beta_}, tolerance_),
                     fidelity);
}

ComplexMatrix Row::scattered(const Configuration& configuration, const Fidelity& fidelity,
                             std::span<const PlaneWave> incident,
                             std::span<const PlaneWave> leaving, int threads) const {
  // A reversed wave that is also an incident one needs no side of its own.
  std::vector<PlaneWave> waves(incident.begin(), incident.end());
  std::vector<int> readers;
  for (const PlaneWave& wave : leaving) {
    const PlaneWave reversed = wave.reversed();
    const auto same = std::ranges::find(incident, reversed);
    readers.push_back(same == incident.end() ? length(waves) : int(same - incident.begin()));
    if (same == incident.end()) waves.push_back(reversed);
  }
  const Border border = plane_wave_border(scene_, configuration, std::move(waves));
  const auto factored = system(fidelity);
  factored->factor(configuration, {.sides = &border, .threads = threads});
  ComplexMatrix sent = factored->form()(readers, Eigen::seqN(0, length(incident)));
  require_finite_solution(sent.sum());
  for (int w = 0; w < length(leaving); ++w) {
    const Complex k = scene_.host.wavenumber_of(leaving[w].type);
    sent.row(w) *= 2.0 / (period_ * floquet_wavenumber(k, leaving[w].along.y));
  }
  return sent;
}

std::vector<ComplexMatrix> Row::solve(const Configuration& configuration, const Fidelity& fidelity,
                                      const PlaneWave& incident, int threads) const {
  const Border side = plane_wave_border(scene_, configuration, {incident});
  const auto factored = system(fidelity);
  factored->factor(configuration, {.sides = &side, .incident = &side, .threads = threads});
  return factored->solve(side, threads);
}

}  // namespace meanwave
