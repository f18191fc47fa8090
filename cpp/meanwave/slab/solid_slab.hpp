// A plate with a solid host, by its two effective waves. It may stand in a fluid or in a solid.
//
// As in single_wave.hpp, the sheets of each effective wave leave one of the host's plane waves at
// each face, here of both types. Their states there make the plate a layer of layers/ports.hpp.
#pragma once

#include "meanwave/dispersion/effective_waves.hpp"
#include "meanwave/slab/slab_waves.hpp"

namespace meanwave {

class SolidSlab final : public SlabWaves {
 public:
  /// Throws for the boundary layer, or a density that is not uniform.
  SolidSlab(const Slab& slab, const SlabOptions& options);

  Complex wavenumber() const override { return bulk_.waves[wave_].root.wavenumber; }
  Complex wavenumber_error() const override { return bulk_.errors[wave_]; }
  double guided_wavenumber() const override;
  int order() const override { return bulk_.roots.order; }

  FaceStates face_states(Complex beta) const override;
  SlabResponse response(Complex beta) const override;
  /// Throws unless the outside is a fluid, and every depth lies in it.
  ComplexVector scattered(Complex beta, const Eigen::Vector2cd& incident,
                          std::span<const double> depths) const override;

 private:
  RealVector wave_errors() const override;
  std::optional<FaceWave> face_wave() const override {
    return FaceWave{bulk_.roots.roots[wave_], bulk_.corrections[wave_]};
  }
  SlabResponse moved_response(Complex beta, int wave, double by) const override;
  /// An effective wave's state at the front face, and at the back.
  Eigen::Matrix<Complex, 4, 2> states_of(Wave effective, int direction, Complex beta) const;
  /// The potentials that leave under a unit one from in front, as (direction, wave type).
  Eigen::Matrix2cd leaving(Complex beta) const;

  Wave wave_;  ///< the incident one's type
  bool stays_passive_;
  BulkWaves bulk_;
};

}  // namespace meanwave
