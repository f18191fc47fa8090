#include "meanwave/slab/periods.hpp"

namespace meanwave {
namespace {

/// The shortest period spans so many contact distances, and so many wavelengths. The range is as
/// many wavelengths wide, or the last number if the shortest period is given.
constexpr double period_contacts = 30, usual_wavelengths = 8, fewest_wavelengths = 2;
/// Neither is longer than this many contact distances, or than holds this many particles.
constexpr double affordable_contacts = 130, affordable_count = 100;
/// For the sake of interpolation, the shortest period may grow by this factor in any case.
constexpr double affordable_lengthening = 4, lengthening_step = 1.2;
/// The mean error of interpolation, and its scatter, as shares of the incident wave.
constexpr double interpolation_bias = 3e-4, interpolation_scatter = 0.01;
/// The wave that particles reflect from the back of a plate is seldom larger.
constexpr double large_reflection = 0.3;
/// In steps of β, how far a wave stays from grazing: for the lattice sums, and among multiples.
constexpr double least_clearance = 1e-4, clearance_of_multiples = 0.02;
constexpr int quantile_count = 256;

/// For the tabulated sums. The incident wave does not count, since its angle is given.
double grazing_clearance(const LitPlate& plate, double period) {
  if (!plate.is_interpolated) return 1;
  const Complex turns = plate.host.wavenumber * period / (2 * pi);
  const std::vector<LitPlate::Share> shares = plate.shares(period);
  const Long half_turns = std::llround(shares[0].beta * period / pi);
  const double offset = half_turns % 2 == 0 ? 0 : 0.5;
  const double nearest = std::round(turns.real() - offset) + offset;
  const bool is_incident = shares.size() == 1 && std::llround(2 * nearest) == std::abs(half_turns);
  return is_incident ? 1 : std::abs(turns - nearest);
}

// The particles' wave has the size s = 2 Σ N|T|/α, for N in a unit of length. Two images change
// each T by 2 T² H₀(kP), unless the plate is so opaque that it hides them.
double image_bias_of(Wave wave, const LitPlate& plate, const std::vector<Particle>& particles,
                     const Filling& filling, const RealVector& periods) {
  const Complex k = plate.host.wavenumber_of(wave), outer = plate.outside().wavenumber_of(wave);
  const int order = isolated_order(particles, plate.host, 1e-2);
  const double to_size =
      2 / (filling.strip->period * std::abs(normal_wavenumber(plate.wavenumber(), plate.beta)));
  double size = 0, change = 0;
  for (int s = 0; s < filling.species(); ++s) {
    const Response response(particles[s], plate.host, order);
    double strongest = 0;
    for (int n = 0; n <= order; ++n)
      strongest = std::max(strongest, std::abs(response.strongest(n).value()));
    size += to_size * filling.mean_count(s) * strongest;
    change += 2 * to_size * filling.mean_count(s) * square(strongest);
  }
  // Guided waves lie between the two wavenumbers, and keep the size 2/(kL).
  const bool guides = k.real() > outer.real();
  constexpr int guided_waves = 8;
  double images = 0;
  for (int i = 0; i <= (guides ? guided_waves : 0); ++i) {
    const Complex along = outer + (k - outer) * (double(i) / guided_waves);
    Complex mean = 0;
    for (const double period : periods) {
      const double reach = i > 0 ? std::min(2 / (std::abs(k) * plate.thickness), 1.0)
                                 : std::sqrt(2 / (pi * std::abs(outer) * period));
      mean += std::cos(plate.shares(period)[0].beta * period) * reach *
              std::exp(imaginary_unit * along * period);
    }
    images = std::max(images, std::abs(mean) / length(periods));
  }
  return change * images / square(1 + size);
}

}  // namespace

Periods::Periods(const LitPlate& plate, double contact, double count, std::optional<double> least)
    : plate_(plate) {
  const double outer = std::abs(plate.outside().wavenumber);
  const double wavelength = 2 * pi / std::min(std::abs(plate.host.wavenumber), outer);
  // The faces of a surround need evanescent waves, whose number grows with the period.
  const double affordable =
      std::max(affordable_contacts * contact, plate.surround ? 0 : affordable_count / count);
  spread_ = std::min(usual_wavelengths * wavelength, std::max(affordable, least.value_or(0)));
  shortest_ = std::max(
      {least.value_or(std::max(period_contacts * contact, spread_)), plate.thickness, 4 * contact});
  if (least) spread_ = std::min(spread_, std::max(*least, fewest_wavelengths * wavelength));

  const double first = shortest_;
  const double most = std::max(affordable_lengthening * first, affordable_contacts * contact);
  for (; shortest_ <= most; shortest_ *= lengthening_step) {
    if (!plate.is_interpolated || interpolates_well()) return;
  }
  const double beat = 2 * pi / (outer - std::abs(plate.beta));
  step_ = pi / std::abs(plate.beta);
  shortest_ = step_ * std::ceil(first / step_);
  spread_ = std::max(spread_, std::min({fewest_wavelengths * beat, affordable, most}));
  spread_ = step_ * std::round(spread_ / step_);
}

// The density is a triangle, whose transform falls faster than that of an even spread.
double Periods::operator()(double share) const {
  const double place = share < 0.5 ? std::sqrt(share / 2) : 1 - std::sqrt((1 - share) / 2);
  double period = shortest_ + place * spread_;
  if (step_ > 0) {
    period = step_ * std::round(period / step_);
    if (grazing_clearance(plate_, period) < clearance_of_multiples && spread_ > 0)
      period += place < 0.5 ? step_ : -step_;
  }
  if (grazing_clearance(plate_, period) < least_clearance)
    period += 2 * least_clearance * 2 * pi / std::abs(plate_.host.wavenumber);
  return period;
}

RealVector Periods::quantiles() const {
  RealVector periods;
  for (int i = 0; i < quantile_count; ++i) periods.push_back((*this)((i + 0.5) / quantile_count));
  return periods;
}

// The trial is the bare plate's reflection, plus that of a thin layer of particles at its back.
bool Periods::interpolates_well() const {
  const Complex k = plate_.outside().wavenumber, alpha = normal_wavenumber(k, plate_.beta);
  const auto trial = [&](double beta) {
    const auto [reflected, transmitted] = plate_.bare(beta);
    return reflected +
           large_reflection * transmitted * transmitted * alpha / normal_wavenumber(k, beta);
  };
  Complex mean = 0;
  double squares = 0;
  for (const double period : quantiles()) {
    Complex error = -trial(plate_.beta);
    for (const auto& [beta, weight] : plate_.shares(period)) error += weight * trial(beta);
    mean += error / double(quantile_count), squares += std::norm(error) / quantile_count;
  }
  return std::abs(mean) < interpolation_bias && std::sqrt(squares) < interpolation_scatter;
}

double image_bias(const LitPlate& plate, const std::vector<Particle>& particles,
                  const Filling& filling, const RealVector& periods) {
  double largest = 0;
  for (const Wave wave : plate.host.waves())
    largest = std::max(largest, image_bias_of(wave, plate, particles, filling, periods));
  return largest;
}

}  // namespace meanwave
