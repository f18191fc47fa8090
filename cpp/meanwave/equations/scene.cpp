#include "meanwave/equations/scene.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/equations/contacts.hpp"
#include "meanwave/equations/foldy_lax.hpp"
#include "meanwave/equations/scalar_kernel.hpp"
#include "meanwave/equations/solid_kernel.hpp"

namespace meanwave {

Scene::Scene(const Medium& host, const std::vector<Particle>& particles, int order,
             Distances distances, bool with_single_precision, int strengthened_order)
    : AnyScene(order, radii_of(particles)),
      host(host),
      distances(distances),
      is_round(are_round(particles)) {
  if (order > largest_lone_order)
    fail("order must be at most ", largest_lone_order, ", got ", order);
  for (const Particle& particle : particles) {
    check_interrupt();
    require_modest_size(host.largest_wavenumber(), particle.radius());
    responses.emplace_back(particle, host, order, strengthened_order);
  }
  make_kernel(with_single_precision);
}

Scene Scene::of_unit_responses(const Medium& host, const RealVector& radii, int order,
                               Distances distances) {
  Scene scene(host, {}, order, {distances.largest, 0});
  scene.radii = radii, scene.distances = distances;
  for (const double radius : radii) scene.responses.push_back(Response::unit(radius, host, order));
  scene.make_kernel(/*with_single_precision=*/false);
  return scene;
}

void Scene::make_kernel(bool with_single_precision) {
  if (host.is_solid()) {
    kernel = std::make_shared<SolidKernel>(host, responses, order, distances);
  } else {
    kernel =
        std::make_shared<ScalarKernel>(host, responses, order, distances, with_single_precision);
  }
}

std::unique_ptr<Equations> Scene::equations() const {
  auto plain = std::make_unique<FoldyLax>(*this);
  if (!contacts) return plain;
  return std::make_unique<ContactEquations>(std::move(plain), *contacts);
}

}  // namespace meanwave
