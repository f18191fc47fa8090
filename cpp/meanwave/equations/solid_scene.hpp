// What all configurations of some kinds of particle share, in a solid host at one frequency.
#pragma once

#include "meanwave/equations/blocks.hpp"
#include "meanwave/particles/solid_response.hpp"
#include "meanwave/particles/solid_source.hpp"

namespace meanwave {

class SolidScene final : public HostScene {
 public:
  SolidScene(const Medium& host, const std::vector<Particle>& particles, int order,
             Distances distances, int strengthened_order = -1);

  std::unique_ptr<Equations> equations() const override;
  Wide t_size(int kind, int n) const override { return responses[kind].strongest(n); }
  double site_weight(int kind, int index) const override {
    return weights_[4 * (order + 1) * kind + index];
  }

  /// Points with two unknowns each. Their couplings are minus `weight` times the displacement
  /// there, and so, by reciprocity, those of line forces.
  SiteList probes(std::span<const Point> points, double weight) const;
  /// Writes the couplings between two lists, as BlockWriter does.
  void write(const SiteList& rows, const SiteList& columns, BlockParts block,
             Precision precision) const;
  /// The most that any unknown is driven by a displacement of size 1 that varies over `distance`.
  double sensitivity(double distance) const;

  /// The regular waves of one type about the origin, for a particle at `position`, as
  /// (mode, channel). The modes are listed as in basis.hpp.
  void write_modes(int kind, int wave, Point position, Eigen::Ref<ComplexMatrix> entries) const;
  /// A particle's right-hand side, from the incident potentials about it.
  Eigen::RowVectorXcd drives(int kind, const Potentials& incident) const;
  /// A particle's outgoing potentials, from its part of the solution.
  Potentials outgoing(int kind, const Eigen::VectorXcd& channels) const;

  Medium host;
  std::vector<SolidResponse> responses;
  Distances distances;

 private:
  /// From the channels of one potential to a particle's unknowns.
  void spread(int kind, int wave, const ComplexMatrix& channels,
              Eigen::Ref<ComplexMatrix> entries) const;

  RealVector weights_, binomials_;
  /// For each order, the largest share of O₁ and of O₂ in any unknown, times νₙ(k_S a), and the
  /// largest pressure potential of any.
  std::vector<std::array<Wide, 3>> strongest_;
  HankelTable<double> pressure_table_, shear_table_;
};

}  // namespace meanwave
