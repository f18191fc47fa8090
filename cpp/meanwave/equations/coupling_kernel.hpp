// The couplings between particles, by Graf's theorem, in the balanced channels of response.hpp.
//
// A fluid and a solid each have a vectorised kernel, whose tables are in scalar_kernel.hpp and
// solid_kernel.hpp.
#pragma once

#include "meanwave/equations/site_list.hpp"
#include "meanwave/particles/response.hpp"

namespace meanwave {

class RowTable;
class ScalarKernel;

/// The distances between particles and points that will be met.
struct Distances {
  double largest;
  double count;  ///< roughly; it decides how large a table of Hankel functions is worth making
};

/// Threads may share it.
class CouplingKernel {
 public:
  virtual ~CouplingKernel() = default;

  /// Writes the couplings between two lists. A particle's block with itself holds only its images
  /// along the row, if its table is given.
  virtual void write(const SiteList& rows, const SiteList& columns, BlockParts block,
                     Precision precision, const RowTable* row_table = nullptr) const = 0;
  /// Points with an unknown for each component of the field. Their couplings are minus `weight`
  /// times the field there, and so, by reciprocity, those of point sources or line forces.
  virtual SiteList probes(std::span<const Point> points, double weight) const = 0;
  /// Points with an unknown for each wave type, which radiates the potential H₀.
  virtual SiteList monopoles(std::span<const Point> points) const = 0;
  /// The most that any unknown is driven by a field of size 1 that varies over `distance`.
  virtual double sensitivity(double distance) const = 0;
  /// How strongly this order answers a close neighbour, where a hard or a soft disc has 1.
  virtual double image_gain(int /*kind*/, int /*n*/) const { return 1; }
  /// Whether this order is so strong that two particles converge slower than their images.
  bool is_resonant(int kind, int n) const {
    return n > wavenumber * radii[kind] && image_gain(kind, n) > 1.2;
  }
  /// Itself, if the field is a scalar. Tuned code then assembles whole matrices from its tables.
  virtual const ScalarKernel* as_scalar() const { return nullptr; }

  /// The kernels read wave_types² of these for each order of a kind.
  double site_weight(int kind, int index) const {
    return site_weights_[wave_types * wave_types * (order + 1) * kind + index];
  }

  int wave_types;
  double wavenumber;  ///< the largest |k|, by which the kernels' lengths are multiplied
  int order;
  RealVector radii;  ///< of each kind

 protected:
  CouplingKernel(const Medium& host, const std::vector<Response>& responses, int order,
                 Distances distances);

  /// The length over which a field that varies over `distance` can do so for the order n. A
  /// particle that is larger stands further off, or its high orders would be driven without bound.
  double varying_over(double distance, int n) const {
    return n < 2 ? distance : std::max(distance, largest_radius_);
  }

  double nearest_;  ///< no two centres, nor a centre and a point outside, are closer
  RealVector site_weights_;

 private:
  double largest_radius_ = 0;
};

/// The table that simd::Assembly::binomials describes.
RealVector binomial_table(int order);

}  // namespace meanwave
