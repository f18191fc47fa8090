// What all configurations of some kinds of particle share, in any host at one frequency.
#pragma once

#include "meanwave/equations/equations.hpp"

namespace meanwave {

/// The distances between particles and points that will be met.
struct Distances {
  double largest;
  double count;  ///< roughly; it decides how large a table of Hankel functions is worth making
};

/// Threads may share it.
class HostScene {
 public:
  virtual ~HostScene() = default;

  /// The scene must outlive them.
  virtual std::unique_ptr<Equations> equations() const = 0;

  /// The largest entry of one kind's Tₙ.
  virtual Wide t_size(int kind, int n) const = 0;
  /// Whether this order is so strong that two particles converge slower than their images.
  virtual bool is_resonant(int /*kind*/, int /*n*/) const { return false; }
  /// The kernels read wave_types² of these for each order of a kind.
  virtual double site_weight(int kind, int index) const = 0;

  int wave_types;
  double wavenumber;  ///< the largest |k|, by which the kernels' lengths are multiplied
  int order;
  RealVector radii;

 protected:
  /// The length over which a field that varies over `distance` can do so for the order n. A
  /// particle that is larger stands further off, or its high orders would be driven without bound.
  double varying_over(double distance, int n) const {
    return n < 2 ? distance : std::max(distance, largest_radius_);
  }

  HostScene(int wave_types, double wavenumber, int order, RealVector radii)
      : wave_types(wave_types), wavenumber(wavenumber), order(order), radii(std::move(radii)) {
    for (const double radius : this->radii) largest_radius_ = std::max(largest_radius_, radius);
  }

 private:
  double largest_radius_ = 0;
};

/// The table that simd::Assembly::binomials describes.
RealVector binomial_table(int order);

}  // namespace meanwave
