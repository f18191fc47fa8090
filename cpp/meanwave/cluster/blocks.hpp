// Blocks of the balanced Foldy-Lax matrix, between any two lists of its unknowns.
#pragma once

#include <span>

#include "meanwave/cluster/configuration.hpp"
#include "meanwave/cluster/scene.hpp"
#include "meanwave/linalg/dense.hpp"

namespace meanwave {

struct Unknown {
  int particle;
  int channel;  ///< 0, cos 1, sin 1, cos 2, …

  int order() const { return (channel + 1) / 2; }
  auto operator<=>(const Unknown&) const = default;
};

/// Unknowns as the kernel wants them.
class SiteList {
 public:
  SiteList(const Scene<double>& scene, const Configuration& configuration,
           std::span<const Unknown> unknowns);
  /// Points at which the field is read, each times `weight`.
  SiteList(const Scene<double>& scene, std::span<const Point> points, double weight);

  int size() const { return length(unknowns_); }
  simd::Sites view() const;

 private:
  void allocate(int count, int order);

  int stride_ = 0;
  RealVector arrays_;
  std::vector<int> orders_, starts_{0};
  std::vector<simd::Sites::Unknown> unknowns_;
};

/// Writes blocks, to a relative error well below `threshold`. The diagonal is left zero.
struct BlockWriter {
  const Scene<double>& scene;
  double threshold;
  int threads;

  void write(const SiteList& rows, const SiteList& columns, Eigen::Ref<ComplexMatrix> block) const;
  /// Writes the imaginary part, and after it the real part if `block` is wide enough for both.
  void write_parts(const SiteList& rows, const SiteList& columns,
                   Eigen::Ref<RealMatrix> block) const;
};

}  // namespace meanwave
