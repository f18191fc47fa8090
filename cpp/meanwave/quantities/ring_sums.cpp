#include "meanwave/quantities/ring_sums.hpp"

#include "meanwave/equations/basis.hpp"
#include "meanwave/equations/solid_scene.hpp"

namespace meanwave {
namespace {

/// Below this share of the dipole's |T|, the monopole is lost in the solver's tolerance.
constexpr double weakest_monopole = 0.03;
/// Below this k_S r, a sample moves so nearly as one that it may be divided by its own motion.
constexpr double longest_steadied = 1;
/// Sums are rounded to this share of the solver's tolerance.
constexpr double rounding_share = 1.0 / 16;

/// Digits below the solver's error tell nothing, and would make a checkpoint four times as large.
/// The step is a power of two, so that sums of rounded values keep few digits too.
void drop_digits(Eigen::Ref<Eigen::VectorXcd> values, double precision) {
  const double least = precision * values.cwiseAbs().maxCoeff();
  if (!std::isnormal(least)) return;
  const double step = std::ldexp(1.0, std::ilogb(least));
  for (Complex& value : values)
    value = step * Complex{std::round(value.real() / step), std::round(value.imag() / step)};
}

using RingRow = Eigen::Ref<Eigen::RowVectorXcd, 0, Eigen::InnerStride<>>;

class RingSums : public Measurement {
 public:
  void measure(const Configuration& configuration, System& system,
               Eigen::VectorXcd& values) const final {
    factor(configuration, system);
    values.setZero(rings_.count * rings_.columns() * rings_.sectors);
    auto sums = ComplexMatrix::Map(values.data(), rings_.count, rings_.columns() * rings_.sectors);
    for (int j = 0; j < configuration.size(); ++j) {
      const double r = configuration.positions[j].length();
      if (r >= rings_.radius || !is_telling(configuration.kinds[j], system.solutions()[j]))
        continue;
      const Complex direction = configuration.positions[j].direction();
      const int sector =
          int((std::arg(direction) / (2 * pi) + 1) * rings_.sectors) % rings_.sectors;
      auto ring = sums.row(int(r / rings_.radius * rings_.count))
                      .segment(sector * rings_.columns(), rings_.columns());
      ring[0] += 1, ring[1] += r;
      add(configuration.kinds[j], direction, system.solutions()[j], ring.tail(ring.size() - 2));
    }
    steady(sums);
    if (rings_.sectors > 1) return;  // they are not stored
    for (int column = 2; column < rings_.columns(); ++column)
      drop_digits(sums.col(column), rounding_share * tolerance_);
  }

 protected:
  RingSums(Rings rings, const Request& request, double tolerance)
      : rings_(rings), request_(request), tolerance_(tolerance) {}

  virtual void factor(const Configuration& configuration, System& system) const {
    system.factor(configuration, request_);
  }
  virtual bool is_telling(int /*kind*/, const ComplexMatrix& /*solution*/) const { return true; }
  virtual void add(int kind, Complex direction, const ComplexMatrix& solution,
                   RingRow series) const = 0;
  virtual void steady(Eigen::Ref<ComplexMatrix> /*sums*/) const {}

  /// `channels` are those up to the order n, which is 0 or 1.
  void add_coefficients(const ComplexMatrix& channels, Complex direction, RingRow series) const {
    const ComplexMatrix x = to_exponential_modes(channels);
    const int n = int(x.rows()) / 2;
    const auto coefficient = [&](int sign, int mode) {  // of e^{±inθ}
      const auto column = x.col(request_.modes + mode);
      return n == 0 ? column[0] : double(sign) * column[1] - imaginary_unit * column[2];
    };
    Complex turn = 1;
    for (int l = 0; l <= rings_.modes; ++l, turn *= direction) {
      series[l] +=
          coefficient(1, l + n) * std::conj(turn) + alternating(l) * coefficient(-1, -l - n) * turn;
    }
  }

  Rings rings_;
  Request request_;

 private:
  double tolerance_;
};

class FluidSums final : public RingSums {
 public:
  FluidSums(const RingContents& contents, const Fidelity& fidelity, Rings rings,
            const Request& request)
      : RingSums(rings, request, fidelity.tolerance),
        scene_(contents.host, contents.particles, fidelity.order, contents.distances) {
    double monopoles = 0, dipoles = 0;
    for (int s = 0; s < length(contents.particles); ++s) {
      monopoles += contents.amounts[s] * std::abs(scene_.responses[s].t(0).value());
      dipoles += contents.amounts[s] * std::abs(scene_.responses[s].t(1).value());
    }
    order_ = monopoles < weakest_monopole * dipoles;
    for (const Response& response : scene_.responses)
      phases_.push_back(std::conj(response.phase(order_)));
  }
  const HostScene& scene() const override { return scene_; }

