// A quantity whose order, solver and levels are chosen for it, from a pilot and the cost model.
//
// The top level gets the lowest order whose truncation error is well under the standard error
// (top_level.hpp). With a tolerance, coarser levels are put below it (sampling/run.hpp). If level l
// has the variance Vₗ and the cost Cₗ per sample, the run costs (Σ √(Vₗ Cₗ))²/tolerance², and the
// levels are those for which that is least.
#pragma once

#include "meanwave/planning/control.hpp"
#include "meanwave/planning/resonances.hpp"
#include "meanwave/sampling/quantity.hpp"

namespace meanwave {

/// A variance from fewer samples would make the error bars too narrow too often.
inline constexpr int base_samples = 64, difference_samples = 24;
/// A run with contacts has at least this order.
inline constexpr int least_sampled_contact_order = 4;

/// Reads the values at a lower order from the factors that a measurement has just left.
using OrderReader = std::function<void(System&, int order, Eigen::VectorXcd& values)>;

class PlannedQuantity : public Quantity {
 public:
  /// The size beside which a value's error is small or large: its own, the largest value's, or 1.
  enum class Scale { own, largest, one };

  struct Traits {
    int values;  ///< in one sample
    int judged;  ///< how many of the first values settle the order and the levels
    Scale scale = Scale::largest;
    bool is_centred = false;  ///< whether the run keeps the pilot's judged means, as its `centres`
    /// Whether high orders are cheap to try, because their factors hold the lower ones or because
    /// only close pairs get them. See search_rules.hpp.
    bool starts_high = false;
    bool keeps_plain_samples = false;  ///< whether a plain run keeps each one, beside their moments
  };

  Run plan(const Goal& goal, int threads) const final;
  /// If the goal needs a higher fidelity, a level is added on top.
  Run tighten(Run run, const Goal& goal, int threads) const final;
  void require_room(const Run& run) const final;

  virtual Traits traits() const = 0;
  /// Of the ensembles, the one with the most particles.
  virtual const Ensemble& costliest() const = 0;
  /// What the cost of a solve rests on. `example` may be null: see Ensemble::system_size.
  virtual SystemSize size(const Fidelity& fidelity, const Configuration* example) const = 0;

  // The rest are options, which make a run quicker or safer.

  virtual OrderReader order_reader() const { return {}; }
  virtual Strata strata(const Goal&) const { return {}; }
  /// Whether solving the contacts of close pairs separately is the quicker way. It needs
  /// `starts_high`.
  virtual bool suits_contacts() const { return false; }
  /// Whether coarse levels may be solved in single precision, and so in vector lanes.
  virtual bool suits_single_precision() const { return false; }
  /// The Fidelity::standing_modes of coarse levels up to this order, or 0 if they cannot have any.
  virtual int standing_modes(int /*order*/) const { return 0; }
  /// The features from which the control variate is mixed, for each value.
  virtual std::optional<Control> control_features(int /*order*/) const { return {}; }
  virtual std::optional<Resonances> resonances(int /*order*/,
                                               const RealVector& /*tolerances*/) const {
    return {};
  }
};

}  // namespace meanwave
