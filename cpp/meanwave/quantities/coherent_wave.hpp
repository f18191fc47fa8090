// The effective wavenumber of a material, from exact solves of cylinders of it.
//
// Each level of the run is a trial: one cylinder at one fidelity, whose ring sums (ring_sums.hpp)
// are fitted by one wave (wave_fit.hpp). A few samples of a small cylinder, solved twice, settle
// how closely to solve. That cylinder then gives a first wavenumber, and a larger one the answer.
// If the two disagree, the size still matters, and the cylinder grows again.
//
// Every choice rests on samples alone, so each round goes through these steps from the start, as
// far as the samples reach. A trial that is over keeps only its fit, which keeps checkpoints small.
#pragma once

#include "meanwave/dispersion/material.hpp"
#include "meanwave/dispersion/parity.hpp"
#include "meanwave/sampling/quantity.hpp"

namespace meanwave {

struct SampledWave {
  Complex wavenumber;
  Complex error = 0;       ///< the standard errors of the two parts, the truncation's included
  Complex truncation = 0;  ///< what higher orders would likely add
  double radius = 0;       ///< of the last cylinder
  int order = 0;
  Long samples = 0;
  bool converged = true, is_one_wave = true, size_matters = false;
};

class CoherentWave final : public Quantity {
 public:
  /// Samples are summed in this many groups, for the jackknife. A goal's cap must be no lower.
  static constexpr int groups = 16;

  /// `packing_for` fills a cylinder of a given radius at the material's number densities.
  CoherentWave(Material material, std::function<Packing(double)> packing_for, std::uint64_t seed,
               Wave wave = pressure_wave)
      : material_(std::move(material)),
        packing_for_(std::move(packing_for)),
        seed_(seed),
        wave_(wave) {}

  /// Trials are added by `next_round`, which uses the goal's `rtol` and `most_samples`.
  Run plan(const Goal&, int) const override { return {}; }
  bool next_round(Run& run, const Goal& goal) override;
  void require_room(const Run& run) const override;
  std::vector<Ensemble> ensembles(const Level& level) const override;
  std::unique_ptr<Measurement> measurement(const Ensemble& ensemble, const Run& run,
                                           const Level& level) const override;

  /// Throws unless the run has no more rounds.
  SampledWave outcome(Run run, const Goal& goal);

 private:
  /// The theory's k*, from which the fits start.
  const ComplexVector& guesses();

  Material material_;
  std::function<Packing(double)> packing_for_;
  std::uint64_t seed_;
  Wave wave_;
  ComplexVector guesses_;
};

}  // namespace meanwave
