// The waves of all the images of a source, each with its Bloch phase:
//
//   Σ_R e^{iq·R} ĥ_|l|(|r − R|) e^{ilθ},
//
// over a lattice or over one row along y, in any host. ewald_split.hpp defines ĥ and splits it. The
// near parts are summed over the images. Poisson's formula turns the smooth parts into plane waves,
// which factor between source and target, so that all pairs of particles take one matrix product.
//
// In a lattice those have K = q + G. A term is infinite where K² = k², on a free wave. The poles of
// nearby free waves are left out of the sums and listed, for the caller to treat as unknowns.
//
// In a row, K_y = β + 2πm/P, and there is an integral over K_x. The trapezoidal rule with the step
// 2π/W gives it exactly for rows that repeat W apart. The other rows send only the plane waves with
// K_x = ±α, as a geometric series, which is subtracted. They are infinite at Wood's anomalies,
// where α = 0. Those near one are listed as free waves too.
#pragma once

#include "meanwave/equations/ewald_split.hpp"

namespace meanwave {

/// A free wave whose pole is left out. It would add to the couplings `strength`/`detuning`
/// times the wave at the target, times the reversed wave at the source, over i.
struct FreeWave : PlaneWave {
  Complex strength;
  Complex detuning;  ///< in a lattice, K²/k² − 1
};

/// Threads may share it.
class LatticeSums {
 public:
  /// `between` serves solving and expanding, and `combined` serves reading. A row lists its free
  /// waves only for solving, and a lattice always.
  enum class Use { solving, expanding, reading };
  struct Needs {
    Wavevector bloch;  ///< q. A row takes only its part along y.
    double radius;     ///< L
    int top;
    double tolerance;
    Use use;
  };
  /// The configuration must repeat, and outlive this.
  LatticeSums(const Medium& host, const Configuration& configuration, const Needs& needs);

  int slots() const { return split_.slots(); }
  int slot(int ladder, int l) const { return split_.slot(ladder, l); }
  /// In a lattice, whether a free wave with this K² − k² is in `free_waves`.
  bool removes_pole(Complex detuning, Complex k) const;
  const std::vector<FreeWave>& free_waves() const { return free_waves_; }

  struct Range {
    int first, count;
  };
  /// A column for each target particle, which holds all the slots of each source in turn. A
  /// particle's sum with itself holds only its images.
  ComplexMatrix between(Range targets, Range sources) const;
  /// The sum over all particles and slots at each point, as (weighting, point). `weights` has a row
  /// for each weighting, and a column for each slot of each particle.
  ComplexMatrix combined(std::span<const Point> points, const ComplexMatrix& weights,
                         int threads) const;

 private:
  /// Σ values(slot, term) · exp(iK·(target − source) + 2·exponent)
  struct Spectrum {
    struct Term {
      Wavevector along;
      Complex exponent = 0;  ///< which each of the two factors gets, so that neither overflows
    };
    std::vector<Term> terms;
    ComplexVector values;

    Complex* add(const Term& term, int slots);
    Complex factor(int term, Point offset) const;
  };

  EwaldSplit cheapest_split(const Needs& needs) const;
  void add_lattice_waves();
  void add_row_waves(bool removes_grazing_poles);
  /// The Floquet waves that a row sends towards +x or −x, for targets beyond `margin_`.
  Spectrum leaving(double way) const;
  void add_images(Point offset, Complex* values) const;
  /// For each weighting, the amplitude of each term.
  ComplexMatrix amplitudes(const Spectrum& spectrum, const ComplexMatrix& weights) const;

  Medium host_;
  const Configuration& configuration_;
  Wavevector bloch_;
  double radius_, nepers_;
  Point centre_;
  double half_width_ = 0;  ///< of the centres, along x
  double margin_ = 0;      ///< how far beyond that a row's split is read
  EwaldSplit split_;
  Spectrum smooth_;
  std::vector<FreeWave> free_waves_;
  ComplexMatrix at_targets_, at_sources_;  ///< the terms' factors, as (term, particle)
};

}  // namespace meanwave
