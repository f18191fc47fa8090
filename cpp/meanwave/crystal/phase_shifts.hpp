// The phase shifts δ of one lossless particle, followed from long waves so that no turn is lost.
//
// Each resonance adds π to δ, but T = i e^{iδ} sin δ shows δ only up to π. So a narrow resonance
// can lie unseen between two frequencies. For layers, the Jost function changes sign there instead.
// For any other particle, the resonance's pole shows in the high differences of T, from far beyond
// its width. Frequencies are added until the Jost function has one zero at most in a segment, or T
// is smooth there.
#pragma once

#include "meanwave/crystal/crystal.hpp"

namespace meanwave {

class PhaseShifts {
 public:
  /// The crystal must outlive this. It is first looked at near `omega`.
  PhaseShifts(const Crystal& crystal, int kind, double omega);

  /// No resonance lies below it.
  double lowest() const { return reached_.front().omega; }
  /// Follows the shifts up to this frequency. Returns false if resonances pile up without end
  /// below it, as they do at a plasmon or at a pole of a material. Throws if there is loss.
  bool reach(double omega);

  // These need a frequency that has been reached.

  /// For each order, the sum of δ over one family, or one sum over all channels if the particle is
  /// not round. They are right to half a radian. Orders beyond the end have none to speak of.
  /// `jost` is what the particle's Response gives there.
  RealVector at(double omega, const WideVector& jost) const;
  /// The highest order with a resonance below this frequency, or 0.
  int resonant_order(double omega) const;

 private:
  struct Node {
    double omega;
    double ka;           ///< the largest, in the host or in the particle
    ComplexVector logs;  ///< of the Jost function, or else −iδ up to π; one for each order
    std::optional<Complex> probe = {};  ///< a sum over T, if there is no Jost function
  };
  struct Reached {
    double omega;
    ComplexVector logs;
    RealVector shifts;
  };
  static constexpr int nodes_per_segment = 9;
  using Segment = std::array<Node, nodes_per_segment>;

  int place_below(double omega) const;
  Node read(double omega);
  bool is_resolved(const Segment& segment) const;
  /// Returns false as soon as more orders are needed, or too many frequencies.
  bool follow(const Segment& segment);
  bool append(const Node& node);

  const Crystal& crystal_;
  int kind_, top_ = 4;
  int readings_ = 0;
  bool has_piled_up_ = false;
  Node last_;
  std::vector<Reached> reached_;
};

}  // namespace meanwave
