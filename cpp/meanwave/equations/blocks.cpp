#include "meanwave/equations/blocks.hpp"

#include <numeric>

#include "meanwave/base/memory.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/equations/lattice.hpp"
#include "meanwave/simd/dispatch.hpp"

namespace meanwave {
namespace {

void fill_sites(const simd::Block& job, const Lattice* lattice, int from, int to, double* scratch) {
  simd::kernels().fill_block(job, from, to, scratch);
  if (lattice) lattice->add_to(job, from, to);
}

/// The kernel writes every channel of one column's site, and both sides are then mixed.
void fill_mixed(const simd::Block& job, const Lattice* lattice, const SiteList& rows,
                const SiteList& columns, int site, double* scratch) {
  const int height = job.rows.starts[job.rows.count], width = 2 * job.columns.orders[site] + 1;
  thread_local AlignedBuffer buffer;
  double* mixed = buffer.reserve<double>(std::size_t(height) * (2 * width + 1));
  const int starts[] = {0, width};
  const simd::Sites& all = job.columns;
  simd::Block plain = job;
  plain.columns = {1,
                   all.stride,
                   all.x + site,
                   all.y + site,
                   all.half_radius + site,
                   all.weight + site,
                   all.orders + site,
                   starts,
                   all.unknowns};
  plain.row_step = 1, plain.column_step = height;
  for (const int part : {0, 1})
    plain.parts[part] = job.parts[part] ? mixed + height * (1L + part * width) : nullptr;
  fill_sites(plain, lattice, 0, 1, scratch);

  for (const SiteList::Mixture column : columns.mixtures(site)) {
    for (const int part : {0, 1}) {
      if (!job.parts[part]) continue;
      std::fill_n(mixed, height, 0);
      simd::kernels().subtract_columns(height, width, plain.parts[part], height, column.shares, 1,
                                       mixed);
      double* entries = job.parts[part] + column.index * job.column_step;
      for (int other = 0; other < job.rows.count; ++other) {
        const auto channels =
            Eigen::VectorXd::Map(mixed + job.rows.starts[other], 2 * job.rows.orders[other] + 1);
        for (const SiteList::Mixture row : rows.mixtures(other))
          entries[row.index * job.row_step] =
              -channels.dot(Eigen::VectorXd::Map(row.shares, channels.size()));
      }
    }
  }
}

void fill_parts(const BlockWriter& writer, const Lattice* lattice, const SiteList& rows,
                const SiteList& columns, double* real, double* imaginary, long row_step,
                long column_step) {
  const Scene& scene = writer.scene;
  if (rows.size() == 0 || columns.size() == 0) return;
  simd::Block job{rows.view(),       columns.view(),
                  {real, imaginary}, row_step,
                  column_step,       scene.tables.binomials.data(),
                  scene.order + 1,   scene.tables.hankel.cells()};
  job.hankel.is_rough = writer.precision.threshold >= 1e-6;
  if (lattice) job.period = std::abs(scene.k) * lattice->period(), job.image_sign = lattice->sign();
  const int share = std::max(100'000 / rows.size(), 1);  // about a millisecond
  parallel_for(round_up(job.columns.count, share) / share, writer.precision.threads,
               [&](int index) {
                 thread_local AlignedBuffer scratch;
                 const int size = simd::block_scratch(job.rows.orders[0], job.columns.orders[0]);
                 const int from = index * share, to = std::min(from + share, job.columns.count);
                 if (!rows.is_mixed())
                   return fill_sites(job, lattice, from, to, scratch.reserve<double>(size));
                 for (int site = from; site < to; ++site)
                   fill_mixed(job, lattice, rows, columns, site, scratch.reserve<double>(size));
               });
}

}  // namespace

SiteList::SiteList(const Scene& scene, const Configuration& configuration,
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
    return is_mixed_ ? int(mixings[last.particle].rows()) / 2 : order_of_channel(last.channel);
  };
  std::ranges::stable_sort(sites, std::greater{}, order_of);

  allocate(length(sites), sites.empty() ? 0 : order_of(sites[0]));
  const double scale = std::abs(scene.k);
  for (int site = 0; site < length(sites); ++site) {
    const int particle = unknowns[sites[site][0]].particle, kind = configuration.kinds[particle];
    double* entry = &arrays_[site];
    entry[0] = scale * (configuration.positions[particle].x + shift.x);
    entry[stride_] = scale * (configuration.positions[particle].y + shift.y);
    entry[2 * stride_] = 0.5 * scale * scene.radii[kind];
    orders_.push_back(order_of(sites[site]));
    for (int n = 0; n <= orders_.back(); ++n)
      entry[(3 + n) * stride_] = scene.tables.channel(kind, n).weight;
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

SiteList::SiteList(const Scene& scene, std::span<const Point> points, double weight)
    : size_(length(points)) {
  static constexpr double whole = 1;
  allocate(length(points), 0);
  for (int site = 0; site < length(points); ++site) {
    arrays_[site] = std::abs(scene.k) * points[site].x;
    arrays_[stride_ + site] = std::abs(scene.k) * points[site].y;
    arrays_[3 * stride_ + site] = weight * std::sqrt(0.5);
    orders_.push_back(0);
    unknowns_.push_back({site, 0, site});
    starts_.push_back(site + 1);
    mixtures_.push_back({site, &whole});
    mixture_starts_.push_back(site + 1);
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
  fill_parts(*this, scene.lattice.get(), rows, columns, real, real + 1, 2, 2 * block.outerStride());
}

void BlockWriter::write_parts(const SiteList& rows, const SiteList& columns,
                              Eigen::Ref<RealMatrix> block) const {
  double* real = block.cols() > columns.size() ? block.col(columns.size()).data() : nullptr;
  fill_parts(*this, nullptr, rows, columns, real, block.data(), 1, block.outerStride());
}

}  // namespace meanwave
