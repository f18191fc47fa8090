// A cylinder's mean T-matrix. It is diagonal in the modes, and its values are those of
// diagonal.hpp.
#pragma once

#include "meanwave/planning/planner.hpp"

namespace meanwave {

class MeanTMatrix final : public PlannedQuantity {
 public:
  MeanTMatrix(Ensemble ensemble, int modes) : ensemble_(std::move(ensemble)), modes_(modes) {}

  std::vector<Ensemble> ensembles(const Level&) const override { return {ensemble_}; }
  std::unique_ptr<Measurement> measurement(const Ensemble& ensemble, const Run& run,
                                           const Level& level) const override;
  ControlVariate control(const Run& run) const override;

  Traits traits() const override;
  const Ensemble& costliest() const override { return ensemble_; }
  SystemSize size(const Fidelity& fidelity, const Configuration* example) const override {
    return ensemble_.system_size(fidelity, modes_, example);
  }
  OrderReader order_reader() const override;
  Strata strata(const Goal& goal) const override;
  bool suits_contacts() const override;
  bool suits_single_precision() const override;
  int standing_modes(int order) const override;
  std::optional<Control> control_features(int order) const override;
  std::optional<Resonances> resonances(int order, const RealVector& tolerances) const override;

 private:
  /// Whether each mode has one value. The control variate and the resonances are derived for that.
  bool is_scalar() const;
  /// Whether the values are the diagonal of the form, which the factors hold at every lower order.
  bool nests_orders() const { return is_scalar() && ensemble_.nests_orders(); }

  Ensemble ensemble_;
  int modes_;
};

}  // namespace meanwave
