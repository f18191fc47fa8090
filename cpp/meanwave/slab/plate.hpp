// Anything that fills 0 < x < thickness and is uniform along y, as a source's field sees it.
#pragma once

#include <functional>
#include <optional>
#include <span>

#include "meanwave/layers/ports.hpp"

namespace meanwave {

struct PlateExtent {
  double thickness;                    ///< infinite for a half-space
  Medium outside;                      ///< in front
  std::optional<Medium> backing = {};  ///< behind, if that differs. No wave may come from there.

  bool is_half_space() const { return std::isinf(thickness); }
};

class Plate {
 public:
  virtual ~Plate() = default;

  /// No wave that it guides has a β much beyond this.
  virtual double guided_wavenumber() const = 0;
  /// The total field less the incident one at rising depths x, on y = 0. The incident waves are
  /// given at the faces where they enter.
  virtual ComplexVector scattered(Complex beta, const Eigen::Vector2cd& incident,
                                  std::span<const double> depths) const = 0;

 protected:
  explicit Plate(const PlateExtent& extent) : extent_(extent) {}

  /// The factor on the incident wave, from the wave that leaves the far face.
  Complex transmission_of(Complex leaving, Complex k, Complex beta) const;
  /// What `scattered` gives, from the waves that leave the faces and the total field within them.
  ComplexVector scattered_by(
      Complex beta, const Eigen::Vector2cd& incident, const Eigen::Vector2cd& leaving,
      std::span<const double> depths,
      const std::function<ComplexVector(std::span<const double>)>& inside) const;
  /// The β of the slowest wave in a solid sheet with this shear wavenumber, thickness and density.
  double bending_wavenumber(double shear, double thickness, double density) const;

  PlateExtent extent_;
};

}  // namespace meanwave
