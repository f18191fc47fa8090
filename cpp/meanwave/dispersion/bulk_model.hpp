// The effective waves of any model, with their likely errors.
//
// The automatic model's root is the one nearest to the quasi-crystalline root, as blended_root.hpp
// finds it. Its error is a share of the correction that it made, plus the quasi-crystalline error
// in so far as its loops have faded or cannot mend it. Another pair model's root is followed as the
// weight of the loops rises from 0 to 1. It has that error, plus its distance from the automatic
// model.
//
// A large particle among small ones stands in their effective medium, so the screening, which was
// fitted to equal particles, takes too much from its loops. The change of k* without that screening
// measures this error.
#pragma once

#include "meanwave/dispersion/wavenumbers.hpp"

namespace meanwave {

struct BulkModel {
  /// `start` holds the quasi-crystalline roots. `is_order_given` cuts the loops at their order too.
  BulkModel(const Material& material, Model model, const Roots& start, bool is_order_given);
  BulkModel() = default;

  /// The automatic model's roots, from `paper` and `unbounded`.
  std::vector<Root> bounded_roots() const;

  Material material;  ///< with any loops of the model, unless the roots were interpolated
  Roots roots;
  /// The quasi-crystalline roots, and the model's before any bound is put on their loss.
  std::vector<Root> paper, unbounded;
  ComplexVector errors;    ///< for each root, the likely errors of Re k* and of Im k*
  RealVector corrections;  ///< for each root, its relative distance from that in `paper`
  bool has_pair_resonance = false;
};

}  // namespace meanwave
