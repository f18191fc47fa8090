// Blocks of the balanced Foldy-Lax matrix, between any two lists of its unknowns.
#pragma once

#include <span>

#include "meanwave/cluster/configuration.hpp"
#include "meanwave/cluster/scene.hpp"
#include "meanwave/translation/channels.hpp"

namespace meanwave {

struct Unknown {
  int particle;
  int channel;  ///< 0, cos 1, sin 1, cos 2, …, or a column of the particle's mixing

  int order() const { return order_of_channel(channel); }
  auto operator<=>(const Unknown&) const = default;
};

/// Unknowns as the kernel wants them.
class SiteList {
 public:
  /// `mixings` is empty, or gives each particle's unknowns in its channels, as in body.hpp.
  SiteList(const Scene<double>& scene, const Configuration& configuration,
           std::span<const Unknown> unknowns, std::span<const RealMatrix> mixings,
           Point shift = {});
  /// Points at which the field is read, each times `weight`.
  SiteList(const Scene<double>& scene, std::span<const Point> points, double weight);

  /// An unknown that is a sum over all the channels of its site.
  struct Mixture {
    int index;
    const double* shares;
  };

  int size() const { return size_; }
  simd::Sites view() const;
  /// If so, the view lists every channel of each site.
  bool is_mixed() const { return is_mixed_; }
  std::span<const Mixture> mixtures(int site) const {
    return {mixtures_.begin() + mixture_starts_[site],
            mixtures_.begin() + mixture_starts_[site + 1]};
  }

 private:
  void allocate(int count, int order);

  int size_, stride_ = 0;
  bool is_mixed_ = false;
  RealVector arrays_;
  std::vector<int> orders_, starts_{0}, mixture_starts_{0};
  std::vector<Mixture> mixtures_;
  std::vector<simd::Sites::Unknown> unknowns_;
};

/// Writes blocks, to a relative error well below `threshold`. The diagonal is left zero.
struct BlockWriter {
  const Scene<double>& scene;
  double threshold;
  int threads;

  void write(const SiteList& rows, const SiteList& columns, Eigen::Ref<ComplexMatrix> block) const;
  /// Writes the imaginary part, and after it the real part if `block` is wide enough for both.
  /// This leaves out the images of a lattice.
  void write_parts(const SiteList& rows, const SiteList& columns,
                   Eigen::Ref<RealMatrix> block) const;
};

}  // namespace meanwave
