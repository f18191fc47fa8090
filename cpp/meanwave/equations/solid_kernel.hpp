// The couplings in a solid host: the tables of simd/solid_kernel.hpp. Graf's theorem carries the
// pressure and the shear wave apart, and the kernel keeps the digits that cancel between them.
#pragma once

#include "meanwave/equations/coupling_kernel.hpp"
#include "meanwave/equations/hankel_table.hpp"

namespace meanwave {

class SolidKernel final : public CouplingKernel {
 public:
  SolidKernel(const Medium& host, const std::vector<Response>& responses, int order,
              Distances distances);

  /// Throws if there is a row table.
  void write(const SiteList& rows, const SiteList& columns, BlockParts block, Precision precision,
             const RowTable* row_table) const override;
  SiteList probes(std::span<const Point> points, double weight) const override;
  SiteList monopoles(std::span<const Point> points) const override;
  double sensitivity(double distance) const override;

 private:
  Medium host_;
  RealVector binomials_;
  /// For each order, the largest share of O₁ and of O₂ in any unknown, times νₙ(k_S a), and the
  /// largest pressure potential of any.
  std::vector<std::array<Wide, 3>> strongest_;
  HankelTable<double> pressure_table_, shear_table_;
};

}  // namespace meanwave
