#include "meanwave/equations/scalar_kernel.hpp"

#include "meanwave/base/memory.hpp"
#include "meanwave/equations/row_table.hpp"
#include "meanwave/simd/dispatch.hpp"

namespace meanwave {

namespace {

void fill_sites(const simd::Block& job, const RowTable* row_table, int from, int to,
                double* scratch) {
  simd::kernels().fill_block(job, from, to, scratch);
  if (row_table) row_table->add_to(job, from, to);
}

/// The kernel writes every channel of one column's site, and both sides are then mixed.
void fill_mixed(const simd::Block& job, const RowTable* row_table, const SiteList& rows,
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
  fill_sites(plain, row_table, 0, 1, scratch);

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

}  // namespace

template <class Real>
KernelTables<Real>::KernelTables(Complex k, const std::vector<Response>& responses, int order,
                                 double nearest, Distances distances)
    : order(order), hankel(k, nearest, distances.largest, distances.count) {
  for (const Response& response : responses) {
    Wide scale = 1.0;  // (ka/2)ⁿ/n!
    for (int n = 0; n <= order; ++n) {
      const Wide strength = response.weights(pressure_wave)[n] * (n == 0 ? std::sqrt(0.5) : 1.0);
      const Complex phase = response.phase(n);
      channels.push_back({Real((strength / scale).value().real()),
                          Real(strength.value().real()),
                          {Real(phase.real()), Real(-phase.imag())}});
      scale *= std::abs(k) * response.particle().radius() / (2 * (n + 1));
    }
  }
  for (const double value : binomial_table(order)) binomials.push_back(Real(value));
}

template <class Real>
simd::Assembly<Real> KernelTables<Real>::assembly(const Real* arrays, Long plane, int count,
                                                  int stride, int top, int modes) const {
  const Long block = plane * (top + 1);
  const Real* weight = arrays + 3 * plane;
  return {.count = count,
          .stride = stride,
          .order = top,
          .modes = modes,
          .x = arrays,
          .y = arrays + plane,
          .half_radius = arrays + 2 * plane,
          .weight = weight,
          .strength = weight + block,
          .diagonal = weight + 2 * block,
          .regular = nullptr,
          .binomials = binomials.data(),
          .binomial_stride = order + 1,
          .hankel = hankel.cells()};
}

template struct KernelTables<float>;
template struct KernelTables<double>;

ScalarKernel::ScalarKernel(const Fluid& host, const std::vector<Response>& responses, int order,
                           Distances distances, bool with_single_precision)
    : CouplingKernel(host, responses, order, distances),
      tables(host.wavenumber, responses, order, nearest_, distances),
      strongest_(order + 1) {
  if (with_single_precision)
    single_tables.emplace(host.wavenumber, responses, order, nearest_, distances);
  for (const auto& channel : tables.channels) site_weights_.push_back(channel.weight);
  for (const Response& response : responses) {
    for (int n = 0; n <= order; ++n)
      strongest_[n] = larger(strongest_[n], response.weights(pressure_wave)[n]);
  }
}

void ScalarKernel::write(const SiteList& rows, const SiteList& columns, BlockParts block,
                         Precision precision, const RowTable* row_table) const {
  if (rows.size() == 0 || columns.size() == 0) return;
  simd::Block job = block.job(rows, columns, tables.binomials, order + 1, tables.hankel.cells());
  job.hankel.is_rough = precision.threshold >= 1e-6;
  if (row_table) job.period = wavenumber * row_table->period(), job.image_sign = row_table->sign();
  const int size = simd::block_scratch(job.rows.orders[0], job.columns.orders[0]);
  share_columns(job, rows.size(), size, precision.threads, [&](int from, int to, double* scratch) {
    if (!rows.is_mixed()) return fill_sites(job, row_table, from, to, scratch);
    for (int site = from; site < to; ++site)
      fill_mixed(job, row_table, rows, columns, site, scratch);
  });
}

SiteList ScalarKernel::probes(std::span<const Point> points, double weight) const {
  const double weights[] = {weight * std::sqrt(0.5)};
  const int monopole[] = {0};
  return {*this, points, 0, weights, monopole};
}

// Beyond ka, a hard or a soft disc has a weight near √(πn). A plasmon has far more.
double ScalarKernel::image_gain(int kind, int n) const {
  const double size = wavenumber * radii[kind];
  if (n <= size) return 1;
  return site_weight(kind, n) / (std::sqrt(pi * n) * std::exp(square(size) / (4 * n)));
}

// Such a field holds Vₙ with a coefficient of up to n!/(k·distance/2)ⁿ, or 1 for short waves.
double ScalarKernel::sensitivity(double distance) const {
  double most = 0;
  Wide coefficient = 1.0;
  for (int n = 0; n <= order; ++n) {
    most = std::max(
        {most, strongest_[n].value().real(), (strongest_[n] * coefficient).value().real()});
    coefficient *= 2 * (n + 1) / (wavenumber * varying_over(distance, n));
  }
  return most;
}

}  // namespace meanwave
