#include "meanwave/slab/layer_equation.hpp"

#include <bit>
#include <unsupported/Eigen/FFT>

#include "meanwave/base/memory.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/dispersion/determinant.hpp"
#include "meanwave/linalg/gmres.hpp"

namespace meanwave {
namespace {

/// In units of 1/a₁₂, how far beyond the waves the local loops reach.
constexpr double local_reach = 4;

/// The unknowns are ⟨fₙ⟩/√|Tₙ| as (grid point, channel), and then the two plane waves.
class LayerEquation {
 public:
  LayerEquation(const Sheets& sheets, const BulkModel& bulk, double highest)
      : sheets_(sheets),
        grid_(sheets,
              std::max({structure().reach(), structure().largest_contact(),
                        bulk.material.loops ? bulk.material.loops->reach() : 0}),
              highest),
        count_(length(grid_.p)),
        size_(sheets.channels.size()),
        side_(size_ / sheets.channels.species),
        excitations_(2, size_) {
    constexpr double usual_gmres_steps = 200;
    require_memory(16.0 * count_ * size_ * (size_ + usual_gmres_steps),
                   "the boundary-layer model of this slab",
                   {to_lower("order"), to_set("use", "model", {"effective-wave"})});
    for (const double p : grid_.p) waves_.push_back({p});
    for (const int direction : {forwards, backwards}) {
      waves_.push_back(sheets.host_wave(direction));
      emissions_[direction] = sheets.emission(direction);
      for (int c = 0; c < size_; ++c) {
        const Wide turn = plane_coefficient(order_of(c), waves_.back().p, sheets.beta, k());
        excitations_(direction, c) =
            (turn * response(c).strength(order_of(c))).value() * response(c).phase(order_of(c));
      }
    }
    unit_ = excitations_.norm();
    if (unit_ > 0) excitations_ /= unit_;
    tabulate_kernels(bulk);
    for (int s = 0; s < sheets.channels.species; ++s) tabulate_density(s);
  }

  MeanSources solve(int direction, double tolerance) {
    Eigen::VectorXcd right = Eigen::VectorXcd::Zero(count_ * size_ + 2), unknowns = right;
    right[count_ * size_ + direction] = unit_;
    gmres([this](const Eigen::VectorXcd& vector) { return apply(vector); }, right, unknowns,
          tolerance);
    MeanSources sources{waves_, amplitudes_of(unknowns)};
    for (int c = 0; c < size_; ++c) sources.amplitudes.col(c) *= structure().density(c / side_);
    return sources;
  }

 private:
  /// What a species' density does to each wave.
  struct Density {
    Eigen::VectorXcd convolution;  ///< for the grid's own waves, after an FFT
    ComplexMatrix of_planes;       ///< (grid point, direction)
    ComplexMatrix sent;            ///< (wave, direction)
  };

  const Microstructure& structure() const { return *sheets_.material().structure; }
  Complex k() const { return sheets_.material().host.wavenumber; }
  int order_of(int channel) const { return channel % side_ - side_ / 2; }
  const Response& response(int channel) const { return sheets_.response(channel / side_); }

  void tabulate_kernels(const BulkModel& bulk) {
    Determinant determinant(sheets_.material(), side_ / 2, Parity::even);
    determinant.resolve(grid_.highest + std::abs(sheets_.beta));
    for (int j = 0; j < count_; ++j) {
      check_interrupt();
      const Complex shift = (grid_.p[j] - sheets_.alpha) * (grid_.p[j] + sheets_.alpha);
      const Complex wavenumber = k() * std::sqrt(1.0 + shift / (k() * k()));
      const WideVector regular = determinant.kernels(shift);
      Harmonics turns(side_ - 1);  // none at Q = 0, where only l = 0 is left
      turns[0] = 1.0;
      for (int l = -turns.top(); l <= turns.top() && (grid_.p[j] != 0 || sheets_.beta != 0.0); ++l)
        turns[l] = plane_coefficient(l, grid_.p[j], sheets_.beta, wavenumber);
      ComplexMatrix& kernel = kernels_.emplace_back(size_, size_);
      for (int from = 0; from < size_; ++from) {
        for (int to = 0; to < size_; ++to) {
          const int n = order_of(to), m = order_of(from),
                    pair = Microstructure::pair_index(to / side_, from / side_);
          const Wide whole = regular[pair * side_ + std::abs(m - n)] + 4.0 * imaginary_unit / shift;
          kernel(to, from) =
              -grid_.window(j) * response(to).phase(n) *
              (whole * turns[n - m] * response(to).strength(n) * response(from).strength(m))
                  .value();
        }
      }
      if (bulk.material.loops) add_loops(bulk, j, wavenumber, turns);
    }
  }

