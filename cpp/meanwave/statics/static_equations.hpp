// The Foldy-Lax equations of statics, A = T⁻¹ − G, in open space or in a cell that repeats.
//
// Take a term of the power n about a particle of radius a, and one of the power m about another of
// radius b, with S and Q from power_sums.hpp. Their coupling is Re(c c′ K), where c is 1 for a
// cosine and i for a sine. With k the scene's `translation` times aⁿbᵐ,
//
//   K = k S_{n+m}        in a harmonic field, and between α and β;
//   K = k (n + m) [(n + m + 1)(a²/(n + 1) + b²/(m + 1)) S_{n+m+2} − Q_{n+m+1}]   between α and α;
//   K = 0                between β and β.
//
// So G is real and symmetric, and depends on no modulus.
#pragma once

#include "meanwave/statics/power_sums.hpp"
#include "meanwave/statics/static_scene.hpp"

namespace meanwave {

/// A neighbour must resolve a particle's rim at its own scale. So this is the order that a particle
/// needs, if one of the median radius has the order `usual`.
int order_by_size(int usual, double radius, double median_radius);
double median_radius(const Configuration& configuration, const RealVector& radii);

class StaticEquations final : public Equations {
 public:
  /// The scene must outlive this.
  explicit StaticEquations(const StaticScene& scene);

  /// With a tolerance, the order is that of the median particle, and larger ones get more. In a
  /// cell, the centres must lie in the lattice's own parallelogram.
  void load(const Configuration& configuration, const Orders& orders) override;
  /// There are none: loads.hpp gives the right-hand sides.
  Border modes(int modes) const override;
  void add_own(int particle, Eigen::Ref<ComplexMatrix> block) const override;
  void write(std::span<const Unknown> rows, std::span<const Unknown> columns,
             Eigen::Ref<ComplexMatrix> block, Precision precision) const override;
  RealMatrix couplings(std::span<const Unknown> unknowns, const Outside& outside,
                       Precision precision) const override;

 private:
  struct Sites;
  Sites sites(std::span<const Unknown> unknowns, Point shift = {}) const;
  template <class Block>
  void write_sites(const Sites& rows, const Sites& columns, const PowerSums& sums,
                   Precision precision, Block block) const;
  void write_fields(const Sites& rows, const Outside& outside, Eigen::Ref<RealMatrix> block) const;

  const StaticScene& scene_;
  PowerSums sums_;
};

}  // namespace meanwave
