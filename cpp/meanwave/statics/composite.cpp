#include "meanwave/statics/composite.hpp"

namespace meanwave {
namespace {

/// A rigid rod's response is 1, and a void's in plane strain is −1. Glass in epoxy has 0.92.
constexpr double rigid_response = 0.95, void_response = -0.7;
/// This order sees a coating rather than its core.
constexpr int coating_order = 16;

}  // namespace

RealVector Composite::radii() const {
  RealVector sizes;
  for (const Inclusion& inclusion : inclusions) sizes.push_back(inclusion.radius());
  return sizes;
}

std::span<const Statics> Composite::problems() const {
  static constexpr Statics all[] = {Statics::flow, Statics::plane, Statics::antiplane};
  return host.is_solid() ? std::span(all).subspan(1) : std::span(all).first(1);
}

bool Composite::is_extreme(Statics problem) const {
  const auto is_extreme_at = [&](const Inclusion& inclusion, int order) {
    if (problem == Statics::flow)
      return std::abs(inclusion.flow_response(host, order)) > rigid_response;
    if (problem == Statics::antiplane)
      return std::abs(inclusion.antiplane_response(host, order)) > rigid_response;
    const Complex t = inclusion.plane_response(host, order)(0, 0);
    return t.real() < void_response || (host.kolosov() * t).real() > rigid_response;
  };
  return std::ranges::any_of(inclusions, [&](const Inclusion& inclusion) {
    return is_extreme_at(inclusion, 2) || is_extreme_at(inclusion, coating_order);
  });
}

}  // namespace meanwave
