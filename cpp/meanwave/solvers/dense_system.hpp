// The dense solver: L D Lᵀ of the whole matrix, with every particle at one order.
//
// Unknowns go by channel, and within a channel by particle. If the particles are round, the system
// at a lower order is then a leading block, and one factorisation holds every lower order too.
#pragma once

#include "meanwave/solvers/lane_batch.hpp"
#include "meanwave/solvers/system.hpp"

namespace meanwave {

template <class Real>
class DenseSystem final : public System {
 public:
  DenseSystem(std::unique_ptr<Equations> equations, const Fidelity& fidelity, Pivoting pivoting)
      : System(std::move(equations), fidelity), matrix_(pivoting) {}

  void factor(const Configuration& configuration, const Request& request) override;
  void foresee(std::span<const Configuration> configurations, const Request& request) override {
    batch_.solve(configurations, request.modes);
  }
  ComplexMatrix form() const override { return matrix_.border_form(); }
  bool holds(const Fidelity& lower) const override {
    return equations_->setting().is_round && fidelity_.holds(lower);
  }
  const ComplexVector& form_diagonal(int order) override;
  double bytes() const override { return matrix_.bytes(); }
  bool pivoted() const override { return matrix_.pivoted(); }

 private:
  int index_of(Unknown unknown) const { return unknown.channel * count_ + unknown.particle; }
  void assemble_by_blocks(const Border& border, int threads);
  bool has_factors() const override { return !batch_.has_selection(); }
  void substitute(std::vector<ComplexMatrix>& sides, int threads) const override;

  SymmetricSystem<Real> matrix_;
  LaneBatch batch_{equations_->plain_scene(), fidelity_};
  int count_ = 0, width_ = 0;  ///< the particles, and the unknowns of each
};

}  // namespace meanwave
