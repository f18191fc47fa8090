#include "meanwave/planning/control.hpp"

#include "meanwave/base/parallel.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {

Control::Control(const Ensemble& ensemble, int order, int modes) {
  const Filling& filling = ensemble.filling();
  const Complex k = ensemble.host.wavenumber;
  // Fifteen rings per period of J², and enough for the rim. Checkpoints rest on this number.
  rings_ = int(std::min(96 + 5 * std::abs(k) * filling.radius, 4096.0));
  ring_width_ = filling.radius / rings_;

  ComplexMatrix t(2 * order + 1, filling.species());
  Complex effective_squared = k * k;
  for (int s = 0; s < filling.species(); ++s) {
    const Response response(ensemble.particles[s], ensemble.host, order);
    for (int n = -order; n <= order; ++n) t(n + order, s) = response.t(n).value();
    effective_squared -= 4.0 * imaginary_unit * filling.densities[s] * t.col(s).sum();
  }
  const Complex wavenumbers[] = {k, std::sqrt(effective_squared)};

  require_memory(16.0 * features * (modes + 1) * filling.species() * rings_, "the control variate",
                 to_lower("modes"));
  table_.resize(features * (modes + 1), filling.species() * rings_);
  ComplexVector squares(order + modes + 1);
  for (int ring = 0; ring < rings_; ++ring) {
    check_interrupt();
    const double r = (ring + 0.5) * ring_width_;
    for (int feature = 0; feature < 2; ++feature) {
      const Complex wavenumber = wavenumbers[feature];
      const WideVector ladder = bessel_j(wavenumber * r, order + modes);
      const Wide damping = Wide::exp(-2 * std::abs(wavenumber.imag()) * filling.radius);
      for (int l = 0; l < length(ladder); ++l)
        squares[l] = (ladder[l] * ladder[l] * damping).value();
      for (int s = 0; s < filling.species(); ++s) {
        const double slow =
            t.col(s).norm() * (feature == 0 ? 1 : square(square(r / filling.radius)));
        for (int mode = 0; mode <= modes; ++mode) {
          Complex sum = 0;
          for (int n = -order; n <= order; ++n)
            sum += t(n + order, s) * squares[std::abs(mode - n)];
          table_(features * mode + feature, s * rings_ + ring) = sum;
          table_(features * mode + feature + 2, s * rings_ + ring) = slow;
        }
      }
    }
  }
}

Control Control::mixed(const ComplexVector& coefficients) const {
  Control result;
  result.rings_ = rings_;
  result.ring_width_ = ring_width_;
  result.table_.setZero(table_.rows() / features, table_.cols());
  for (int row = 0; row < table_.rows(); ++row) {
    result.table_.row(row / features) += coefficients.at(row) * table_.row(row);
  }
  return result;
}

void Control::evaluate(const Configuration& configuration, Complex* values) const {
  auto sum = Eigen::VectorXcd::Map(values, table_.rows());
  sum.setZero();
  const double rings_per_length = 1 / ring_width_;
  for (int i = 0; i < configuration.size(); ++i) {
    const int ring =
        std::min(int(configuration.positions[i].length() * rings_per_length), rings_ - 1);
    sum += table_.col(configuration.kinds[i] * rings_ + ring);
  }
}

ComplexVector Control::mean(const Filling& filling) const {
  Eigen::VectorXcd sum = Eigen::VectorXcd::Zero(table_.rows());
  for (int s = 0; s < filling.species(); ++s) {
    for (int ring = 0; ring * ring_width_ < filling.centre_radius(s) && ring < rings_; ++ring) {
      const double outer = std::min((ring + 1) * ring_width_, filling.centre_radius(s));
      sum += filling.densities[s] * filling.profile.area(ring * ring_width_, outer) *
             table_.col(s * rings_ + ring);
    }
  }
  return {sum.begin(), sum.end()};
}

ControlFit fit_control(const ComplexMatrix& features, const ComplexMatrix& values) {
  // The features are nearly collinear, and this ridge keeps their mix from fitting noise.
  constexpr double ridge = 0.01;
  ControlFit fit;
  ComplexMatrix control(values.rows(), values.cols());
  for (int mode = 0; mode < values.rows(); ++mode) {
    const ComplexMatrix own =
        features.middleRows(Control::features * mode, Control::features).transpose();
    const Eigen::VectorXcd target = values.row(mode).transpose();
    // A feature that is constant up to rounding, as the count of a confined packing is, is dropped.
    ComplexMatrix centred = own.rowwise() - own.colwise().mean();
    for (int f = 0; f < Control::features; ++f) {
      if (centred.col(f).stableNorm() < 1e-9 * own.col(f).stableNorm()) centred.col(f).setZero();
    }
    const Eigen::VectorXcd mix = least_squares(centred, target.array() - target.mean(), ridge);
    fit.mix.insert(fit.mix.end(), mix.begin(), mix.end());
    control.row(mode) = product(own, mix).transpose();
  }
  fit.control = moments_of(control);
  fit.residual = moments_of(values - control);
  // A fit leaves less on its own samples than on new ones, whose spread is wanted.
  const double count = double(values.cols()), fitted = Control::features;
  for (double& squares : fit.residual.squares) squares *= (count + fitted) / (count - fitted);
  return fit;
}

}  // namespace meanwave
