// The diagonals of the forms of many small configurations of round particles, in single precision.
// They are sorted by their number of particles, and solved a vector's width at a time by the kernel
// of simd/lane_kernel.hpp. Which of them share a vector changes only the rounding.
#pragma once

#include <span>

#include "meanwave/equations/scalar_kernel.hpp"
#include "meanwave/equations/scene.hpp"
#include "meanwave/solvers/fidelity.hpp"

namespace meanwave {

/// With more unknowns, the matrices of all lanes leave the second-level cache, and one system fills
/// the vectors anyway.
inline bool fits_in_a_lane(double unknowns, const Fidelity& fidelity) {
  return unknowns > 0 && unknowns <= (fidelity.has_standing_waves() ? 224 : 160);
}

/// A workspace for one thread.
class LaneBatch {
 public:
  /// Without a scene, or in double precision, it solves nothing. The scene must outlive the batch.
  LaneBatch(const Scene* scene, const Fidelity& fidelity)
      : scene_(fidelity.single_precision ? scene : nullptr),
        fidelity_(fidelity),
        order_(fidelity.order) {}

  /// The configurations must stay as they are while `select` is used.
  void solve(std::span<const Configuration> configurations, int modes);
  /// Whether this very object was solved for these modes, which one that is too large or needs
  /// pivoting is not. If so, it is the one that `diagonal` reads.
  bool select(const Configuration& configuration, int modes);
  void deselect() { selected_ = nullptr; }
  bool has_selection() const { return selected_; }
  /// Of the form at this order. It lasts until the next call.
  const ComplexVector& diagonal(int order);

 private:
  simd::LaneSystems describe(std::span<const int> members, int lanes);
  void solve_together(std::span<const int> members);
  int values_each() const { return (order_ + 1) * (2 * modes_ + 1); }

  const Scene* scene_;
  Fidelity fidelity_;
  int order_, modes_ = 0;
  std::span<const Configuration> configurations_;
  std::vector<bool> is_solved_;
  ComplexVector diagonals_, diagonal_;
  const Complex* selected_ = nullptr;
  std::vector<float> arrays_;
  AlignedBuffer scratch_;
};

}  // namespace meanwave
