// The couplings in a fluid host: the tables of simd/block_kernel.hpp and simd/assembly_kernel.hpp.
#pragma once

#include <optional>

#include "meanwave/equations/coupling_kernel.hpp"
#include "meanwave/equations/hankel_table.hpp"

namespace meanwave {

/// The numbers that the vectorised kernels read, in one precision.
template <class Real>
struct KernelTables {
  KernelTables(Complex k, const std::vector<Response>& responses, int order, double nearest,
               Distances distances);

  /// One order of one kind of particle: see simd::Assembly.
  struct Channel {
    Real weight, strength, diagonal[2];
  };
  const Channel& channel(int kind, int n) const { return channels[kind * (order + 1) + n]; }

  /// A job that reads these tables. Its arrays lie one after another in `arrays`, as x, y,
  /// half_radius, weight, strength and diagonal, with `plane` numbers for each order and part.
  simd::Assembly<Real> assembly(const Real* arrays, Long plane, int count, int stride, int top,
                                int modes) const;

  int order;
  std::vector<Channel> channels;
  std::vector<Real> binomials;
  HankelTable<Real> hankel;
};

class ScalarKernel final : public CouplingKernel {
 public:
  ScalarKernel(const Fluid& host, const std::vector<Response>& responses, int order,
               Distances distances, bool with_single_precision);

  void write(const SiteList& rows, const SiteList& columns, BlockParts block, Precision precision,
             const RowTable* row_table) const override;
  SiteList probes(std::span<const Point> points, double weight) const override;
  SiteList monopoles(std::span<const Point> points) const override { return probes(points, 1); }
  double sensitivity(double distance) const override;
  double image_gain(int kind, int n) const override;
  const ScalarKernel* as_scalar() const override { return this; }

  KernelTables<double> tables;
  std::optional<KernelTables<float>> single_tables;

 private:
  WideVector strongest_;  ///< the largest weight of each order
};

}  // namespace meanwave
