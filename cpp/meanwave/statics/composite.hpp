// A host with its kinds of inclusion, and the problems of statics that give its moduli.
#pragma once

#include <span>

#include "meanwave/statics/inclusion.hpp"

namespace meanwave {

enum class Statics {
  flow,       ///< the pressure in a fluid host
  antiplane,  ///< the displacement along z in a solid host
  plane,      ///< the displacement across z, under strains across and along z
};

constexpr int wave_types_of(Statics problem) { return problem == Statics::plane ? 2 : 1; }

struct Composite {
  Phase host;
  std::vector<Inclusion> inclusions;

  RealVector radii() const;
  /// Those that make up its moduli.
  std::span<const Statics> problems() const;
  /// Whether an inclusion acts much as a void or a rigid rod does in one of those. The field
  /// between two that nearly touch then converges slowly.
  bool is_extreme(Statics problem) const;
};

}  // namespace meanwave
