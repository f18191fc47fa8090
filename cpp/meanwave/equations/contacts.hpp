// Equations whose particles have few orders, but answer a close neighbour as if they had many.
//
// A particle's high orders h matter only towards a neighbour that nearly touches it. So each such
// pair is solved alone, and its high orders are eliminated. That leaves
//
//   −A_lh A_hh⁻¹ A_hl
//
// on the low orders l of the two, as the lubrication correction of Stokesian dynamics does
// (Durlofsky, Brady and Bossis, 1987). What is lost is that one particle's contacts share its high
// orders. Those terms have either sign, and mostly cancel.
#pragma once

#include "meanwave/equations/host_scene.hpp"

namespace meanwave {

/// The lesser μ (orders.hpp) of each pair that is close enough to count as a contact.
RealVector contact_depths(const Configuration& configuration, const RealVector& radii);

class ContactEquations final : public Equations {
 public:
  /// `plain` are those of round particles that do not repeat. `fine` is the same scene at the order
  /// `finest_order`, and must outlive this. Pairs whose high orders matter less than `tolerance`
  /// are left alone.
  ContactEquations(std::unique_ptr<Equations> plain, const HostScene& fine, double tolerance);

  /// The highest order that a pair may get, if its particles have this one and no μ is less.
  static int finest_order(int order, double depth);

  void load(const Configuration& configuration, const Orders& orders) override;
  Border modes(int modes) const override { return plain_->modes(modes); }
  void add_own(int particle, Eigen::Ref<ComplexMatrix> block) const override;
  void write(std::span<const Unknown> rows, std::span<const Unknown> columns,
             Eigen::Ref<ComplexMatrix> block, Precision precision) const override;
  RealMatrix couplings(std::span<const Unknown> unknowns, const Outside& outside,
                       Precision precision) const override;

  /// Adds the eliminated orders to solutions. Each then has the channels of the fine scene.
  void extend(std::vector<ComplexMatrix>& solutions) const;

 private:
  struct Contact {
    std::array<int, 2> particles, orders;
    ComplexMatrix coupling;  ///< from the second particle's unknowns to the first's
  };
  class PairSolver;
  void find_contacts();
  /// Calls visit(row, column, entry) for what contacts add between two lists.
  void for_each_entry(std::span<const Unknown> rows, std::span<const Unknown> columns,
                      const auto& visit) const;

  std::unique_ptr<Equations> plain_;
  const HostScene& fine_;
  double tolerance_;
  std::vector<Contact> contacts_;
  std::vector<std::vector<int>> contacts_of_;  ///< for each particle
  std::vector<ComplexMatrix> own_;             ///< what they add to its block, or empty
};

}  // namespace meanwave
