#include "meanwave/cluster/foldy_lax.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {

template <class Real>
void FoldyLax<Real>::require_room(double count, int order, int modes, int copies) {
  const double size = count * (2 * order + 1), border = border_rows(modes);
  const double t_matrix = 3 * sizeof(Complex) * square(border);  // with its changes of basis
  const double bytes = SymmetricSystem<Real>::bytes(size, border) + t_matrix;
  const SharingScope sharing(copies);
  if (is_negligible(bytes)) return;
  const std::string purpose = "the Foldy-Lax system of " + std::to_string(std::lround(count)) +
                              " particles at order " + std::to_string(order);
  if (border > size) {
    require_memory(bytes, purpose + " with modes up to " + std::to_string(modes), "lower `modes`");
  }
  require_memory(bytes, purpose + " (" + std::to_string(std::lround(size)) + " unknowns)");
}

template <class Real>
void FoldyLax<Real>::tabulate_regular_waves(const Configuration& configuration) {
  const int top = order_ + modes_;
  regular_.resize(std::size_t(configuration.size()) * (top + 1));
  ladder_.resize(top + 1);
  Complex* next = regular_.data();
  for (const Point position : configuration.positions) {
    if (scene_.k.imag() == 0) {
      bessel_j(scene_.k.real() * position.length(), top, ladder_.data());
      next = std::copy(ladder_.begin(), ladder_.end(), next);
    } else {
      for (const Wide& value : bessel_j(scene_.k * position.length(), top)) *next++ = value.value();
    }
  }
}

template <class Real>
simd::Assembly<Real> FoldyLax<Real>::describe(const Configuration& configuration) {
  const int count = configuration.size(), stride = round_up(count, 16);
  const long block = long(stride) * (order_ + 1);
  arrays_.assign(3L * stride + 4 * block, 0);
  Real *x = arrays_.data(), *y = x + stride, *half_radius = y + stride;
  Real *weight = half_radius + stride, *strength = weight + block, *diagonal = strength + block;
  const double scale = std::abs(scene_.k);
  for (int i = 0; i < count; ++i) {
    x[i] = Real(scale * configuration.positions[i].x);
    y[i] = Real(scale * configuration.positions[i].y);
    half_radius[i] = Real(0.5 * scale * scene_.radii[kinds_[i]]);
    for (int n = 0; n <= order_; ++n) {
      const auto& channel = scene_.channel(kinds_[i], n);
      weight[n * stride + i] = channel.weight;
      strength[n * stride + i] = channel.strength;
      std::copy_n(channel.diagonal, 2, diagonal + 2 * (n * stride + i));
    }
  }
  if (modes_ != no_modes) tabulate_regular_waves(configuration);
  return {.count = count,
          .stride = stride,
          .order = order_,
          .modes = modes_,
          .x = x,
          .y = y,
          .half_radius = half_radius,
          .weight = weight,
          .strength = strength,
          .diagonal = diagonal,
          .regular = reinterpret_cast<const double*>(regular_.data()),
          .binomials = scene_.binomials.data(),
          .binomial_stride = scene_.order + 1,
          .hankel = scene_.hankel.cells()};
}

template <>
void FoldyLax<float>::factor_mixed(const Configuration&, int) {
  fail("single precision takes round particles only");
}

template <>
void FoldyLax<double>::factor_mixed(const Configuration& configuration, int threads) {
  const auto write = [&](int j, Eigen::Ref<ComplexMatrix> entries) {
    if (modes_ != no_modes)
      write_modes(scene_.responses[kinds_[j]], scene_.k, configuration.positions[j], entries);
  };
  equations_.emplace(scene_, configuration, std::vector(configuration.size(), order_));
  equations_->factor(system_, order_, {border_rows(modes_), write}, threads);
}

template <class Real>
void FoldyLax<Real>::factor(const Configuration& configuration, int order, int modes, int threads) {
  if (order < 0 || order > scene_.order) fail("order must lie within the scene's, got ", order);
  const int count = configuration.size();
  require_room(count, order, modes);
  order_ = order;
  modes_ = modes;
  kinds_ = configuration.kinds;
  if (!scene_.is_round) return factor_mixed(configuration, threads);
  system_.resize(count * (2 * order + 1), border_rows(modes), false);
  const simd::Assembly<Real> job = describe(configuration);

  constexpr int chunk = 32;
  const int shares = std::clamp(count / chunk, 1, threads);
  if (length(scratch_) < shares) scratch_.resize(shares);
  const auto assemble_share = [&](int share) {
    const auto& kernels = system_.kernels();
    Real* scratch = scratch_[share].template reserve<Real>(
        kernels.assembly_scratch(job, system_.panels().rows));
    for (int from = share * chunk; from < count; from += shares * chunk) {
      check_interrupt();
      kernels.assemble(job, system_.panels(), from, std::min(from + chunk, count), scratch);
    }
  };
  system_.factor([&] { parallel_for(shares, shares, std::cref(assemble_share)); }, threads);
}

template <class Real>
void FoldyLax<Real>::diagonal(int order, Complex* values) {
  const ComplexVector& form = system_.border_diagonal(length(kinds_) * (2 * order + 1));
  for (int m = 0; m <= modes_; ++m) values[m] = diagonal_entry(form.data(), m, modes_);
}

template <class Real>
std::vector<Harmonics> FoldyLax<Real>::solve(const std::vector<Harmonics>& incident) const {
  const int count = length(kinds_);
  if (count == 0) return {};
  ComplexMatrix channels(count, 2 * order_ + 1);
  for (int i = 0; i < count; ++i) {
    channels.row(i) = to_channels(scene_.responses[kinds_[i]], incident[i]);
    if (equations_) equations_->mix(i, channels.middleRows(i, 1));
  }
  channels.reshaped() = system_.solve(channels.reshaped());
  std::vector<Harmonics> outgoing;
  for (int i = 0; i < count; ++i) {
    if (equations_)
      channels.row(i) = equations_->unmixed(i, channels.row(i).transpose()).transpose();
    outgoing.push_back(to_outgoing(scene_.responses[kinds_[i]], channels.row(i)));
  }
  return outgoing;
}

template class FoldyLax<float>;
template class FoldyLax<double>;

}  // namespace meanwave
