#include "meanwave/solvers/proxy_curve.hpp"

namespace meanwave {
namespace {

/// The phase of the detour to an open end, for each neper of `decay`.
/// benchmarks/hierarchical_errors.py checks this.
double detour_per_neper(double decay) { return std::max(0.6, decay / 12); }

}  // namespace

// Points lie on the normals of a rounded rectangle, walked anticlockwise.
std::vector<Point> ProxyCurve::points(const std::function<double(Point)>& clearance) const {
  const Point corners[] = {box.high, {box.low.x, box.high.y}, box.low, {box.high.x, box.low.y}};
  const double arc = pi / 2 * distance, farthest_bulge = box.sides().length() / 5;
  std::vector<Point> curve;
  double along = 0;
  for (int quarter = 0; quarter < 4; ++quarter) {
    const double side = quarter % 2 == 0 ? box.sides().x : box.sides().y;
    while (along < arc + side) {
      const Complex normal = std::polar(1.0, pi / 2 * (quarter + std::min(along / arc, 1.0)));
      const auto at = [&](double d) {
        const Complex offset = normal * Complex{d, std::max(along - arc, 0.0)};
        return Point{corners[quarter].x + offset.real(), corners[quarter].y + offset.imag()};
      };
      const double d = distance + std::min(clearance(at(distance)) / 2, farthest_bulge);
      curve.push_back(at(d));
      along += along < arc ? spacing(d) * distance / d : spacing(d);
    }
    along = std::min(along - arc - side, spacing(distance));
  }
  return curve;
}

// Rays are straight, so only diffraction brings a wave back. From a source L away, a point at the
// height h above the cluster is a detour of h²/2L, and the curve must span a few Fresnel zones.
void ProxyCurve::open(std::vector<Point>& curve, const Rectangle& cluster,
                      double least_wavenumber) const {
  if (least_wavenumber == 0) return;
  const double detour = detour_per_neper(decay) * decay / least_wavenumber;
  const double height = std::max(std::sqrt(2 * box.sides().length() * detour) + detour, distance);
  std::erase_if(curve, [&](Point point) { return cluster.distance({point, point}) > height; });
}

}  // namespace meanwave
