// The waves between two layers that lie across x, where every field goes as e^{iβy}.
//
// A state is the displacement u on a plane, above the traction σ on it. A solid has three
// components (x, y, z), or two if it moves across z alone, and a fluid has x alone. Time is in
// units of 1/ω, so stresses and moduli are divided by ω².
//
// Layers meet in the waves of one reference impedance Z: (−iu ∓ σ/Z)/2 towards ±x. Each component
// is a port. The power is the difference of their squares, so a passive layer's scattering matrix
// is never larger than 1. No layer need find or sort its own waves, which merge at critical angles.
#pragma once

#include "meanwave/layers/scattering.hpp"
#include "meanwave/particles/medium.hpp"

namespace meanwave {

/// A state in each column.
using States = Eigen::Matrix<Complex, Eigen::Dynamic, Eigen::Dynamic, Eigen::ColMajor, 6, 6>;
using PortLayer = Scattering<PortBlock>;

/// As many independent solutions in a layer as a state has entries, at each of its faces.
struct FaceStates {
  States front, back;
};

class Ports {
 public:
  /// The impedance is that of a medium with this density and wavenumber, or more if β is larger.
  Ports(double density, double wavenumber, Complex beta)
      : impedance_(density * std::hypot(wavenumber, std::abs(beta)) / square(wavenumber)) {}

  PortLayer layer(const FaceStates& solutions) const;
  /// A uniform layer in which the state's slope along x is `system` times the state.
  PortLayer uniform_layer(const States& system, double thickness) const;
  /// From the waves of a half-space in front, to the ports. `waves` has those towards +x first.
  PortLayer entry(const States& waves) const;
  /// The same for a half-space behind.
  PortLayer exit(const States& waves) const;
  /// What a half-space behind reflects. `waves` has those that travel into it.
  PortBlock reflection(const States& waves) const;

 private:
  /// The waves towards +x, above those towards −x.
  States waves_of(const States& states) const;

  double impedance_;
};

/// The star product. Where a fluid meets a solid, it slips and takes no shear.
PortLayer bonded(const PortLayer& first, const PortLayer& second);

/// The states of the plane waves of unit potential, by wave type: towards +x, and then towards −x.
States plane_waves(const Medium& medium, Complex beta);

/// The power that a state carries towards +x, up to a constant.
double power_of(const States& state);

}  // namespace meanwave
