// Two particles that nearly touch, with their high orders h eliminated. That leaves
//
//   −A_lh A_hh⁻¹ A_hl
//
// on their low orders l, as the lubrication correction of Stokesian dynamics does (Durlofsky, Brady
// and Bossis, 1987). Here A_lh A_hh⁻¹ A_hl is called the pair's form.
#pragma once

#include "meanwave/equations/scene.hpp"

namespace meanwave {

struct ContactPair {
  std::array<int, 2> kinds;
  Point offset;                  ///< of the second particle from the first
  std::array<int, 2> low, high;  ///< the orders that each keeps, and those that it is solved to
};

/// The order to which a pair is solved, if it keeps this one and its μ (orders.hpp) is `depth`.
int finest_contact_order(int order, double depth);

/// A workspace for one thread.
class PairSolver {
 public:
  /// The scene must hold the high orders, and outlive this.
  explicit PairSolver(const AnyScene& fine) : equations_(fine.equations()) {}

  void factor(const ContactPair& pair);
  ComplexMatrix form() const { return system_.border_form(); }
  /// The high orders of each particle, from the low ones of both, with a column for each side.
  std::array<ComplexMatrix, 2> high_orders(const ComplexMatrix& first,
                                           const ComplexMatrix& second) const;

 private:
  void assemble();

  std::unique_ptr<Equations> equations_;
  Configuration pair_;
  int low_[2] = {}, high_[2] = {};  ///< how many unknowns each particle has of each sort
  ComplexMatrix coupling_, own_;
  SymmetricSystem<double> system_;
};

/// The forms of a few kinds of particle, all at one order. They differ only in the gap
/// and the direction, so they are interpolated and turned. Threads may share it.
class ContactTable {
 public:
  /// The scene must have the order finest_contact_order(order, 0).
  ContactTable(const Scene& fine, int order);

  /// The gap must not exceed the smaller radius.
  ComplexMatrix form(const ContactPair& pair) const;

 private:
  int wave_types_, order_;
  RealVector radii_;
  std::vector<ComplexMatrix> forms_;  ///< along x, as [first kind][second kind][node]
};

}  // namespace meanwave
