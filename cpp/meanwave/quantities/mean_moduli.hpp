// The long-wave moduli of a random material, as the mean over random cells.
//
// Each cell's tensor is averaged over rotations about z, which lowers its variance. The values are
// over the host's shear modulus: k, m, k + m, l, n and p, as Phase names them. In a fluid the one
// value is the inverse of the density, over the host's.
//
// The first level has large cells at a low order. The second adds what a higher order changes,
// which small cells show as well as large ones.
//
// A cell of J particles has a bias. It falls as 1/J, but with a sign that depends on how J discs
// fit a square, so two sizes cannot remove it. It is bounded instead, by a multiple of σ/√J, where
// σ is the scatter among the cells. J is chosen to make that small, and the errors include it.
#pragma once

#include "meanwave/sampling/quantity.hpp"
#include "meanwave/statics/static_solver.hpp"

namespace meanwave {

/// A plain run has cells of so many particles.
inline constexpr double usual_cell_count = 128;

class MeanModuli final : public Quantity {
 public:
  /// `bulk` packs the material, in any specimen. `count` fixes the size of the cells.
  MeanModuli(Composite composite, Packing bulk, std::uint64_t seed, std::optional<double> count);

  Run plan(const Goal& goal, int threads) const override;
  /// The scatter gets what the bias leaves of the tolerance.
  bool next_round(Run& run, const Goal& goal) override;
  void require_room(const Run& run) const override;
  std::vector<Ensemble> ensembles(const Level& level) const override;
  std::unique_ptr<Measurement> measurement(const Ensemble& ensemble, const Run& run,
                                           const Level& level) const override;

 private:
  Ensemble cells_of(double count) const;
  StaticSize size_of(Statics problem, double count) const;
  Level level_for(int order, double count, double accuracy, Long target) const;
  /// A row for each value and a column for each of `count` small cells.
  ComplexMatrix pilot_at(int order, int count, double accuracy, int threads) const;

  Composite composite_;
  Packing bulk_;
  std::uint64_t seed_;
  std::optional<double> count_;
  double small_count_;
};

/// The likely bias of each value, from the size of the cells and from the order.
RealVector bias_errors(const Run& run);

}  // namespace meanwave
