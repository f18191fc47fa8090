// A factored Foldy-Lax system. Every exact solve goes through this interface, whether its particles
// are round or shaped, free, within a wall or repeated along a slab.
//
// SystemSize::faster, in cost.hpp, chooses between the dense and the hierarchical solver, and
// `make_system` makes the one chosen. Equations that are not symmetric get the general one. Other
// code only asks its Fidelity what it holds.
#pragma once

#include "meanwave/equations/equations.hpp"
#include "meanwave/equations/scene.hpp"
#include "meanwave/solvers/fidelity.hpp"

namespace meanwave {

/// What is wanted of one configuration. The borders need last only while it is factored.
struct Request {
  /// The right-hand sides B of the form: the modes about the origin up to this one.
  int modes = no_modes;
  /// If set, B is this instead. It may be empty, if the modes will only be passed to `solve`.
  const Border* sides = nullptr;
  /// Whether `solve` will be called. The hierarchical solver must then keep its factors.
  bool keeps_factors = false;
  /// A source whose field is wanted. The factors are kept, and are accurate enough for that field.
  const Border* incident = nullptr;
  int threads = 1;
  /// If positive, a solver may drop from single particles the orders that matter less than this.
  double order_tolerance = 0;
  /// Whether the tolerance must hold even where waves are trapped or add in phase. The solver then
  /// works more tightly there, and solves again if it finds that it has missed.
  bool verifies = true;
};

/// A workspace for one thread, which takes one configuration after another.
class System {
 public:
  System(std::unique_ptr<Equations> equations, const Fidelity& fidelity)
      : equations_(std::move(equations)), fidelity_(fidelity) {}
  virtual ~System() = default;

  const Equations& equations() const { return *equations_; }

  /// The configuration must last as long as its factors are used.
  virtual void factor(const Configuration& configuration, const Request& request) = 0;
  /// A⁻¹ B for any right-hand sides: for each particle, a row for each channel and a column for
  /// each side. The request must have kept the factors. Threads may call it at once.
  std::vector<ComplexMatrix> solve(const Border& sides, int threads = 1) const;
  /// Lets the solver batch the configurations that come next, when only the diagonals of their
  /// forms are needed. They must stay in place until the next such call.
  virtual void foresee(std::span<const Configuration>, const Request&) {}

  /// Bᵀ A⁻¹ B, from which equations/basis.hpp makes the T-matrix.
  virtual ComplexMatrix form() const = 0;
  /// Whether the factors also give the form's diagonal at this lower fidelity.
  virtual bool holds(const Fidelity& /*lower*/) const { return false; }
  /// The diagonal of the form, at the system's own order or at a lower one that it holds. Rising
  /// orders are cheapest. It lasts until the next call.
  virtual const ComplexVector& form_diagonal(int order) = 0;
  /// An estimate of the solver's own error, over the form's largest entry. Rounding counts as 0.
  virtual double error() const { return 0; }
  /// About how much memory the factors hold.
  virtual double bytes() const = 0;
  /// Whether the factorisation fell back on pivoting.
  virtual bool pivoted() const { return false; }

 protected:
  std::unique_ptr<Equations> equations_;
  Fidelity fidelity_;

 private:
  virtual bool has_factors() const = 0;
  /// Replaces right-hand sides by their solutions. Each particle has a row for each side and a
  /// column for each of its unknowns.
  virtual void substitute(std::vector<ComplexMatrix>& sides, int threads) const = 0;
};

std::unique_ptr<System> make_system(std::unique_ptr<Equations> equations, const Fidelity& fidelity,
                                    Pivoting pivoting = Pivoting::when_needed);
/// The scene must outlive the system.
std::unique_ptr<System> make_system(const AnyScene& scene, const Fidelity& fidelity,
                                    Pivoting pivoting = Pivoting::when_needed);

}  // namespace meanwave
