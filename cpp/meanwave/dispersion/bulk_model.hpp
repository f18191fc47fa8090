// The effective waves of any model, with their likely errors.
//
// A pair model's root is followed from the quasi-crystalline one, as the weight of the loops rises
// from 0 to 1. The automatic model's error is a share of the correction that it made, plus the
// quasi-crystalline error in so far as its loops have faded. Another pair model has that error,
// plus its distance from the automatic model.
#pragma once

#include "meanwave/dispersion/wavenumbers.hpp"

namespace meanwave {

struct BulkModel {
  /// `paper` holds the quasi-crystalline roots. `is_order_given` cuts the loops at their order too.
  BulkModel(const Material& material, Model model, const Roots& paper, bool is_order_given);

  Material material;  ///< with the model's loops, if it has any
  Roots roots;
  ComplexVector errors;    ///< for each root, the likely errors of Re k* and of Im k*
  RealVector corrections;  ///< for each root, its relative distance from that in `paper`
  bool has_pair_resonance = false;
};

}  // namespace meanwave
