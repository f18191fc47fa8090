// The diagonal T₀₀ … T_MM of one configuration in a cylinder, with the wall if there is one.
#pragma once

#include "meanwave/sampling/quantity.hpp"

namespace meanwave {

class Diagonal final : public Measurement {
 public:
  Diagonal(const Ensemble& ensemble, const Fidelity& fidelity, int modes);

  const Scene& scene() const override { return scene_; }
  void measure(const Configuration& configuration, System& system,
               Eigen::VectorXcd& values) const override;
  void foresee(std::span<const Configuration> configurations, System& system) const override {
    if (!wall_) system.foresee(configurations, request_);
  }
  bool reread(System& finer, Eigen::VectorXcd& values) const override;

 private:
  Fidelity fidelity_;
  int modes_;
  Request request_;
  Scene scene_;
  std::optional<Wall> wall_;
};

/// Whether one factorisation gives the diagonal at both fidelities.
inline bool shares_factors(const Ensemble& ensemble, const Fidelity& upper, const Fidelity& lower) {
  return upper.holds(lower) && ensemble.nests_orders();
}

}  // namespace meanwave
