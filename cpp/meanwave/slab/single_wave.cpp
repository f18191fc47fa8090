#include "meanwave/slab/single_wave.hpp"

namespace meanwave {

SingleWave::SingleWave(const Material& material, const Roots& roots)
    : k_(material.host.wavenumber),
      shift_(roots.roots.at(0).shift),
      wavenumber_(k_ * std::sqrt(1.0 + shift_ / (k_ * k_))),
      gains_(roots.roots[0].wavenumber.imag() < 0) {
  if (shift_ == 0.0) return;
  Determinant determinant(material, roots.order, Parity::even);
  determinant.resolve(std::abs(wavenumber_));
  amplitudes_ = determinant.null_vector(shift_);
}

void SingleWave::move(Complex by) { shift_ += by * (2.0 * wavenumber_ + by), wavenumber_ += by; }

// Without loss, the side of the real axis is rounding.
Complex SingleWave::q(Complex beta) const {
  const Complex alpha = normal_wavenumber(k_, beta), root = std::sqrt(alpha * alpha + shift_);
  const bool travels = std::abs(root.imag()) < (gains_ ? 1 : 1e-9) * root.real();
  return travels || root.imag() >= 0 ? root : -root;
}

Eigen::VectorXcd SingleWave::sources(const Sheets& sheets, Complex p) const {
  const Channels& channels = sheets.channels;
  Eigen::VectorXcd values = Eigen::VectorXcd::Zero(channels.size());
  const int top = std::min(channels.order, amplitudes_[0].top());
  for (int n = -top; n <= top; ++n) {
    const Wide turn = plane_coefficient(n, p, sheets.beta, wavenumber_);
    for (int s = 0; s < channels.species; ++s) {
      if (!amplitudes_[s][n].is_zero())
        values[channels(s, n)] =
            (amplitudes_[s][n] * turn / sheets.response(s).strength(n)).value();
    }
  }
  return values;
}

Eigen::VectorXcd SingleWave::end_terms(const Sheets& sheets, Complex p, int direction) const {
  const Complex own = sheets.host_wave(direction).p;
  const Complex beat = std::norm(p - own) < std::norm(p + own) ? shift_ / (p + own) : p - own;
  const Eigen::VectorXcd terms = sources(sheets, p).cwiseProduct(sheets.emission(direction));
  return terms.reshaped(2 * sheets.channels.order + 1, sheets.channels.species).colwise().sum() /
         (imaginary_unit * beat * alternating(direction));
}

Complex SingleWave::backward_share(const Sheets& sheets) const {
  if (amplitudes_.empty()) return 0;
  const Complex p = q(sheets.beta);
  return end_terms(sheets, p, backwards).sum() / end_terms(sheets, p, forwards).sum();
}

SlabPassages SingleWave::passages(const Sheets& sheets) const {
  if (amplitudes_.empty())
    return {sheets.host_wave(forwards)(sheets.thickness) * Eigen::Matrix2cd::Identity(), {}};
  const Complex p = q(sheets.beta);
  const std::vector<Exponential> waves{{p, 0}, {-p, sheets.thickness}};
  Eigen::Matrix2cd entering = Eigen::Matrix2cd::Zero(), leaving = entering;  // (direction, wave)
  ComplexMatrix amplitudes(2, sheets.channels.size());
  for (int w = 0; w < 2; ++w) {
    amplitudes.row(w) = sources(sheets, waves[w].p);
    for (const int direction : {forwards, backwards}) {
      const Eigen::VectorXcd terms = end_terms(sheets, waves[w].p, direction);
      const Exponential host = sheets.host_wave(direction),
                        onwards{host.p, sheets.thickness - host.origin};
      for (int s = 0; s < terms.size(); ++s) {
        const double start = direction == forwards ? sheets.first(s) : sheets.last(s),
                     end = sheets.thickness - start;
        entering(direction, w) +=
            terms[s] * std::exp(waves[w].exponent(start) - host.exponent(start));
        leaving(direction, w) +=
            terms[s] * std::exp(waves[w].exponent(end) - onwards.exponent(end));
      }
    }
  }
  const Eigen::Matrix2cd amounts = PivotedLu(entering).solve(ComplexMatrix::Identity(2, 2));
  return {leaving * amounts,
          {MeanSources{waves, amounts.col(forwards).asDiagonal() * amplitudes},
           MeanSources{waves, amounts.col(backwards).asDiagonal() * amplitudes}}};
}

}  // namespace meanwave
