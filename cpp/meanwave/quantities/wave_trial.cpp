#include "meanwave/quantities/wave_trial.hpp"

namespace meanwave {
namespace {

/// Student's t for 16 groups widens a 95 % interval by this much. The standard errors include it.
constexpr double student_widening = 2.131 / 1.960;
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
WaveFit fit_level(const Level& level, Complex guess, double rims = 1) {
  const WaveTrial trial = WaveTrial::of(level);
  std::vector<ComplexMatrix> groups;
  for (const ComplexVector& sums : level.sums)
    groups.emplace_back(ComplexMatrix::Map(sums.data(), trial.rings, length(sums) / trial.rings));
  const double share = (trial.radius - rims * trial.rim) / (trial.radius - trial.rim);
  return fit_wave(groups, int(std::nearbyint(share * trial.rings)), guess);
}

}  // namespace

bool WaveEstimate::differs_from_zero(double negligible) const {
  return std::abs(value.real()) > std::max(3 * error.real(), negligible) ||
         std::abs(value.imag()) > std::max(3 * error.imag(), negligible);
}

WaveTrial WaveTrial::of(const Level& level) {
  const RealVector& n = level.notes;
  WaveTrial trial{n.at(0), n.at(1), int(n.at(2)), int(n.at(3)), n.at(4)};
  if (length(n) == 5) return trial;  // it has not been fitted
  trial.fitted = long(n.at(5));
  trial.whole_fit = {n.at(6), n.at(7)};
  trial.estimate = {{n.at(8), n.at(9)}, {n.at(10), n.at(11)}};
  trial.is_over = n.at(12) != 0, trial.is_one_wave = n.at(13) != 0;
  return trial;
}

RealVector WaveTrial::notes() const {
  RealVector n{radius, rim, double(rings), double(modes), tolerance};
  if (fitted == 0) return n;
  n.push_back(double(fitted));
  for (const Complex z : {whole_fit, estimate.value, estimate.error})
    n.insert(n.end(), {z.real(), z.imag()});
  n.insert(n.end(), {double(is_over), double(is_one_wave)});
  return n;
}

WaveTrial fitted_trial(Level& level, Complex guess) {
  WaveTrial trial = WaveTrial::of(level);
  if (trial.fitted == level.moments.count) return trial;
  const WaveFit fit = fit_level(level, guess);
  trial.fitted = level.moments.count;
  trial.whole_fit = fit.wavenumber;
  trial.estimate = jackknife(fit.wavenumber, fit.left_out);
  level.notes = trial.notes();
  return trial;
}

bool holds_one_wave(const Level& level, Complex guess, double negligible) {
  const WaveFit whole = fit_level(level, guess);
  WaveFit inner = fit_level(level, WaveTrial::of(level).estimate.value, /*rims=*/2);
  for (int g = 0; g < length(inner.left_out); ++g) inner.left_out[g] -= whole.left_out[g];
  const WaveEstimate shift = jackknife(inner.wavenumber - whole.wavenumber, inner.left_out);
  const bool has_second_wave = whole.misfit > std::max(2 * whole.noise, tolerated_misfit);
  return !has_second_wave && !shift.differs_from_zero(negligible);
}

void end_trial(Level& level, bool is_one_wave) {
  WaveTrial trial = WaveTrial::of(level);
  trial.is_over = true, trial.is_one_wave = is_one_wave;
  level.notes = trial.notes();
  level.sums = {};
}

}  // namespace meanwave
