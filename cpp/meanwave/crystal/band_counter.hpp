// How many bands of a lossless crystal lie below a frequency. Their number is
//
//   (free waves with |q + G| < k) + (negative eigenvalues of M) + Σ ⌊δ/π⌋,
//
// for the matrix of cell_matrix.hpp, and with the sum over every particle's phase shifts δ. An
// eigenvalue of M passes through zero on a band. It passes through infinity on a free wave, or
// where a particle does not scatter, and there another term makes up for it.
//
// A particle's block of −A is N + iH, where N ≥ 0 is what it radiates and H is its part of M. It
// has a determinant whose phase Θ, summed over its pivots, is Σ (π/2 − δ) with each δ between 0 and
// π. So the last term is (Σ δ + Θ)/π less half the channels. That is a whole number, so the
// phase shifts, tracked from long waves, need only be roughly right.
#pragma once

#include <deque>
#include <mutex>

#include "meanwave/crystal/phase_shifts.hpp"

namespace meanwave {

struct BandCount {
  /// As `below`: resonances pile up without end below the frequency.
  static constexpr int endless = 1'000'000'000;

  double omega;
  int below;
  /// log |D|, for a function D of the frequency that is smooth, and zero just on the bands.
  double log_size;
};

/// Threads may share it.
class BandCounter {
 public:
  explicit BandCounter(Crystal crystal);
  BandCounter(const BandCounter&) = delete;

  const Crystal& crystal() const { return crystal_; }
  /// A frequency from which to start the search for a band. It errs on the low side.
  double guess(int band) const;
  /// A frequency below every band at Γ, except those that start from zero.
  double lowest() const { return lowest_; }
  double largest_radius() const { return largest_radius_; }
  /// The highest order that resonates below this frequency, or nothing if there is no highest.
  std::optional<int> resonant_order(double omega) const;

  BandCount count(double omega, Point wavevector, int order, double tolerance, int threads) const;

 private:
  /// The frequency at which the host's slowest wave has about this wavenumber.
  double frequency_of(double wavenumber) const { return speed_ * wavenumber; }

  Crystal crystal_;
  std::vector<int> copies_;  ///< of each kind
  double speed_, lowest_, largest_radius_ = 0;
  mutable std::mutex mutex_;
  mutable std::deque<PhaseShifts> shifts_;
};

}  // namespace meanwave
