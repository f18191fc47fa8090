// The statistics that the theory needs of a material: each species' number density 𝔫, and the pair
// correlation g(r) of each two. For one species, S(q) = 1 + 2π𝔫 ∫ (g − 1) J₀(qr) r dr.
#pragma once

#include <functional>

#include "meanwave/special/quadrature.hpp"

namespace meanwave {

struct CorrelationTable {
  RealVector r, g;
};

/// g(r) of one pair of species: 0 below `contact`, a monotone cubic through the table, and 1
/// beyond it. An empty table is the hole correction.
class PairCorrelation {
 public:
  PairCorrelation(double contact, const CorrelationTable& table);

  double contact() const { return knots_.front(); }
  double reach() const { return knots_.back(); }
  /// δg = g − 1, for r ≥ contact.
  double excess(double r) const;
  /// g at contact, or 1 if that is more.
  double crowding() const { return 1 + std::max(excess(contact()), 0.0); }
  /// Weights w with ∫ δg(r) f(r) r dr ≈ Σ w f(node), from contact outwards.
  RealVector excess_weights(const PanelGrid& grid) const;

 private:
  RealVector knots_;
  double first_row_ = 0;
  std::function<double(double)> g_;
};

/// The geometry of a random material, which does not depend on frequency.
class Microstructure {
 public:
  /// `tables` is empty, or has one entry for each pair s ≥ t, at pair_index(s, t).
  Microstructure(RealVector radii, RealVector densities, double separation,
                 const std::vector<CorrelationTable>& tables = {});

  static int pair_index(int s, int t) { return s >= t ? s * (s + 1) / 2 + t : pair_index(t, s); }

  /// The same correlations at other densities.
  Microstructure denser_by(double factor) const;

  int species() const { return length(radii_); }
  double radius(int s) const { return radii_[s]; }
  double density(int s) const { return densities_[s]; }
  const std::vector<PairCorrelation>& pairs() const { return pairs_; }
  const PairCorrelation& pair(int s, int t) const { return pairs_[pair_index(s, t)]; }

  double smallest_contact() const { return smallest_contact_; }
  double largest_contact() const { return largest_contact_; }
  /// The mean contact distance, weighted by the area that each species covers.
  double typical_contact() const;
  /// Where the last correlation ends, or 0 for the hole correction.
  double reach() const { return reach_; }
  /// Panels from the smallest contact to `to`, fine enough for H_l(kr) J_l(qr) if
  /// |k| + |q| ≤ frequency.
  PanelGrid grid(double to, double frequency) const;

  /// S(q) of all centres together, if those of each species count with a weight.
  RealVector structure_factor(const RealVector& q, const RealVector& weights) const;
  /// Σ √(𝔫ₛ𝔫ₜ) fₛ Sₛₜ(q) f̄ₜ for the amplitudes f, which are given as [q][species].
  RealVector scattered_power(const RealVector& q, const std::vector<ComplexVector>& f) const;
  /// Whether the structure factor S(q) = I + √𝔫 ĥ(q) √𝔫 is nowhere negative, as that of any real
  /// arrangement is. If not, long waves can gain energy.
  bool realisable() const { return realisable_; }
  /// Whether a table's S(q) is somewhere zero, within its errors, so that a wave may lose nothing.
  bool is_transparent() const { return is_transparent_; }

 private:
  /// √𝔫 ĥ √𝔫, as [q][pair].
  std::vector<RealVector> spectra(const RealVector& q) const;
  void judge_structure_factor();

  RealVector radii_, densities_;
  std::vector<PairCorrelation> pairs_;
  double smallest_contact_ = INFINITY, largest_contact_ = 0, reach_ = 0;
  bool realisable_ = true, is_transparent_ = false;
};

/// S(0) of a hard-disc fluid, from scaled-particle theory (Helfand, Frisch and Lebowitz, 1961).
inline double hard_disc_compressibility(double covered) {
  return std::pow(1 - covered, 3) / (1 + covered);
}

/// ∫ J₀(q r) over a disc.
double disc_transform(double radius, double q);

/// g(r) beyond contact from a table of S(q), for one species.
CorrelationTable correlation_from_structure_factor(const RealVector& q, const RealVector& factor,
                                                   double density, double contact);

}  // namespace meanwave
