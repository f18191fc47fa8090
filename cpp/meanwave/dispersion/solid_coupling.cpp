#include "meanwave/dispersion/solid_coupling.hpp"

#include "meanwave/special/twin_ladders.hpp"

namespace meanwave {
namespace {

double choose(int n, int m) {
  double value = 1;
  for (int i = 1; i <= m; ++i) value *= double(n - m + i) / i;
  return value;
}

}  // namespace

ComplexMatrix twin_columns(const Medium& host, double r, int top) {
  const TwinLadders twins = outgoing_twins(host.wavenumber * r, host.shear_wavenumber * r, top + 1);
  ComplexMatrix columns(top + 1, 2);
  for (int l = 0; l <= top; ++l)
    columns.row(l) << twins.pressure[l].value(), twins.difference[l].value();
  return columns;
}

CouplingFactors solid_coupling(const SolidUnknown& a, const SolidUnknown& b,
                               const WideVector (&scales)[2]) {
  if (a.order < b.order) return solid_coupling(b, a, scales);
  const int n = a.order, m = b.order;
  const double weight = std::pow(a.relative_radius, n) * std::pow(b.relative_radius, m) *
                        std::sqrt((n > 0 ? 1 : 0.5) * (m > 0 ? 1 : 0.5));
  const auto low = [&](int wave, double amplitudes) {
    return (scales[wave][m] * scales[wave][m] * (amplitudes * weight / choose(n, m))).value();
  };
  const Complex of_pressure = low(pressure_wave, a.shares.sum() * b.shares.sum()),
                of_shear = low(shear_wave, a.shares[1] * b.shares[1]);
  const double high = weight * choose(n + m, m);
  return {{of_pressure + of_shear, -of_shear},
          {high * (a.shares[0] * b.shares.sum() + a.shares[1] * b.shares[0]),
           high * a.shares[1] * b.shares[1]}};
}

}  // namespace meanwave
