#include "meanwave/equations/site_list.hpp"

#include <numeric>

#include "meanwave/base/memory.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/equations/coupling_kernel.hpp"

namespace meanwave {

void share_columns(const simd::Block& job, int rows, int scratch, int threads,
                   const std::function<void(int from, int to, double* scratch)>& fill) {
  const int share = std::max(100'000 / rows, 1);  // about a millisecond
  parallel_for(round_up(job.columns.count, share) / share, threads, [&](int index) {
    thread_local AlignedBuffer buffer;
    fill(index * share, std::min((index + 1) * share, job.columns.count),
         buffer.reserve<double>(scratch));
  });
}

BlockParts BlockParts::of(Eigen::Ref<ComplexMatrix> block) {
  double* real = reinterpret_cast<double*>(block.data());
  return {real, real ? real + 1 : nullptr, 2, 2 * block.outerStride()};
}

BlockParts BlockParts::of(Eigen::Ref<RealMatrix> block, int columns) {
  return {block.cols() > columns ? block.col(columns).data() : nullptr, block.data(), 1,
          block.outerStride()};
}

SiteList::SiteList(const CouplingKernel& kernel, const Configuration& configuration,
                   std::span<const Unknown> unknowns, std::span<const RealMatrix> mixings,
                   Point shift)
    : size_(length(unknowns)), is_mixed_(!mixings.empty()) {
  std::vector<int> sorted(unknowns.size());
  std::iota(sorted.begin(), sorted.end(), 0);
  std::ranges::sort(sorted, {}, [&](int index) { return unknowns[index]; });
  // A site is a run of these. Sites of like order share a vector, so the highest go first.
  std::vector<std::span<const int>> sites;
  for (auto first = sorted.begin(), next = first; first != sorted.end(); first = next) {
    while (next != sorted.end() && unknowns[*next].particle == unknowns[*first].particle) ++next;
    sites.emplace_back(&*first, next - first);
  }
  const auto order_of = [&](std::span<const int> site) {
    const Unknown last = unknowns[site.back()];
    return is_mixed_ ? int(mixings[last.particle].rows()) / 2
                     : order_of_channel(kernel.wave_types, last.channel);
  };
  std::ranges::stable_sort(sites, std::greater{}, order_of);

  const auto weights_up_to = [&](int order) {
    return kernel.wave_types * kernel.wave_types * (order + 1);
  };
  allocate(length(sites), weights_up_to(sites.empty() ? 0 : order_of(sites[0])));
  const double scale = kernel.wavenumber;
  for (int site = 0; site < length(sites); ++site) {
    const int particle = unknowns[sites[site][0]].particle, kind = configuration.kinds[particle];
    double* entry = &arrays_[site];
    entry[0] = scale * (configuration.positions[particle].x + shift.x);
    entry[stride_] = scale * (configuration.positions[particle].y + shift.y);
    entry[2 * stride_] = 0.5 * scale * kernel.radii[kind];
    particles_.push_back(particle);
    orders_.push_back(order_of(sites[site]));
    for (int i = 0; i < weights_up_to(orders_.back()); ++i)
      entry[(3 + i) * stride_] = kernel.site_weight(kind, i);
    for (const int index : sites[site]) {
      if (is_mixed_) {
        mixtures_.push_back({index, mixings[particle].col(unknowns[index].channel).data()});
      } else {
        unknowns_.push_back({site, unknowns[index].channel, index});
      }
    }
    for (int channel = 0; is_mixed_ && channel <= 2 * orders_.back(); ++channel)
      unknowns_.push_back({site, channel, length(unknowns_)});
    mixture_starts_.push_back(length(mixtures_));
    starts_.push_back(length(unknowns_));
  }
}

SiteList::SiteList(const CouplingKernel& kernel, std::span<const Point> points, double radius,
                   std::span<const double> weights, std::span<const int> channels)
    : size_(length(points) * length(channels)) {
  static constexpr double whole = 1;
  allocate(length(points), length(weights));
  for (int site = 0; site < length(points); ++site) {
    arrays_[site] = kernel.wavenumber * points[site].x;
    arrays_[stride_ + site] = kernel.wavenumber * points[site].y;
    arrays_[2 * stride_ + site] = 0.5 * kernel.wavenumber * radius;
    for (int i = 0; i < length(weights); ++i) arrays_[(3 + i) * stride_ + site] = weights[i];
    orders_.push_back(order_of_channel(kernel.wave_types, channels.back()));
    for (const int channel : channels) unknowns_.push_back({site, channel, length(unknowns_)});
    starts_.push_back(length(unknowns_));
    mixtures_.push_back({site, &whole});
    mixture_starts_.push_back(site + 1);
  }
}

void SiteList::allocate(int count, int weights) {
  stride_ = round_up(count + 1, simd::row_padding);
  arrays_.assign(std::size_t(stride_) * (3 + weights), 0);
  std::fill(arrays_.begin() + 2 * stride_ + count, arrays_.begin() + 3 * stride_, 1);  // idle lanes
}

simd::Sites SiteList::view() const {
  const double* x = arrays_.data();
  return {length(orders_), stride_,         x,
          x + stride_,     x + 2 * stride_, x + 3 * stride_,
          orders_.data(),  starts_.data(),  unknowns_.data()};
}

}  // namespace meanwave
