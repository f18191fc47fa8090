// One cylinder of coherent_wave.hpp at one fidelity: how its level is set up, and how it is fitted.
#pragma once

#include "meanwave/quantities/ring_sums.hpp"
#include "meanwave/quantities/wave_fit.hpp"

namespace meanwave {

/// Student's t for 16 groups widens a 95 % interval by this much. The standard errors include it.
inline constexpr double student_widening = 2.131 / 1.960;

/// Whether either part is beyond both three standard errors and `negligible`.
bool differs_from_zero(const WaveEstimate& estimate, double negligible);

inline Rings rings_of(const WaveTrial& trial) {
  return {trial.radius - trial.rim, trial.rings, trial.modes, trial.waves};
}

/// The errors of the real and of the imaginary parts, each added in quadrature.
Complex in_quadrature(Complex a, Complex b);

/// The theory's k*, from which the fits start. Those of the host's other wave types follow.
ComplexVector first_guesses(const Material& material, Wave wave);

/// Sets up trials of one material. Each step in fidelity raises the order and tightens the solver.
class TrialMaker {
 public:
  TrialMaker(const Material& material, Wave wave, ComplexVector guesses, double rtol);

  bool scatters() const { return std::abs(guesses[0] - host) >= 1e-14 * std::abs(host); }
  double tolerance(int step) const;
  /// A level with no samples yet.
  Level level(double radius, int stream, int step, int groups) const;

  /// What further steps would likely add to k*, from the same samples at two steps.
  static Complex truncation_left(Complex coarse, Complex fine);
  /// Whether that is small beside the error allowed, or no step is left.
  static bool is_settled(Complex left, double allowed, int step);

  Complex host;
  ComplexVector guesses;
  int lone_order;  ///< what a particle needs with no neighbour
  double rim;

 private:
  double rtol_;
};

/// The level's trial, with the fit of all its samples.
const WaveTrial& fitted_trial(Level& level, const ComplexVector& guesses);
/// Whether one wave leaves only noise unexplained, and moves by less than `negligible`, or than its
/// error, under a rim twice as thick. The level must still have its sums.
bool holds_one_wave(const Level& level, const ComplexVector& guesses, double negligible);
/// Keeps the fit, and drops the sums.
void end_trial(Level& level, bool is_one_wave = true);

}  // namespace meanwave
