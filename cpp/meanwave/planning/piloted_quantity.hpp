// A quantity whose order, solver and levels are chosen from a few pilot samples of it alone. With a
// tolerance, most samples may be solved at a low order, and a few at the full one correct their
// mean.
#pragma once

#include "meanwave/sampling/quantity.hpp"

namespace meanwave {

class PilotedQuantity : public Quantity {
 public:
  Run plan(const Goal& goal, int threads) const final;
  Run tighten(Run run, const Goal& goal, int threads) const final;
  void require_room(const Run& run) const final {
    size_at(run.order()).require_room(run.levels.back());
  }

 protected:
  struct Values {
    int count;
    int judged;                  ///< how many of the first ones settle the order and the levels
    bool are_fractions = false;  ///< whether 1 is their natural size, in place of the largest mean
    bool are_centred = false;  ///< whether the run keeps the pilot's judged means, as `control_mix`
  };
  explicit PilotedQuantity(Values values) : values_(values) {}

  virtual const Ensemble& costliest() const = 0;
  virtual SystemSize size_at(int order) const = 0;

 private:
  class Planner;
  Values values_;
};

}  // namespace meanwave
