#include "meanwave/slab/slab_waves.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/slab/slab_model.hpp"
#include "meanwave/slab/solid_slab.hpp"

namespace meanwave {

std::array<double, 2> SlabWaves::face_errors(const SlabResponse& response) const {
  const std::optional<FaceWave> wave = face_wave();
  if (!wave) return {0, 0};
  const FittedConstants& fitted = constants_of(slab_.material);
  const Complex k = slab_.material.host.wavenumber_of(wave->root.wave);
  const double radius = slab_.material.structure->typical_contact() / 2;
  const double contrast = std::abs(wave->root.shift) * square(radius);
  const double shift = fitted.face_shift * radius * contrast / (contrast + fitted.half_face_shift);
  const double by_loops = fitted.face_error * wave->correction;
  return {std::hypot(by_loops, 2 * shift * std::abs(k * response.reflection)),
          std::hypot(by_loops, 2 * shift * std::abs(wave->root.wavenumber - k)) *
              std::abs(response.transmission)};
}

std::array<double, 2> SlabWaves::response_errors(Complex beta) const {
  const RealVector errors = wave_errors();
  if (std::ranges::max(errors) == 0) return {0, 0};
  const SlabResponse unmoved = moved_response(beta, 0, 0);
  const double path = slab_.is_half_space() ? 0 : slab_.thickness;
  auto [of_reflection, of_transmission] = face_errors(unmoved);
  for (int wave = 0; wave < length(errors); ++wave) {
    // A finite difference, with a step over which the response is linear in k*.
    const double step = std::min(errors[wave], 1e-3 / (path + 1 / std::abs(wavenumber())));
    if (step == 0) continue;
    const SlabResponse moved = moved_response(beta, wave, step);
    const double steps = errors[wave] / step;
    of_reflection =
        std::hypot(of_reflection, steps * std::abs(moved.reflection - unmoved.reflection));
    of_transmission =
        std::hypot(of_transmission, steps * std::abs(moved.transmission - unmoved.transmission));
  }
  return {std::min(of_reflection, 1.0), std::min(of_transmission, 1.0)};
}

std::unique_ptr<SlabWaves> make_slab_waves(const Slab& slab, const SlabOptions& options,
                                           Complex beta) {
  if (slab.material.host.is_solid()) return std::make_unique<SolidSlab>(slab, options);
  if (slab.outside().is_solid()) fail("a slab with a fluid host needs a fluid around it");
  return std::make_unique<SlabModel>(slab, options, beta);
}

}  // namespace meanwave
