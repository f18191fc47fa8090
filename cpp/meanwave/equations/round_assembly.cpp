#include "meanwave/equations/round_assembly.hpp"

#include "meanwave/base/parallel.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {

template <class Real>
void RoundAssembly<Real>::tabulate_regular_waves(const Job& job) {
  const auto& [scene, tables, configuration, order, modes] = job;
  const Complex k = scene.host.wavenumber;
  const int top = order + modes;
  regular_.resize(std::size_t(configuration.size()) * (top + 1));
  ladder_.resize(top + 1);
  Complex* next = regular_.data();
  for (const Point position : configuration.positions) {
    if (k.imag() == 0) {
      bessel_j(k.real() * position.length(), top, ladder_.data());
      next = std::copy(ladder_.begin(), ladder_.end(), next);
    } else {
      for (const Wide& value : bessel_j(k * position.length(), top)) *next++ = value.value();
    }
  }
}

template <class Real>
simd::Assembly<Real> RoundAssembly<Real>::describe(const Job& job) {
  const auto& [scene, tables, configuration, order, modes] = job;
  const int count = configuration.size(), stride = round_up(count, 16);
  const Long block = Long(stride) * (order + 1);
  arrays_.assign(Long{3} * stride + 4 * block, 0);
  Real *x = arrays_.data(), *y = x + stride, *half_radius = y + stride;
  Real *weight = half_radius + stride, *strength = weight + block, *diagonal = strength + block;
  const double scale = scene.kernel->wavenumber;
  for (int i = 0; i < count; ++i) {
    x[i] = Real(scale * configuration.positions[i].x);
    y[i] = Real(scale * configuration.positions[i].y);
    half_radius[i] = Real(0.5 * scale * scene.radii[configuration.kinds[i]]);
    for (int n = 0; n <= order; ++n) {
      const auto& channel = tables.channel(configuration.kinds[i], n);
      weight[n * stride + i] = channel.weight;
      strength[n * stride + i] = channel.strength;
      std::copy_n(channel.diagonal, 2, diagonal + 2 * (n * stride + i));
    }
  }
  if (modes != no_modes) tabulate_regular_waves(job);
  auto assembly = tables.assembly(x, stride, count, stride, order, modes);
  assembly.regular = reinterpret_cast<const double*>(regular_.data());
  return assembly;
}

template <class Real>
void RoundAssembly<Real>::write(const Job& job, SymmetricSystem<Real>& system, int threads) {
  constexpr int chunk = 32;
  const simd::Assembly<Real> assembly = describe(job);
  const int count = assembly.count, shares = std::clamp(count / chunk, 1, threads);
  if (length(scratch_) < shares) scratch_.resize(shares);
  const auto assemble_share = [&](int share) {
    const auto& kernels = system.kernels();
    Real* scratch = scratch_[share].template reserve<Real>(
        kernels.assembly_scratch(assembly, system.panels().rows));
    for (int from = share * chunk; from < count; from += shares * chunk) {
      check_interrupt();
      kernels.assemble(assembly, system.panels(), from, std::min(from + chunk, count), scratch);
    }
  };
  parallel_for(shares, shares, std::cref(assemble_share));
}

template class RoundAssembly<float>;
template class RoundAssembly<double>;

}  // namespace meanwave
