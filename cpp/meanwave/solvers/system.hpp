// A factored Foldy-Lax system. Every exact solve goes through this interface, whether its particles
// are round or shaped, free, within a wall or repeated along a slab.
//
// SystemSize::faster, in cost.hpp, chooses between the dense and the hierarchical solver, and
// `make_system` makes the one chosen. Nothing else asks which it is.
#pragma once

#include "meanwave/equations/equations.hpp"
#include "meanwave/equations/scene.hpp"
#include "meanwave/solvers/fidelity.hpp"

namespace meanwave {

/// What is wanted of one configuration. The borders need last only while it is factored.
struct Request {
  /// The right-hand sides B of the form: the modes about the origin up to this one, or `waves`.
  int modes = no_modes;
  const Border* waves = nullptr;
  bool keeps_solutions = false;  ///< whether A⁻¹ B is wanted too
  /// One more right-hand side, whose solution is wanted accurately enough for its field.
  const Border* incident = nullptr;
  int threads = 1;
  /// If positive, a solver may drop from single particles the orders that matter less than this.
  double order_tolerance = 0;
  /// Whether a solver that finds it has missed its tolerance solves again.
  bool verifies = true;
};

/// A workspace for one thread, which takes one configuration after another.
class System {
 public:
  virtual ~System() = default;

  virtual void factor(const Configuration& configuration, const Request& request) = 0;
  /// Names the configurations that come next, if only the diagonals of their forms will be read. A
  /// solver may then solve many at once. They must stay in place until the next such call.
  virtual void foresee(std::span<const Configuration>, const Request&) {}

  /// Bᵀ A⁻¹ B, from which equations/basis.hpp makes the T-matrix.
  virtual ComplexMatrix form() const = 0;
  /// Whether the factors also give the form's diagonal at this lower fidelity.
  virtual bool holds(const Fidelity& /*lower*/) const { return false; }
  /// The diagonal of the form, at the system's own order or at a lower one that it holds. Rising
  /// orders are cheapest. It lasts until the next call.
  virtual const ComplexVector& form_diagonal(int order) = 0;
  /// For each particle, a row for each channel. The columns are those of A⁻¹ B, if they were asked
  /// for, and then the solution for the incident wave.
  const std::vector<ComplexMatrix>& solutions() const { return solutions_; }

  /// An estimate of the solver's own error, over the form's largest entry. Rounding counts as 0.
  virtual double error() const { return 0; }
  /// Whether the factorisation fell back on pivoting.
  virtual bool pivoted() const { return false; }

 protected:
  std::vector<ComplexMatrix> solutions_;
};

std::unique_ptr<System> make_system(std::unique_ptr<Equations> equations, const Fidelity& fidelity,
                                    Pivoting pivoting = Pivoting::when_needed);
/// The scene must outlive the system.
std::unique_ptr<System> make_system(const HostScene& scene, const Fidelity& fidelity,
                                    Pivoting pivoting = Pivoting::when_needed);

}  // namespace meanwave
