// The effective waves of any model, with their likely errors.
//
// A pair model's root continues the paper's, as the loops are switched on. The automatic model's
// error is a share of the correction that it made, plus the paper's error in so far as it does not
// trust the loops. Another pair model has that error, plus its distance from the automatic one.
#pragma once

#include "meanwave/dispersion/wavenumbers.hpp"

namespace meanwave {

struct BulkModel {
  /// `paper` holds the roots to correct. `is_order_given` keeps the loops to their order, too.
  BulkModel(const Material& material, Model model, const Roots& paper, bool is_order_given);

  Material material;  ///< with the model's loops, if it has any
  Roots roots;
  ComplexVector errors;    ///< for each root, the likely errors of Re k* and of Im k*
  RealVector corrections;  ///< for each root, its relative distance from the paper's
  bool has_pair_resonance = false;
};

}  // namespace meanwave
