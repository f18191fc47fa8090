#include "meanwave/dispersion/dispersion_function.hpp"

#include "meanwave/dispersion/determinant.hpp"
#include "meanwave/dispersion/solid_determinant.hpp"

namespace meanwave {

double DispersionFunction::root_free_beyond(double height) const {
  const auto bound = norm_bound(height);
  const double contact = structure().largest_contact(), size = material_.host.largest_wavenumber();
  for (double gap = 0.5 / contact; gap * contact < 1e6; gap *= 1.2) {
    if (bound(size + gap) < 1) return size + gap;
  }
  return INFINITY;
}

RealVector correlation_envelope(const PairCorrelation& pair, const RealVector& nodes,
                                double height) {
  RealVector envelope;
  for (const double r : nodes) {
    const bool is_within = r >= pair.contact() && r <= pair.reach();
    envelope.push_back(is_within ? pair.excess(r) * std::sqrt(r) * std::cosh(height * r) : 0);
  }
  return envelope;
}

std::unique_ptr<DispersionFunction> make_dispersion_function(const Material& material, int order,
                                                             Parity parity) {
  if (material.host.is_solid()) return std::make_unique<SolidDeterminant>(material, order, parity);
  return std::make_unique<Determinant>(material, order, parity);
}

}  // namespace meanwave
