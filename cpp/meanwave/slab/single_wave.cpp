#include "meanwave/slab/single_wave.hpp"

namespace meanwave {

SingleWave::SingleWave(EffectiveWave wave)
    : wave_(std::move(wave)), gains_(wave_.root.wavenumber.imag() < 0) {}

// Without loss the sign of Im q is round-off, so keep Re q > 0.
Complex SingleWave::q(Complex beta) const {
  const Complex alpha = normal_wavenumber(wave_.k, beta),
                root = std::sqrt(alpha * alpha + wave_.root.shift);
  const bool travels = std::abs(root.imag()) < (gains_ ? 1 : 1e-9) * root.real();
  return travels || root.imag() >= 0 ? root : -root;
}

Eigen::VectorXcd SingleWave::sources(const Sheets& sheets, Complex p) const {
  const Channels& channels = sheets.channels;
  Eigen::VectorXcd values = Eigen::VectorXcd::Zero(channels.size());
  const int top = std::min(channels.order, wave_.amplitudes[0][pressure_wave].top());
  const Complex wavenumber = wave_.principal();
  for (int n = -top; n <= top; ++n) {
    const Wide turn = plane_coefficient(n, p, sheets.beta, wavenumber);
    for (int s = 0; s < channels.species; ++s) {
      if (const Wide& f = wave_.amplitudes[s][pressure_wave][n]; !f.is_zero())
        values[channels(s, n)] = (f * turn / sheets.response(s).strength(n)).value();
    }
  }
  return values;
}

Eigen::VectorXcd SingleWave::end_terms(const Sheets& sheets, Complex p, int direction) const {
  const Complex own = sheets.host_wave(direction).p;
  const Complex beat =
      std::norm(p - own) < std::norm(p + own) ? wave_.root.shift / (p + own) : p - own;
  const Eigen::VectorXcd terms = sources(sheets, p).cwiseProduct(sheets.emission(direction));
  return terms.reshaped(2 * sheets.channels.order + 1, sheets.channels.species).colwise().sum() /
         (imaginary_unit * beat * alternating(direction));
}

Complex SingleWave::backward_share(const Sheets& sheets) const {
  if (wave_.amplitudes.empty()) return 0;
  const Complex p = q(sheets.beta);
  return end_terms(sheets, p, backwards).sum() / end_terms(sheets, p, forwards).sum();
}

SlabPassages SingleWave::passages(const Sheets& sheets) const {
  if (wave_.amplitudes.empty())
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
