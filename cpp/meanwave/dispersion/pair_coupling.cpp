#include "meanwave/dispersion/pair_coupling.hpp"

#include "meanwave/special/twin_ladders.hpp"

namespace meanwave {

Ladders outgoing_ladders(const Medium& host, double distance, int top) {
  const Complex x = host.wavenumber * distance;
  Ladders ladders;
  if (!host.is_solid()) {
    ladders.push_back(hankel(x, top));
    return ladders;
  }
  TwinLadders twins = outgoing_twins(x, host.shear_wavenumber * distance, std::max(top, 1));
  for (WideVector* column : {&twins.pressure, &twins.shear, &twins.difference})
    ladders.emplace_back(std::move(*column)).resize(top + 1);
  const Complex two_over_x = 2.0 / x;
  Wide inverse_scale = 1.0;  // 1/ν_l(x)
  for (int l = 1; l <= top; ++l) {
    inverse_scale *= double(l) * two_over_x;
    for (WideVector& column : ladders) column[l] *= inverse_scale;
  }
  return ladders;
}

Multipole::Multipole(const Response& response, int order, int index, double weight)
    : order(order), index(index) {
  for (const Wave wave : response.host().waves()) {
    scales[wave] = response.scales(wave)[order] * (order > 0 ? weight : weight * std::sqrt(0.5));
    shares[wave] = response.shares(order)(wave, index);
  }
}

PairCoupling::PairCoupling(const Medium& host, double contact, int order)
    : at_contact_(outgoing_ladders(host, contact, 2 * order + 1)) {
  for (const Wave wave : host.waves()) {
    const Complex ratio = host.wavenumber_of(wave) / host.wavenumber;
    scales_[wave].resize(2 * order + 1), inverse_scales_[wave].resize(2 * order + 1);
    Wide power = 1.0;
    for (int l = 0; l <= 2 * order; ++l, power *= ratio) {
      scales_[wave][l] = power / at_contact_[0][l].abs();
      inverse_scales_[wave][l] = Wide(1.0) / scales_[wave][l];
    }
  }
}

PairCoupling::Factors PairCoupling::factors(const Multipole& a, const Multipole& b,
                                            Wave wave) const {
  const double low = a.amplitude(wave) * b.amplitude(wave);
  // The amplitudes of P less those of S, without subtracting them.
  const double high =
      wave == pressure_wave ? a.shares[0] * b.amplitude(wave) + a.shares[1] * b.shares[0] : low;
  const Wide both = a.scales[wave] * b.scales[wave];
  return {(both * inverse_scales_[wave][std::abs(a.order - b.order)]).value() * low,
          (both * inverse_scales_[wave][a.order + b.order]).value() * high};
}

ComplexMatrix PairCoupling::scaled(const Ladders& ladders, const Wide& factor) const {
  ComplexMatrix values(length(ladders[0]), length(ladders));
  for (int l = 0; l < values.rows(); ++l) {
    const Wide unit = scale(l) * factor;
    for (int column = 0; column < values.cols(); ++column)
      values(l, column) = (ladders[column][l] * unit).value();
  }
  return values;
}

}  // namespace meanwave