  void add_loops(const BulkModel& bulk, int j, Complex wavenumber, const Harmonics& turns) {
    const BulkLoops& loops = *bulk.material.loops;
    const BulkLoops::Terms exchange = loops.exchange(wavenumber);
    const double waves = std::max(std::abs(k()), std::abs(bulk.roots.roots[0].wavenumber));
    const double smoothing =
        taper(std::abs(grid_.p[j]) / (2 * waves + local_reach / structure().typical_contact()));
    const auto density = [&](int channel) {
      return bulk.material.structure->density(channel / side_);
    };
    for (int from = 0; from < size_; ++from) {
      for (int to = 0; to < size_; ++to) {
        if (density(to) * density(from) == 0) continue;
        const int s = to / side_, n = order_of(to), t = from / side_, m = order_of(from);
        const Complex term = exchange.between_waves(s, n, t, m) +
                             smoothing * loops.local().between_waves(s, n, t, m);
        kernels_[j](to, from) -= grid_.window(j) * response(to).phase(n) *
                                 (turns[n - m] * term).value() /
                                 std::sqrt(density(to) * density(from));
      }
    }
  }

  void tabulate_density(int s) {
    const int padded = int(std::bit_ceil(2u * count_));
    const double density = structure().density(s), step = 2 * pi / grid_.period;
    Eigen::VectorXcd lags = Eigen::VectorXcd::Zero(padded);
    for (int j = 1 - count_; j < count_; ++j)
      lags[(j + padded) % padded] = density / grid_.period * sheets_.overlap(s, {-j * step}, {0});
    Density own{Eigen::VectorXcd(padded), ComplexMatrix(count_, 2), ComplexMatrix(count_ + 2, 2)};
    fft_.fwd(own.convolution.data(), lags.data(), padded);
    for (const int direction : {forwards, backwards}) {
      const Exponential plane = sheets_.host_wave(direction),
                        journey = sheets_.host_wave(1 - direction);
      for (int j = 0; j < count_; ++j)
        own.of_planes(j, direction) =
            density / grid_.period * sheets_.overlap(s, plane, {-grid_.p[j]});
      for (int w = 0; w < count_ + 2; ++w)
        own.sent(w, direction) = density * sheets_.overlap(s, waves_[w], journey);
    }
    densities_.push_back(std::move(own));
  }

  ComplexMatrix amplitudes_of(const Eigen::VectorXcd& unknowns) const {
    ComplexMatrix amplitudes(count_ + 2, size_);
    amplitudes << unknowns.head(count_ * size_).reshaped(count_, size_),
        unknowns.tail(2).asDiagonal() * excitations_;
    return amplitudes;
  }

  Eigen::VectorXcd apply(const Eigen::VectorXcd& unknowns) {
    const ComplexMatrix amplitudes = amplitudes_of(unknowns);
    Eigen::VectorXcd image = unknowns, line(densities_[0].convolution.size()), spectrum = line;
    ComplexMatrix sources(size_, count_);
    for (int c = 0; c < size_; ++c) {
      const Density& density = densities_[c / side_];
      line.setZero().head(count_) = amplitudes.col(c).head(count_);
      fft_.fwd(spectrum.data(), line.data(), line.size());
      spectrum.array() *= density.convolution.array();
      fft_.inv(line.data(), spectrum.data(), line.size());
      sources.row(c) = line.head(count_) + density.of_planes.lazyProduct(amplitudes.col(c).tail(2));
      for (const int direction : {forwards, backwards}) {
        image[count_ * size_ + direction] +=
            unit_ * grid_.image_factor * emissions_[direction][c] *
            density.sent.col(direction).cwiseProduct(amplitudes.col(c)).sum();
      }
    }
    auto series = ComplexMatrix::Map(image.data(), count_, size_);
    for (int j = 0; j < count_; ++j)
      series.row(j) -= kernels_[j].lazyProduct(sources.col(j)).transpose();
    return image;
  }

  const Sheets& sheets_;
  Periodisation grid_;
  int count_, size_, side_;
  std::vector<Exponential> waves_;
  ComplexMatrix excitations_;  ///< (direction, channel), over `unit_`
  double unit_;
  std::array<Eigen::VectorXcd, 2> emissions_;
  std::vector<ComplexMatrix> kernels_;  ///< for each grid point
  std::vector<Density> densities_;
  Eigen::FFT<double> fft_;
};

}  // namespace

SlabPassages solve_layer_equation(const Sheets& sheets, const BulkModel& bulk, double highest,
                                  double tolerance) {
  LayerEquation equation(sheets, bulk, highest);
  SlabPassages passages;
  for (const int in : {forwards, backwards}) {
    passages.sources[in] = equation.solve(in, tolerance);
    passages.leaving(forwards, in) = sheets.sent(passages.sources[in], forwards, sheets.thickness);
    passages.leaving(backwards, in) = sheets.sent(passages.sources[in], backwards, 0);
    passages.leaving(in, in) += sheets.host_wave(forwards)(sheets.thickness);
  }
  return passages;
}

}  // namespace meanwave
