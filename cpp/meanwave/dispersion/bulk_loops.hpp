// What recurrent scattering, the loops of particle_pair.hpp, adds to the dispersion equation.
//
// The mean over the partner's direction leaves Λ's entries with n = m, and gives X the factor
// J_{m−n}(k*ρ) of the plane wave:
//
//   ΔMₙₘ = −2π𝔫 ∫ w(ρ) [ Xₙₘ J_{m−n}(k*ρ) + δₙₘ Λₙₙ ] ρ dρ,
//
// where w is g times the screening. Without loss the integrand oscillates and hardly decays, so it
// is tapered off over some wavelengths.
#pragma once

#include "meanwave/dispersion/model.hpp"
#include "meanwave/dispersion/particle_pair.hpp"

namespace meanwave {

class BulkLoops {
 public:
  /// The particles have the orders up to `highest` where they nearly touch, and at least those up
  /// to `least` elsewhere.
  BulkLoops(const Material& material, const LoopMedium& medium, int least, int highest);

  /// Whether Λ has a pole close to the distances that occur.
  bool resonant() const { return resonant_; }
  /// The longest distance that they are followed to.
  double reach() const { return reach_; }

  /// The same, but each particle's loops with smaller ones are less screened: by the share
  /// ((a₁ − a₂)/(a₁ + a₂))² of the way to no screening.
  BulkLoops less_screened() const;

  /// A matrix over all species, in the balance of the dispersion equation.
  class Terms {
   public:
    Terms(int species, int types, int order);
    /// From the unknown `j` of order m of species t, to the unknown `i` of order n of species s.
    /// `sign` is 1 for an even wave, and −1 for an odd one.
    Complex operator()(int s, int n, int i, int t, int m, int j, double sign) const;
    /// In a fluid, from the order m to the order n, which may be negative.
    Complex between_waves(int s, int n, int t, int m) const;
    TurningParts parts;

   private:
    int types_, order_;
  };
  /// The first term of ΔM at this k*, and the second.
  Terms exchange(Complex wavenumber) const;
  const Terms& local() const { return local_; }
  /// Both together, times `weight`.
  Terms whole(Complex wavenumber, double weight) const;

 private:
  /// X times its weight in the integral, for the species s ≥ t.
  struct Node {
    int s, t;
    double distance;
    TurningParts exchange;
  };
  void add_local(Terms& sum, int s, double weight, const TurningParts& loops) const;

  int species_, types_, order_;
  bool resonant_ = false;
  double reach_ = 0;
  std::vector<Node> nodes_;
  Terms local_;
  Terms screened_off_;  ///< what `less_screened` adds to `local_`
};

}  // namespace meanwave
