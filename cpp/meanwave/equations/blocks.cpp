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
    plain.parts[part] = job.parts[part] ? mixed + height * (Long{1} + part * width) : nullptr;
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
                const SiteList& columns, BlockParts block) {
  const Scene& scene = writer.scene;
  if (rows.size() == 0 || columns.size() == 0) return;
  simd::Block job{rows.view(),
                  columns.view(),
                  {block.real, block.imaginary},
                  block.row_step,
                  block.column_step,
                  scene.tables.binomials.data(),
                  scene.order + 1,
                  scene.tables.hankel.cells()};
  job.hankel.is_rough = writer.precision.threshold >= 1e-6;
  if (lattice) job.period = std::abs(scene.k) * lattice->period(), job.image_sign = lattice->sign();
  const int size = simd::block_scratch(job.rows.orders[0], job.columns.orders[0]);
  share_columns(job, rows.size(), size, writer.precision.threads,
                [&](int from, int to, double* scratch) {
                  if (!rows.is_mixed()) return fill_sites(job, lattice, from, to, scratch);
                  for (int site = from; site < to; ++site)
                    fill_mixed(job, lattice, rows, columns, site, scratch);
                });
}

int order_in(const HostScene& scene, int channel) {
  return (channel + scene.wave_types) / (2 * scene.wave_types);
}

}  // namespace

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

SiteList::SiteList(const HostScene& scene, const Configuration& configuration,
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
    return is_mixed_ ? int(mixings[last.particle].rows()) / 2 : order_in(scene, last.channel);
  };
  std::ranges::stable_sort(sites, std::greater{}, order_of);

  const auto weights_up_to = [&](int order) {
    return scene.wave_types * scene.wave_types * (order + 1);
  };
  allocate(length(sites), weights_up_to(sites.empty() ? 0 : order_of(sites[0])));
  const double scale = scene.wavenumber;
  for (int site = 0; site < length(sites); ++site) {
    const int particle = unknowns[sites[site][0]].particle, kind = configuration.kinds[particle];
    double* entry = &arrays_[site];
    entry[0] = scale * (configuration.positions[particle].x + shift.x);
    entry[stride_] = scale * (configuration.positions[particle].y + shift.y);
    entry[2 * stride_] = 0.5 * scale * scene.radii[kind];
    orders_.push_back(order_of(sites[site]));
    for (int i = 0; i < weights_up_to(orders_.back()); ++i)
      entry[(3 + i) * stride_] = scene.site_weight(kind, i);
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

SiteList::SiteList(const HostScene& scene, std::span<const Point> points, double radius,
                   std::span<const double> weights, std::span<const int> channels)
    : size_(length(points) * length(channels)) {
  static constexpr double whole = 1;
  allocate(length(points), length(weights));
  for (int site = 0; site < length(points); ++site) {
    arrays_[site] = scene.wavenumber * points[site].x;
    arrays_[stride_ + site] = scene.wavenumber * points[site].y;
    arrays_[2 * stride_ + site] = 0.5 * scene.wavenumber * radius;
    for (int i = 0; i < length(weights); ++i) arrays_[(3 + i) * stride_ + site] = weights[i];
    orders_.push_back(order_in(scene, channels.back()));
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

void BlockWriter::write(const SiteList& rows, const SiteList& columns,
                        Eigen::Ref<ComplexMatrix> block) const {
  fill_parts(*this, scene.lattice.get(), rows, columns, BlockParts::of(block));
}

void BlockWriter::write_parts(const SiteList& rows, const SiteList& columns,
                              Eigen::Ref<RealMatrix> block) const {
  fill_parts(*this, nullptr, rows, columns, BlockParts::of(block, columns.size()));
}

}  // namespace meanwave
