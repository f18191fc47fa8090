#include "meanwave/quantities/ring_sums.hpp"

#include "meanwave/equations/basis.hpp"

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

int strengthened_order(const RingContents& contents, const Rings& rings) {
  return contents.host.is_solid() || contents.strengthens_monopoles ? rings.waves - 1 : -1;
}

using RingRow = Eigen::Ref<Eigen::RowVectorXcd, 0, Eigen::InnerStride<>>;

class RingSums : public Measurement {
 public:
  const Scene& scene() const final { return scene_; }

  void measure(const Configuration& configuration, System& system,
               Eigen::VectorXcd& values) const final {
    const Border no_form;
    Request request = request_;
    request.sides = &no_form;
    system.factor(configuration, request);
    const std::vector<ComplexMatrix> solutions =
        system.solve(incident_modes(system.equations()), request.threads);
    values.setZero(rings_.count * rings_.columns() * rings_.sectors);
    auto sums = ComplexMatrix::Map(values.data(), rings_.count, rings_.columns() * rings_.sectors);
    for (int j = 0; j < configuration.size(); ++j) {
      const double r = configuration.positions[j].length();
      if (r >= rings_.radius || !is_telling(configuration.kinds[j], solutions[j])) continue;
      const Complex direction = configuration.positions[j].direction();
      const int sector = sector_of(configuration.positions[j], rings_.sectors);
      auto ring = sums.row(int(r / rings_.radius * rings_.count))
                      .segment(sector * rings_.columns(), rings_.columns());
      ring[0] += 1, ring[1] += r;
      add(configuration.kinds[j], direction, solutions[j], ring.tail(ring.size() - 2));
    }
    steady(sums);
    if (rings_.sectors > 1) return;  // they are not stored
    for (int column = 2; column < rings_.columns(); ++column)
      drop_digits(sums.col(column), rounding_share * tolerance_);
  }

  RingSums(const RingContents& contents, Wave wave, const Fidelity& fidelity, Rings rings,
           const Request& request)
      : scene_(contents.host, contents.particles, fidelity.order, contents.distances,
               /*with_single_precision=*/false, strengthened_order(contents, rings)),
        wave_(wave),
        rings_(rings),
        request_(request),
        tolerance_(fidelity.tolerance) {}

 protected:
  virtual Border incident_modes(const Equations& equations) const = 0;
  virtual bool is_telling(int /*kind*/, const ComplexMatrix& /*solution*/) const { return true; }
  virtual void add(int kind, Complex direction, const ComplexMatrix& solution,
                   RingRow series) const = 0;
  virtual void steady(Eigen::Ref<ComplexMatrix> /*sums*/) const {}

  Scene scene_;
  Wave wave_;
  Rings rings_;
  Request request_;

 private:
  double tolerance_;
};

/// Sums one coefficient of one wave type, under the modes of that type.
class CoefficientSums final : public RingSums {
 public:
  CoefficientSums(const RingContents& contents, Wave wave, const Fidelity& fidelity, Rings rings,
                  const Request& request)
      : RingSums(contents, wave, fidelity, rings, request),
        order_(fitted_multipole(scene_, contents.amounts)) {}

 private:
  Border incident_modes(const Equations& equations) const override {
    return {border_rows(request_.modes),
            [this, &layout = equations.configuration()](int j, Eigen::Ref<ComplexMatrix> entries) {
              write_modes(scene_.responses[layout.kinds[j]], wave_, layout.positions[j], entries);
            }};
  }

  void add(int kind, Complex direction, const ComplexMatrix& solution,
           RingRow series) const override {
    const int n = order_;
    if (solution.rows() <= 2 * n) return;
    // Taking the phase of Tₙ out lets all kinds add in step.
    const ComplexMatrix x = to_exponential_modes(scene_.responses[kind].own(n)(wave_, wave_) *
                                                 solution.middleRows(wave_, 2 * n + 1));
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

  int order_;  ///< n
};

class DisplacementSums final : public RingSums {
 public:
  using RingSums::RingSums;

 private:
  Border incident_modes(const Equations& equations) const override {
    return equations.modes(request_.modes);
  }

  bool is_telling(int kind, const ComplexMatrix& solution) const override {
    return tells_displacement(scene_.responses[kind], solution);
  }

  // A mirror swaps the two signs, and turns the mode N into −N. It also reverses S.
  void add(int kind, Complex direction, const ComplexMatrix& solution,
           RingRow series) const override {
    const ComplexMatrix circular = circular_displacement(scene_.responses[kind], solution);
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
    if (scene_.kernel->wavenumber * rings_.radius > longest_steadied) return;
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

int fitted_multipole(const Scene& scene, const RealVector& amounts) {
  if (scene.host.is_solid()) return 0;  // There the dipole would mix two effective waves.
  double monopoles = 0, dipoles = 0;
  for (int s = 0; s < length(amounts); ++s) {
    monopoles += amounts[s] * std::norm(scene.responses[s].strength(0).value());
    dipoles += amounts[s] * std::norm(scene.responses[s].strength(1).value());
  }
  return monopoles < weakest_monopole * dipoles;
}

bool tells_displacement(const Response& response, const ComplexMatrix& solution) {
  return solution.rows() > channel_of(2, 1, 1, 1) && !response.displacement_shares().isZero(0);
}

ComplexMatrix circular_displacement(const Response& response, const ComplexMatrix& solution) {
  const Eigen::RowVector2cd shares = response.displacement_shares();
  const ComplexMatrix plain = shares[0] * solution.middleRows<2>(channel_of(2, 1, 0, 0)) +
                              shares[1] * solution.middleRows<2>(channel_of(2, 1, 1, 0));
  return Eigen::Matrix2cd{{1, -imaginary_unit}, {1, imaginary_unit}} * plain;
}

std::unique_ptr<Measurement> make_ring_sums(const RingContents& contents, Wave wave,
                                            const Fidelity& fidelity, Rings rings,
                                            double order_tolerance, int threads) {
  const Request request{.modes = rings.modes + (rings.waves == 1),
                        .keeps_factors = true,
                        .threads = threads,
                        .order_tolerance = order_tolerance,
                        .verifies = false};
  if (rings.waves == 1)
    return std::make_unique<CoefficientSums>(contents, wave, fidelity, rings, request);
  return std::make_unique<DisplacementSums>(contents, wave, fidelity, rings, request);
}

}  // namespace meanwave
