// The entries of one configuration's T-matrix that keep the mode, with the wall if there is one.
//
// Each of the modes 0 … M has a block between wave types, which is averaged with its mirror image.
// Reciprocity then makes T_SP = −T_PS, so the values are the block's upper triangle: T in a fluid,
// and T_PP, T_PS and T_SS in a solid.
#pragma once

#include "meanwave/sampling/quantity.hpp"

namespace meanwave {

inline int values_per_mode(const Medium& host) {
  return host.wave_types() * (host.wave_types() + 1) / 2;
}

class Diagonal final : public Measurement {
 public:
  Diagonal(const Ensemble& ensemble, const Fidelity& fidelity, int modes);

  const Scene& scene() const override { return scene_; }
  void measure(const Configuration& configuration, System& system,
               Eigen::VectorXcd& values) const override;
  void foresee(std::span<const Configuration> configurations, System& system) const override {
    if (reads_form_diagonal()) system.foresee(configurations, request_);
  }
  bool reread(System& finer, Eigen::VectorXcd& values) const override;

 private:
  /// Whether the form's diagonal holds all the values. It is far cheaper than the whole form.
  bool reads_form_diagonal() const { return !wall_ && values_per_mode(scene_.host) == 1; }
  void read_blocks(const ComplexMatrix& form, Eigen::VectorXcd& values) const;

  Fidelity fidelity_;
  int modes_;
  Request request_;
  Scene scene_;
  std::optional<Wall> wall_;
};

}  // namespace meanwave
