// Equations whose particles have few orders, but answer a close neighbour as if they had many.
//
// A particle's high orders matter only towards a neighbour that nearly touches it. So each such
// pair is solved alone (contact_pair.hpp), and its form is taken from the low orders of the two.
// What is lost is that one particle's contacts share its high orders. Those terms have either sign,
// and mostly cancel.
#pragma once

#include "meanwave/equations/contact_pair.hpp"

namespace meanwave {

/// The lesser μ (orders.hpp) of each pair that is close enough to count as a contact.
RealVector contact_depths(const Configuration& configuration, const RealVector& radii);

class ContactEquations final : public Equations {
 public:
  /// `plain` are those of round particles, in open space or in a cell. `fine` is the same scene at
  /// the finest contact order, and must outlive this. Pairs whose high orders matter less than
  /// `tolerance` are left alone. Their orders are chosen as if μ were `depth_share` of its value.
  ContactEquations(std::unique_ptr<Equations> plain, const AnyScene& fine, double tolerance,
                   double depth_share = 1);
  /// Takes the pairs from a table, which must outlive this. Every particle then has its order.
  ContactEquations(std::unique_ptr<Equations> plain, const ContactTable& table);

  void load(const Configuration& configuration, const Orders& orders) override;
  Border modes(int modes) const override { return plain_->modes(modes); }
  void add_own(int particle, Eigen::Ref<ComplexMatrix> block) const override;
  void write(std::span<const Unknown> rows, std::span<const Unknown> columns,
             Eigen::Ref<ComplexMatrix> block, Precision precision) const override;
  double importance(Unknown unknown) const override { return plain_->importance(unknown); }
  RealMatrix couplings(std::span<const Unknown> unknowns, const Outside& outside,
                       Precision precision) const override;

  bool has_tuned_assembly() const override { return plain_->has_tuned_assembly(); }
  void assemble(SymmetricSystem<double>& system, int modes, int threads) override;
  void assemble(SymmetricSystem<float>& system, int modes, int threads) override;

  /// Adds the eliminated orders to solutions. Each grows as far as its own contacts go.
  void extend(std::vector<ComplexMatrix>& solutions) const;

 private:
  struct Contact {
    std::array<int, 2> particles;
    Point shift;  ///< of the second particle's image, in a cell
    ContactPair pair;
    ComplexMatrix coupling;  ///< from the second particle's unknowns to the first's
  };
  void find_contacts();
  void solve_contacts(int threads);
  void keep(Contact& contact, const ComplexMatrix& form);
  template <class Real>
  void add_contacts(SymmetricSystem<Real>& system) const;
  /// Calls visit(row, column, entry) for what contacts add between two lists. If there is a shift,
  /// only that image of the columns counts.
  void for_each_entry(std::span<const Unknown> rows, std::span<const Unknown> columns,
                      std::optional<Point> shift, const auto& visit) const;

  std::unique_ptr<Equations> plain_;
  const AnyScene* fine_ = nullptr;
  const ContactTable* table_ = nullptr;
  double tolerance_ = 0, depth_share_ = 1;
  std::vector<Contact> contacts_;
  std::vector<std::vector<int>> contacts_of_;  ///< for each particle
  std::vector<ComplexMatrix> own_;             ///< what they add to its block, or empty
};

}  // namespace meanwave
