#include "meanwave/cluster/blocks.hpp"

#include <numeric>

#include "meanwave/base/memory.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/simd/dispatch.hpp"

namespace meanwave {
namespace {

void fill_parts(const BlockWriter& writer, const SiteList& rows, const SiteList& columns,
                double* real, double* imaginary, long row_step, long column_step) {
  const Scene<double>& scene = writer.scene;
  if (rows.size() == 0 || columns.size() == 0) return;
  simd::Block job{rows.view(), columns.view(),         {real, imaginary}, row_step,
                  column_step, scene.binomials.data(), scene.order + 1,   scene.hankel.cells()};
  job.hankel.is_rough = writer.threshold >= 1e-6;
  const int share = std::max(100'000 / rows.size(), 1);  // about a millisecond
  parallel_for(round_up(job.columns.count, share) / share, writer.threads, [&](int index) {
    thread_local AlignedBuffer scratch;
    const int size = simd::block_scratch(job.rows.orders[0], job.columns.orders[0]);
    simd::kernels().fill_block(job, index * share, std::min((index + 1) * share, job.columns.count),
                               scratch.reserve<double>(size));
  });
}

}  // namespace

SiteList::SiteList(const Scene<double>& scene, const Configuration& configuration,
                   std::span<const Unknown> unknowns) {
  std::vector<int> sorted(unknowns.size());
  std::iota(sorted.begin(), sorted.end(), 0);
  std::ranges::sort(sorted, {}, [&](int index) { return unknowns[index]; });
  // A site is a run of these. Sites of like order share a vector, so the highest go first.
  std::vector<std::span<const int>> sites;
  for (auto first = sorted.begin(), next = first; first != sorted.end(); first = next) {
    while (next != sorted.end() && unknowns[*next].particle == unknowns[*first].particle) ++next;
    sites.emplace_back(&*first, next - first);
  }
  const auto order_of = [&](std::span<const int> site) { return unknowns[site.back()].order(); };
  std::ranges::stable_sort(sites, std::greater{}, order_of);

  allocate(length(sites), sites.empty() ? 0 : order_of(sites[0]));
  const double scale = std::abs(scene.k);
  for (int site = 0; site < length(sites); ++site) {
    const int particle = unknowns[sites[site][0]].particle, kind = configuration.kinds[particle];
    double* entry = &arrays_[site];
    entry[0] = scale * configuration.positions[particle].x;
    entry[stride_] = scale * configuration.positions[particle].y;
    entry[2 * stride_] = 0.5 * scale * scene.radii[kind];
    orders_.push_back(order_of(sites[site]));
    for (int n = 0; n <= orders_.back(); ++n)
      entry[(3 + n) * stride_] = scene.channel(kind, n).weight;
    for (const int index : sites[site]) unknowns_.push_back({site, unknowns[index].channel, index});
    starts_.push_back(length(unknowns_));
  }
}

SiteList::SiteList(const Scene<double>& scene, std::span<const Point> points, double weight) {
  allocate(length(points), 0);
  for (int site = 0; site < length(points); ++site) {
    arrays_[site] = std::abs(scene.k) * points[site].x;
    arrays_[stride_ + site] = std::abs(scene.k) * points[site].y;
    arrays_[3 * stride_ + site] = weight * std::sqrt(0.5);
    orders_.push_back(0);
    unknowns_.push_back({site, 0, site});
    starts_.push_back(site + 1);
  }
}

void SiteList::allocate(int count, int order) {
  stride_ = round_up(count + 1, simd::row_padding);
  arrays_.assign(std::size_t(stride_) * (4 + order), 0);
  std::fill(arrays_.begin() + 2 * stride_ + count, arrays_.begin() + 3 * stride_, 1);  // idle lanes
}

simd::Sites SiteList::view() const {
  const double* x = arrays_.data();
  return {length(orders_), stride_,         x,
          x + stride_,     x + 2 * stride_, x + 3 * stride_,
          orders_.data(),  starts_.data(),  unknowns_.data()};
}

void BlockWriter::write(const SiteList& rows, const SiteList& columns,
                        Eigen::Ref<ComplexMatrix> block) const {
  double* real = reinterpret_cast<double*>(block.data());
  fill_parts(*this, rows, columns, real, real + 1, 2, 2 * block.outerStride());
}

void BlockWriter::write_parts(const SiteList& rows, const SiteList& columns,
                              Eigen::Ref<RealMatrix> block) const {
  double* real = block.cols() > columns.size() ? block.col(columns.size()).data() : nullptr;
  fill_parts(*this, rows, columns, real, block.data(), 1, block.outerStride());
}

}  // namespace meanwave
