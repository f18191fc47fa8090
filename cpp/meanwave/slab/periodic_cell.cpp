#include "meanwave/slab/periodic_cell.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/equations/basis.hpp"
#include "meanwave/equations/lattice.hpp"

namespace meanwave {
namespace {

/// A particle's order n at a face holds evanescent waves up to about β = n/a.
constexpr double face_waves_an_order = 1.5;

}  // namespace

int PeriodicCell::wave_count(const LitPlate& plate, const RealVector& radii, double period,
                             int order) {
  double highest = std::abs(plate.host.wavenumber);
  if (plate.surround)
    highest = std::max(highest, std::abs(plate.surround->wavenumber)) +
              face_waves_an_order * (order + 1) / std::ranges::max(radii);
  const int is_odd = plate.shares(period)[0].half_turns % 2 != 0;
  return 2 * int(std::min(highest * period / (2 * pi) + 0.5 * is_odd, 1e8)) + 1 - is_odd;
}

PeriodicCell::PeriodicCell(const LitPlate& plate, Scene scene, double period, int particles)
    : plate_(plate),
      scene_(std::move(scene)),
      period_(period),
      shares_(plate.shares(period)),
      count_(wave_count(plate, scene_.radii, period, scene_.order)),
      channels_(scene_.responses.size(), ComplexMatrix(2 * count_, 2 * scene_.order + 1)) {
  const Complex k = scene_.host.wavenumber;
  const int order = scene_.order;
  scene_.lattice =
      std::make_shared<Lattice>(k, period, -alternating(count_), plate.thickness, order, particles);
  Harmonics coefficients(order);
  for (int w = 0; w < 2 * count_; ++w) {
    betas_.push_back((2 * (w % count_) + 1 - count_) * pi / period);
    const Complex alpha = normal_wavenumber(k, betas_[w]);
    waves_.push_back(w < count_ ? Exponential{alpha, 0} : Exponential{-alpha, plate.thickness});
    for (int n = -order; n <= order; ++n)
      coefficients[n] = plane_coefficient(n, waves_[w].p, betas_[w], k);
    for (int kind = 0; kind < length(channels_); ++kind)
      channels_[kind].row(w) = to_channels(scene_.responses[kind], {coefficients});
  }
}

ComplexMatrix PeriodicCell::form_of(const Configuration& configuration,
                                    const Fidelity& fidelity) const {
  const Border border{2 * count_, [&](int j, Eigen::Ref<ComplexMatrix> entries) {
                        const auto [x, y] = configuration.positions[j];
                        for (int w = 0; w < 2 * count_; ++w)
                          entries.row(w) =
                              std::exp(waves_[w].exponent(x) + Complex(0, betas_[w] * y)) *
                              channels_[configuration.kinds[j]].row(w);
                      }};
  const auto system = make_system(scene_, fidelity);
  system->factor(configuration, {.sides = &border});
  return system->form();
}

ComplexMatrix PeriodicCell::leaving_waves(const Configuration& configuration,
                                          const Fidelity& fidelity) const {
  const int size = 2 * count_, sides = length(shares_);
  ComplexMatrix passing = form_of(configuration, fidelity).colwise().reverse();
  require_finite_solution(passing.sum());
  for (int w = 0; w < size; ++w) {
    const Exponential& forward = waves_[w % count_];
    passing.row(w) *= 2.0 / (period_ * forward.p);
    passing(w, w) += forward(plate_.thickness);
  }
  ComplexMatrix leaving(size, sides);
  if (!plate_.surround) {
    for (int i = 0; i < sides; ++i) leaving.col(i) = passing.col(index_of(shares_[i]));
    return leaving;
  }
  Leaving<ComplexMatrix> entry{ComplexMatrix::Zero(count_, sides),
                               ComplexMatrix::Zero(count_, sides)};
  Leaving<DiagonalBlock> from_within{DiagonalBlock(count_), DiagonalBlock(count_)};
  const auto face = [&](int w) {
    return fluid_face(face_reflection(*plate_.surround, plate_.host, betas_[w]));
  };
  for (int w = 0; w < count_; ++w) {
    const auto [reflected, passed] = face(w).back;
    from_within.reflected.diagonal()[w] = reflected, from_within.passed.diagonal()[w] = passed;
  }
  for (int i = 0; i < sides; ++i) {
    const int w = index_of(shares_[i]);
    entry.reflected(w, i) = face(w).front.reflected, entry.passed(w, i) = face(w).front.passed;
  }
  const auto lit = [&](int in) -> Leaving<ComplexMatrix> {
    return {passing.block((1 - in) * count_, in * count_, count_, count_),
            passing.block(in * count_, in * count_, count_, count_)};
  };
  const Joined whole = join(entry, from_within, join(lit(forwards), lit(backwards), from_within));
  leaving << whole.passed, whole.reflected;
  return leaving;
}

// Only what the particles change is interpolated, so an empty plate is exact.
CellResponse PeriodicCell::solve(const Configuration& configuration,
                                 const Fidelity& fidelity) const {
  const ComplexMatrix leaving = leaving_waves(configuration, fidelity);
  const auto alpha = [&](double beta) {
    return normal_wavenumber(plate_.outside().wavenumber, beta);
  };
  const LitPlate::Bare wanted = plate_.bare(plate_.beta);
  Complex reflected = wanted.reflected, transmitted = 0;
  double reflected_power = std::norm(reflected), transmitted_power = std::norm(wanted.transmitted);
  for (int i = 0; i < length(shares_); ++i) {
    const int in = index_of(shares_[i]);
    const double weight = shares_[i].weight;
    const LitPlate::Bare bare = plate_.bare(betas_[in]);
    reflected += weight * (leaving(count_ + in, i) - bare.reflected);
    if (bare.transmitted != 0.0)
      transmitted += weight * leaving(in, i) * (wanted.transmitted / bare.transmitted);
    reflected_power -= weight * std::norm(bare.reflected);
    transmitted_power -= weight * std::norm(bare.transmitted);
    for (int w = 0; w < 2 * count_; ++w) {
      (w < count_ ? transmitted_power : reflected_power) +=
          weight * std::norm(leaving(w, i)) * alpha(betas_[w]).real() / alpha(betas_[in]).real();
    }
  }
  const CellResponse response{
      {reflected, transmitted / Exponential{alpha(plate_.beta)}(plate_.thickness)},
      reflected_power - std::norm(reflected),
      transmitted_power - std::norm(transmitted)};
  require_finite_solution(response.transmission);
  return response;
}

}  // namespace meanwave
