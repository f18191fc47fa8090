#include "meanwave/quantities/wave_trial.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/dispersion/classical.hpp"
#include "meanwave/dispersion/wavenumbers.hpp"
#include "meanwave/solvers/truncation_error.hpp"

namespace meanwave {
namespace {

/// In a viscous host, a wave that is more than this many shear wavelengths long is not sampled.
constexpr double longest_viscous_wave = 30;
/// In contact distances. The boundary layer dies within the thicker rim, but a strongly damped wave
/// must not die first.
constexpr double thinnest_rim = 1.5, usual_rim = 3;
/// Below this k*r, a solid's displacement shows the wave with less noise than its monopoles.
constexpr double longest_for_displacement = 1.25;
/// More modes cost more than they tell.
constexpr int most_wave_modes = 30;
/// A step in fidelity raises the order by this factor, and tightens the solver by the same gain.
constexpr double refinement = 1.5;
constexpr int most_refinements = 4;
/// The share of the tolerance that the truncation may take.
constexpr double wave_truncation_share = 0.25;
/// A second wave with less of the power than this does not move the first.
constexpr double tolerated_misfit = 0.003;

/// It also removes the bias that falls as 1/samples.
WaveEstimate jackknife(Complex whole, const ComplexVector& left_out) {
  Moments moments(1);
  for (const Complex& value : left_out) moments.add(&value);
  const double count = length(left_out);
  const auto error = [&](Moments::Part part) {
    return student_widening * std::sqrt(moments.sum_of_squares(0, part) * (count - 1) / count);
  };
  return {count * whole - (count - 1) * moments.mean[0],
          {error(Moments::Part::real), error(Moments::Part::imaginary)}};
}

/// Leaves out the particles within `rims` times the trial's rim.
WaveFit fit_level(const Level& level, ComplexVector guesses, double rims = 1) {
  const WaveTrial& trial = level.trial.value();
  std::vector<ComplexMatrix> groups;
  for (const ComplexVector& sums : level.sums)
    groups.emplace_back(ComplexMatrix::Map(sums.data(), trial.rings, length(sums) / trial.rings));
  const double share = (trial.radius - rims * trial.rim) / (trial.radius - trial.rim);
  guesses.resize(trial.waves);
  return fit_wave(groups, int(std::nearbyint(share * trial.rings)), guesses);
}

Complex first_guess(const Material& material, Wave wave) {
  try {
    return find_roots(material, {.wave = wave}).roots.at(0).wavenumber;
  } catch (const ConvergenceError&) {
    const int order = isolated_order(material.particles, material.host, 1e-16);
    return classical_wavenumber(material, order, Estimate::foldy, wave);
  }
}

}  // namespace

Complex in_quadrature(Complex a, Complex b) {
  return {std::hypot(a.real(), b.real()), std::hypot(a.imag(), b.imag())};
}

ComplexVector first_guesses(const Material& material, Wave wave) {
  const double ratio =
      material.host.largest_wavenumber() / std::abs(material.host.wavenumber_of(wave));
  if (material.host.is_viscous() && ratio > longest_viscous_wave) {
    fail_with({"viscous-host", ratio, {}}, "the host is a viscous fluid, and its pressure wave is ",
              std::round(ratio),
              " times as long as its shear wave. No cylinder that can be solved shows it");
  }
  ComplexVector guesses{first_guess(material, wave)};
  for (const Wave other : material.host.waves()) {
    if (other != wave) guesses.push_back(first_guess(material, other));
  }
  return guesses;
}

TrialMaker::TrialMaker(const Material& material, Wave wave, ComplexVector found, double rtol)
    : host(material.host.wavenumber_of(wave)),
      guesses(std::move(found)),
      lone_order(isolated_order(material.particles, material.host, rtol / 10)),
      rtol_(rtol) {
  const double contact = material.structure->largest_contact();
  const double depth = 1.5 / std::max(std::abs(guesses[0].imag()) - host.imag(), 1e-300);
  rim = std::clamp(depth, thinnest_rim * contact, usual_rim * contact);
}

double TrialMaker::tolerance(int step) const {
  return std::min(rtol_ / 2, 0.005) / order_gain(1, std::pow(refinement, step));
}

Level TrialMaker::level(double radius, int stream, int step, int groups) const {
  const double inner = radius - rim;
  const Complex guess = guesses[0];
  const bool is_long = std::abs(guess) * inner < longest_for_displacement;
  const WaveTrial trial{
      .radius = radius,
      .rim = rim,
      .rings = int(std::max(48.0, 2 * std::max(std::abs(guess), std::abs(host)) * inner)),
      .modes = int(std::min(0.8 * std::abs(guess) * inner + 1, double(most_wave_modes))),
      .tolerance = tolerance(step),
      .waves = is_long ? length(guesses) : 1};
  const int order = lone_order + int(std::nearbyint(7 * std::pow(refinement, step)));
  Level level{{.order = std::min(order, largest_order),
               .tolerance = solver_tolerance(trial.tolerance, host, rings_of(trial))}};
  level.own_stream = stream, level.groups = groups, level.trial = trial;
  return level;
}

Complex TrialMaker::truncation_left(Complex coarse, Complex fine) {
  return truncation_error(fine - coarse, order_gain(1, refinement));
}

bool TrialMaker::is_settled(Complex left, double allowed, int step) {
  return std::abs(left) < wave_truncation_share * allowed || step == most_refinements;
}

bool differs_from_zero(const WaveEstimate& estimate, double negligible) {
  const auto [value, error] = estimate;
  return std::abs(value.real()) > std::max(3 * error.real(), negligible) ||
         std::abs(value.imag()) > std::max(3 * error.imag(), negligible);
}

const WaveTrial& fitted_trial(Level& level, const ComplexVector& guesses) {
  WaveTrial& trial = level.trial.value();
  if (trial.fitted == level.moments.count) return trial;
  const WaveFit fit = fit_level(level, guesses);
  trial.fitted = level.moments.count;
  trial.whole_fit = fit.wavenumber;
  trial.estimate = jackknife(fit.wavenumber, fit.left_out);
  return trial;
}

bool holds_one_wave(const Level& level, const ComplexVector& guesses, double negligible) {
  const WaveFit whole = fit_level(level, guesses);
  ComplexVector closer = guesses;
  closer[0] = level.trial.value().estimate.value;
  WaveFit inner = fit_level(level, closer, /*rims=*/2);
  for (int g = 0; g < length(inner.left_out); ++g) inner.left_out[g] -= whole.left_out[g];
  const WaveEstimate shift = jackknife(inner.wavenumber - whole.wavenumber, inner.left_out);
  const bool has_second_wave = whole.misfit > std::max(2 * whole.noise, tolerated_misfit);
  return !has_second_wave && !differs_from_zero(shift, negligible);
}

void end_trial(Level& level, bool is_one_wave) {
  WaveTrial& trial = level.trial.value();
  trial.is_over = true, trial.is_one_wave = is_one_wave;
  level.sums = {};
}

}  // namespace meanwave
