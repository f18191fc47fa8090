// A stack of plies between two half-spaces. Each ply is uniform, or is a random slab that the
// theory describes. layers/ports.hpp says how they are joined.
#pragma once

#include <variant>

#include "meanwave/layers/uniform_medium.hpp"
#include "meanwave/slab/slab_waves.hpp"

namespace meanwave {

/// A wave whose direction has less than this along the particles counts as crossing them. A ply
/// whose angle has a smaller sine is not turned.
inline constexpr double least_axial_share = 1e-9;

/// The theory knows only waves that travel across the particles.
struct RandomPly {
  Slab slab;
  /// In a solid host, the same slab as SH waves see it. It may be left out if none is excited.
  std::optional<Slab> antiplane;
};

struct Ply {
  std::variant<UniformMedium, RandomPly> medium;
  double thickness;
  /// Of a ply that can only be crossed at right angles to its particles. A uniform solid is turned
  /// already, and has zero here.
  double angle = 0;
};

struct HalfSpace {
  Medium medium;
  Complex axial_shear_wavenumber = 0;  ///< that of SH waves, in a solid

  /// P, SV and SH are 0, 1 and 2.
  Complex wavenumber_of(int wave) const {
    return wave < 2 ? medium.wavenumber_of(wave) : axial_shear_wavenumber;
  }
};

struct Laminate {
  std::vector<Ply> plies;     ///< each distinct one
  std::vector<int> sequence;  ///< of those, from the front
  HalfSpace surround;
  std::optional<HalfSpace> backing;
  double omega;

  PlateExtent extent() const;
};

struct LaminateResponse {
  /// P, SV and SH at each face, over the incident wave at x = 0. Between two fluids they are
  /// pressures, and otherwise displacements.
  Eigen::Vector3cd reflected, transmitted;
  Complex transmission;  ///< the factor on the incident wave
  /// Over the incident power. The surround must be lossless.
  double reflected_power, transmitted_power;
};

class LaminateWaves final : public Plate {
 public:
  /// The options are for the random plies, and name the incident wave, which may be SH.
  LaminateWaves(Laminate laminate, const SlabOptions& options, Complex beta);

  LaminateResponse response(Complex beta) const;
  double guided_wavenumber() const override;
  /// Throws unless every depth lies in a fluid outside.
  ComplexVector scattered(Complex beta, const Eigen::Vector2cd& incident,
                          std::span<const double> depths) const override;
  /// The highest of any random ply.
  int order() const;

 private:
  struct PlyWaves {
    std::unique_ptr<SlabWaves> across, antiplane;
    double density, wavenumber;  ///< rough ones, of its slowest wave
    bool is_solid;
  };
  PortLayer layer_of(int ply, const Ports& ports, Complex beta) const;
  /// Between the waves of the two half-spaces, whose states are given.
  PortLayer whole(const States& front, const States& back, Complex beta) const;
  const HalfSpace& behind() const {
    return laminate_.backing ? *laminate_.backing : laminate_.surround;
  }

  Laminate laminate_;
  int wave_;
  bool stays_passive_ = false;
  std::vector<PlyWaves> plies_;
  /// The pairs of layers to join. Each makes a further layer, after the plies, and the last is the
  /// whole stack. A pattern that repeats is so joined only once.
  std::vector<std::pair<int, int>> joins_;
  double density_ = 1, wavenumber_ = 1;  ///< geometric means over the plies
};

}  // namespace meanwave
