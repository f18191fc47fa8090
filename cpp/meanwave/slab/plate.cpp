#include "meanwave/slab/plate.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/slab/sheets.hpp"

namespace meanwave {

Complex Plate::transmission_of(Complex leaving, Complex k, Complex beta) const {
  if (extent_.is_half_space()) return 0;
  const Complex direct = Exponential{normal_wavenumber(k, beta)}(extent_.thickness);
  if (std::abs(direct) < 1e-290)
    fail(
        "the incident wave dies before it has crossed, so the transmission, a factor on it, is "
        "unknown");
  return leaving / direct;
}

ComplexVector Plate::scattered_by(
    Complex beta, const Eigen::Vector2cd& incident, const Eigen::Vector2cd& leaving,
    std::span<const double> depths,
    const std::function<ComplexVector(std::span<const double>)>& inside) const {
  const Complex alpha = normal_wavenumber(extent_.outside.wavenumber, beta),
                behind =
                    normal_wavenumber(extent_.backing.value_or(extent_.outside).wavenumber, beta);
  const auto first = std::ranges::upper_bound(depths, 0.0),
             last = std::ranges::lower_bound(depths, extent_.thickness);
  const ComplexVector within = first < last ? inside({first, last}) : ComplexVector();
  ComplexVector values;
  for (auto at = depths.begin(); at != depths.end(); ++at) {
    const double x = *at;
    Complex value = at < first   ? leaving[backwards] * Exponential{-alpha}(x)
                    : at >= last ? leaving[forwards] * Exponential{behind, extent_.thickness}(x)
                                 : within[at - first];
    if (at >= first && incident[forwards] != 0.0)
      value -= incident[forwards] * Exponential{alpha}(x);
    if (at < last && incident[backwards] != 0.0)
      value -= incident[backwards] * Exponential{-alpha, extent_.thickness}(x);
    values.push_back(value);
  }
  return values;
}

// It bends the sheet, and drags the fluid along.
double Plate::bending_wavenumber(double shear, double thickness, double density) const {
  const double bending = std::sqrt(2.5 * shear / thickness);
  if (bending == 0) return shear;
  const double dragged = 2 * std::abs(extent_.outside.density) / (density * bending * thickness);
  return std::max(shear, bending * std::pow(1 + dragged, 0.25));
}

}  // namespace meanwave
