// A slab's mean response to plane waves, whatever its host and its model.
//
// The estimated error of R, and likewise of T, is √(faces² + Σ |δk* ∂R/∂k*|²). The sum is over the
// effective waves, and δk* is the likely error of each. A single effective wave errs at the faces
// in two ways.
//  - It has the bulk's recurrent scattering right up to them, where particles have fewer
//    neighbours. R and T are then off by about the relative change that this made in k*.
//  - If the wave changes much across one particle, the face's place is unsure by a distance d of up
//    to a radius. That puts R off by 2|k R| d, and T by 2|(k* − k) T| d.
#pragma once

#include <span>

#include "meanwave/dispersion/model.hpp"
#include "meanwave/dispersion/wavenumbers.hpp"
#include "meanwave/slab/sheets.hpp"

namespace meanwave {

struct SlabOptions {
  Model model = Model::effective_wave;
  std::optional<int> order = {};
  double tolerance = 3e-4;  ///< of the boundary layer's discretisation
  int wave = 0;             ///< the incident wave's type, if the outside is a solid
};

struct SlabResponse {
  Complex reflection;    ///< at x = 0
  Complex transmission;  ///< the factor on the incident wave, and 0 for a half-space
  /// In a solid, the displacement of the other wave type at each face, over the incident one's at
  /// x = 0.
  Complex converted_reflection = 0, converted_transmission = 0;
};

class SlabWaves : public Plate {
 public:
  virtual Complex wavenumber() const = 0;
  virtual int order() const = 0;
  virtual double discretisation_error() const { return 0; }

  /// The likely errors of the real and the imaginary part of `wavenumber`.
  virtual Complex wavenumber_error() const = 0;

  virtual SlabResponse response(Complex beta) const = 0;
  /// The likely sizes of the errors of R and of T, from how they change with each effective wave.
  std::array<double, 2> response_errors(Complex beta) const;
  /// For a slab of finite thickness, without its surround, as a layer of a stack.
  virtual FaceStates face_states(Complex beta) const = 0;

 protected:
  explicit SlabWaves(Slab slab) : Plate(slab.extent()), slab_(std::move(slab)) {}

  /// The likely size of the error of each effective wave's k*.
  virtual RealVector wave_errors() const = 0;
  struct FaceWave {
    Root root;
    double correction;  ///< its relative distance from the quasi-crystalline root
  };
  /// The effective wave of the incident one's type, unless the faces' layers are solved for.
  virtual std::optional<FaceWave> face_wave() const = 0;
  /// The response of the effective waves alone, if one of them has this added to its k*.
  virtual SlabResponse moved_response(Complex beta, int wave, double by) const = 0;

  Slab slab_;

 private:
  std::array<double, 2> face_errors(const SlabResponse& response) const;
};

/// A boundary layer is refined for waves of this β.
std::unique_ptr<SlabWaves> make_slab_waves(const Slab& slab, const SlabOptions& options,
                                           Complex beta);

}  // namespace meanwave