 private:
  void add(int kind, Complex direction, const ComplexMatrix& solution,
           RingRow series) const override {
    if (solution.rows() > 2 * order_)
      add_coefficients(phases_[kind] * solution.topRows(2 * order_ + 1), direction, series);
  }

  Scene scene_;
  int order_ = 0;  ///< n: the monopole, unless it hardly scatters
  /// For each kind, what takes the phase of T out, so that all kinds add in step.
  ComplexVector phases_;
};

class SolidSums : public RingSums {
 public:
  SolidSums(const RingContents& contents, Parity parity, const Fidelity& fidelity, Rings rings,
            const Request& request)
      : RingSums(rings, request, fidelity.tolerance),
        scene_(contents.host, contents.particles, fidelity.order, contents.distances,
               /*strengthened_order=*/rings.waves - 1),
        wave_(int(parity)) {}
  const HostScene& scene() const final { return scene_; }

 protected:
  SolidScene scene_;
  int wave_;
};

class MonopoleSums final : public SolidSums {
 public:
  using SolidSums::SolidSums;

 private:
  void factor(const Configuration& configuration, System& system) const override {
    const Border one_wave{
        border_rows(request_.modes), [&](int j, Eigen::Ref<ComplexMatrix> entries) {
          scene_.write_modes(configuration.kinds[j], wave_, configuration.positions[j], entries);
        }};
    Request request = request_;
    request.waves = &one_wave;
    system.factor(configuration, request);
  }

  void add(int kind, Complex direction, const ComplexMatrix& solution,
           RingRow series) const override {
    const Complex phase = scene_.responses[kind].own(0)(wave_, wave_);
    add_coefficients(phase * solution.row(wave_), direction, series);
  }
};

class DisplacementSums final : public SolidSums {
 public:
  using SolidSums::SolidSums;

 private:
  bool is_telling(int kind, const ComplexMatrix& solution) const override {
    return solution.rows() > solid_channel(1, 1, 1) &&
           !scene_.responses[kind].displacement_shares().isZero(0);
  }

  // A mirror swaps the two signs, and turns the mode N into −N. It also reverses S.
  void add(int kind, Complex direction, const ComplexMatrix& solution,
           RingRow series) const override {
    const Eigen::RowVector2cd shares = scene_.responses[kind].displacement_shares();
    const ComplexMatrix plain = shares[0] * solution.middleRows<2>(solid_channel(1, 0, 0)) +
                                shares[1] * solution.middleRows<2>(solid_channel(1, 1, 0));
    const ComplexMatrix circular =
        Eigen::Matrix2cd{{1, -imaginary_unit}, {1, imaginary_unit}} * plain;
    const int side = border_rows(request_.modes), middle = request_.modes;
    for (const int incident : {pressure_wave, shear_wave}) {
      const ComplexMatrix u = to_exponential_modes(circular.middleCols(incident * side, side));
      for (const int sign : {0, 1}) {
        const double factor = sign == 1 && wave_ == pressure_wave ? -1 : 1;
        Complex turn = sign == 1 ? direction : std::conj(direction);
        for (int l = 0; l <= rings_.modes; ++l, turn *= direction) {
          series[4 * l + 2 * incident + sign] +=
              factor * (u(sign, middle + l) * std::conj(turn) +
                        alternating(l + incident) * u(1 - sign, middle - l) * turn);
        }
      }
    }
  }

  // Under N = 1 the whole sample moves as one, by an amount that follows its mass times log kr.
  // That would be noise, so a very long wave's series are divided by it.
  void steady(Eigen::Ref<ComplexMatrix> sums) const override {
    if (scene_.wavenumber * rings_.radius > longest_steadied) return;
    const auto in_sectors = [&](int column) {
      return sums(Eigen::all, Eigen::seqN(column, rings_.sectors, rings_.columns()));
    };
    for (const int column : {6, 8}) {
      const Complex motion = in_sectors(column).sum() / in_sectors(0).sum();
      if (!std::isnormal(std::abs(motion))) continue;
      in_sectors(column) /= motion, in_sectors(column + 1) /= motion;
    }
  }
};

}  // namespace

std::unique_ptr<Measurement> make_ring_sums(const RingContents& contents, Parity parity,
                                            const Fidelity& fidelity, Rings rings,
                                            double order_tolerance, int threads) {
  const Request request{.modes = rings.modes + (rings.waves == 1),
                        .keeps_solutions = true,
                        .threads = threads,
                        .order_tolerance = order_tolerance,
                        .verifies = false};
  if (!contents.host.is_solid())
    return std::make_unique<FluidSums>(contents, fidelity, rings, request);
  if (rings.waves == 1)
    return std::make_unique<MonopoleSums>(contents, parity, fidelity, rings, request);
  return std::make_unique<DisplacementSums>(contents, parity, fidelity, rings, request);
}

}  // namespace meanwave
