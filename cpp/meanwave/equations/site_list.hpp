// Lists of unknowns as the vectorised kernels read them, and the blocks that those write.
#pragma once

#include <span>

#include "meanwave/equations/equations.hpp"

namespace meanwave {

class CouplingKernel;

/// A site is a particle, or a point of a curve.
class SiteList {
 public:
  /// `mixings` is empty, or gives each particle's unknowns in its channels, as in body.hpp.
  SiteList(const CouplingKernel& kernel, const Configuration& configuration,
           std::span<const Unknown> unknowns, std::span<const RealMatrix> mixings,
           Point shift = {});
  /// Points at which the field is read. Each is a particle with these weights and channels.
  SiteList(const CouplingKernel& kernel, std::span<const Point> points, double radius,
           std::span<const double> weights, std::span<const int> channels);

  /// An unknown that is a sum over all the channels of its site.
  struct Mixture {
    int index;
    const double* shares;
  };

  /// Multiplies the weight of each particle's order by factor(particle, n), in a fluid host.
  void scale(const auto& factor) {
    for (int site = 0; site < length(particles_); ++site) {
      for (int n = 0; n <= orders_[site]; ++n)
        arrays_[(3 + n) * stride_ + site] *= factor(particles_[site], n);
    }
  }

  int size() const { return size_; }
  simd::Sites view() const;
  /// Whether unknowns are mixtures. The view then lists every channel of each site.
  bool is_mixed() const { return is_mixed_; }
  std::span<const Mixture> mixtures(int site) const {
    return {mixtures_.begin() + mixture_starts_[site],
            mixtures_.begin() + mixture_starts_[site + 1]};
  }

 private:
  void allocate(int count, int weights);

  int size_, stride_ = 0;
  bool is_mixed_ = false;
  RealVector arrays_;
  std::vector<int> particles_, orders_, starts_{0}, mixture_starts_{0};
  std::vector<Mixture> mixtures_;
  std::vector<simd::Sites::Unknown> unknowns_;
};

/// Where the two parts of a block go.
struct BlockParts {
  double *real, *imaginary;
  Long row_step, column_step;

  static BlockParts of(Eigen::Ref<ComplexMatrix> block);
  /// The imaginary part, and after it the real part if `block` is wider than `columns`.
  static BlockParts of(Eigen::Ref<RealMatrix> block, int columns);

  /// The job that writes the couplings between two lists here. It refers to all its arguments.
  simd::Block job(const SiteList& rows, const SiteList& columns, const RealVector& binomials,
                  int binomial_stride, simd::HankelCells<double> hankel) const {
    return {rows.view(), columns.view(),   {real, imaginary}, row_step,
            column_step, binomials.data(), binomial_stride,   hankel};
  }
};

/// Shares the sites of a block's columns among threads, each with so many doubles of scratch.
void share_columns(const simd::Block& job, int rows, int scratch, int threads,
                   const std::function<void(int from, int to, double* scratch)>& fill);

}  // namespace meanwave
