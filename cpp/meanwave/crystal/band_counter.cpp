#include "meanwave/crystal/band_counter.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/crystal/cell_matrix.hpp"
#include "meanwave/linalg/hermitian.hpp"
#include "meanwave/particles/body.hpp"

namespace meanwave {
namespace {

/// The poles of the free waves are divided out of D over so many of their spacings.
constexpr double pole_spacings = 16;

/// A layer that is slower than the host resonates from about this ka within it.
constexpr double first_resonant_ka = 2;

/// What one part of the count adds to it and to log |D|.
struct Contribution {
  double count = 0, log_size = 0;
};

/// log det(N + iH). No pivot has a negative real part, so the phases add up without a jump.
Complex log_determinant(ComplexMatrix block) {
  Complex sum = 0;
  for (int j = 0, rest = int(block.rows()) - 1; rest >= 0; ++j, --rest) {
    const Complex pivot = block(j, j) + 1e-150;
    sum += std::log(pivot);
    block.bottomRightCorner(rest, rest) -=
        block.col(j).tail(rest).lazyProduct(block.row(j).tail(rest) / pivot);
  }
  return sum;
}

/// `own` is −N − iH, but for rounding. That goes to H, as it does in CellMatrix::hermitian.
Contribution contribution_of_block(const ComplexMatrix& own, const RealMatrix& potentials,
                                   double shift) {
  const RealMatrix radiated = potentials.transpose().lazyProduct(potentials);
  ComplexMatrix block(own.rows(), own.cols());
  block.real() = radiated, block.imag() = own.real() + radiated - own.imag();
  const Complex log = log_determinant(std::move(block));
  return {std::round((shift + log.imag()) / pi - double(own.rows()) / 2), -log.real()};
}

Contribution contribution_of_body(const Response& response, double shift) {
  const BodyFactors& factors = response.particle().body->factors(response.order());
  RealMatrix potentials = factors.mixing;
  for (int c = 0; c < potentials.rows(); ++c)
    potentials.row(c) *= response.weights(pressure_wave)[order_of_channel(c)].value().real();
  return contribution_of_block(factors.inverse, potentials, shift);
}

// D is det(1 − TG), times the Jost functions that are T's denominators.
Contribution contribution_of_particle(const Response& response, const WideVector& jost,
                                      const RealVector& shifts) {
  if (response.particle().body) return contribution_of_body(response, shifts[0]);
  Contribution sum;
  for (int n = 0; n <= response.order(); ++n) {
    RealMatrix potentials = response.potentials(n);
    for (const Wave wave : response.host().waves())
      potentials.row(wave) *= response.scales(wave)[n].value().real();
    const Contribution own =
        contribution_of_block(response.own(n), potentials, n < length(shifts) ? shifts[n] : 0);
    const int families = n == 0 ? 1 : 2;
    sum.count += families * own.count;
    sum.log_size += families * (own.log_size + (jost.empty() ? 0 : jost[n].abs().log().real()));
  }
  return sum;
}

// Each multiplies D by a smooth step in x = (K² − k²)/width, which is zero on the wave. Those that
// are unknowns of the matrix have already counted themselves, and put their K²/k² − 1 on its
// determinant.
Contribution contribution_of_free_waves(const Medium& host, const CellLattice& lattice,
                                        Point wavevector, const LatticeSums& sums) {
  const CellLattice reciprocal = lattice.reciprocal();
  const double width = pole_spacings * 4 * pi / lattice.area();
  Contribution sum;
  Wide product = 1.0;
  for (const Wave wave : host.waves()) {
    const Complex k = host.wavenumber_of(wave);
    const auto add = [&](Point shift) {
      const Complex detuning = (Wavevector{wavevector.x, wavevector.y} + shift).squared() - k * k;
      const double x = detuning.real() / width;
      const bool is_pole_removed = sums.removes_pole(detuning, k);
      sum.count += !is_pole_removed && x < 0;
      // It is (35x − 35x³ + 21x⁵ − 5x⁷)/16, which meets ±1 smoothly at x = ±1.
      const double y = square(std::min(std::abs(x), 1.0)),
                   over_x = (35 + y * (-35 + y * (21 - 5 * y))) / 16;
      product *= (is_pole_removed ? std::norm(k) / width : std::min(std::abs(x), 1.0)) * over_x;
    };
    for_each_lattice_point(reciprocal.first(), reciprocal.second(), -1 * wavevector,
                           std::sqrt(std::norm(k) + width), add);
  }
  sum.log_size = product.abs().log().real();
  return sum;
}

}  // namespace

BandCounter::BandCounter(Crystal crystal)
    : crystal_(std::move(crystal)), copies_(crystal_.kinds.size()) {
  for (const int kind : crystal_.configuration.kinds) ++copies_[kind];
  const double size = crystal_.configuration.lattice->diagonal();
  speed_ = 1 / crystal_.host(1).largest_wavenumber();
  lowest_ = frequency_of(1e-6 / size);
  require_waves_without_loss(crystal_.host(lowest_), lowest_);
  for (const auto& kind : crystal_.kinds)
    largest_radius_ = std::max(largest_radius_, kind(frequency_of(1e-2 / size)).radius());
  double highest_start = 0;
  for (int kind = 0; kind < length(copies_); ++kind)
    highest_start = std::max(
        highest_start, shifts_.emplace_back(crystal_, kind, frequency_of(1e-2 / size)).lowest());
  if (!shifts_.empty()) lowest_ = std::min(highest_start, frequency_of(1e-3 / size));
}

// Slow layers can have far more bands than the host, and each costs time to follow.
double BandCounter::guess(int band) const {
  const double area = crystal_.configuration.lattice->area();
  const double omega = frequency_of(0.7 * std::sqrt(4 * pi * (band + 0.5) / area));
  double ka = first_resonant_ka;
  for (const auto& kind : crystal_.kinds) {
    const Particle particle = kind(omega);
    // What is inside a body is not known, so it is taken to be several times slower than the host.
    ka = std::max(ka, largest_ka_in({1, particle.body ? 4 * omega / speed_ : 0}, particle));
  }
  return omega * first_resonant_ka / ka;
}

std::optional<int> BandCounter::resonant_order(double omega) const {
  const std::lock_guard lock(mutex_);
  int order = 0;
  for (PhaseShifts& shifts : shifts_) {
    if (!shifts.reach(omega)) return std::nullopt;
    order = std::max(order, shifts.resonant_order(omega));
  }
  return order;
}

BandCount BandCounter::count(double omega, Point wavevector, int order, double tolerance,
                             int threads) const {
  if (!resonant_order(omega)) return {omega, BandCount::endless, 0};
  const Cluster cell = crystal_.at(omega);
  require_waves_without_loss(cell.host, omega);
  const CellMatrix matrix(cell, {wavevector.x, wavevector.y}, order, tolerance);
  const Inertia inertia = inertia_of(matrix.hermitian(threads), threads);
  Contribution sum =
      contribution_of_free_waves(cell.host, *cell.configuration.lattice, wavevector, matrix.sums());
  for (int kind = 0; kind < length(copies_); ++kind) {
    const Response& response = matrix.scene().responses[kind];
    const WideVector jost = response.jost();
    std::unique_lock lock(mutex_);
    const RealVector shifts = shifts_[kind].at(omega, jost);
    lock.unlock();
    const Contribution own = contribution_of_particle(response, jost, shifts);
    sum.count += copies_[kind] * own.count, sum.log_size += copies_[kind] * own.log_size;
  }
  const double below = sum.count + inertia.negative, log_size = sum.log_size + inertia.log_size;
  if (!(below >= 0 && log_size < INFINITY)) {
    fail<ConvergenceError>(
        "the bands cannot be counted at omega = ", omega, ": a material's ",
        "dispersion is not that of a passive one, or the order is too high for so long a wave");
  }
  return {omega, int(below), log_size};
}

}  // namespace meanwave
