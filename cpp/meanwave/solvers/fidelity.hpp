// The order, the precision and the solver with which one configuration is solved.
#pragma once

#include <compare>

namespace meanwave {

/// How closely a configuration is solved, and so by which solver.
struct Fidelity {
  /// In place of an order: nothing is solved, and a sampler's control variate stands in.
  static constexpr int control = -1;

  int order = control;            ///< the highest multipole of any particle
  bool single_precision = false;  ///< for the dense solver with round particles
  double tolerance =
      0;  ///< of the hierarchical solver, over the largest entry; 0 for the dense one
  bool has_contacts = false;  ///< whether close pairs are solved apart: see equations/contacts.hpp
  /// If positive, single precision solves for standing waves with these modes: see
  /// standing_waves.hpp.
  int standing_modes = 0;

  bool has_standing_waves() const { return standing_modes > 0; }
  Fidelity at_order(int other) const {
    Fidelity changed = *this;
    changed.order = other;
    return changed;
  }
  bool is_hierarchical() const { return tolerance > 0; }
  /// Whether one factorisation can give both, if the particles are round.
  bool holds(const Fidelity& lower) const {
    return !is_hierarchical() && !lower.is_hierarchical() && !has_contacts && !lower.has_contacts &&
           single_precision == lower.single_precision && standing_modes == lower.standing_modes &&
           lower.order <= order;
  }
  bool holds_lower_orders() const { return holds({0}); }
  /// Whether the solver may give each particle only the orders that its neighbours call for.
  bool drops_orders() const { return is_hierarchical() && !has_contacts; }
  bool is_finer_than(const Fidelity& other) const {
    return order > other.order || (order == other.order && tolerance < other.tolerance);
  }
  auto operator<=>(const Fidelity&) const = default;
};

}  // namespace meanwave
