#include "meanwave/particles/face.hpp"

#include <algorithm>

#include "meanwave/base/errors.hpp"
#include "meanwave/special/quadrature.hpp"

namespace meanwave {
namespace {

/// Sixteen nodes integrate so many radians of phase to 1e-11.
constexpr double phase_per_face_panel = 16, most_face_panels = 1e4, finest_face_panel = 1e-9;

/// The angle that half of a focused face spans.
double half_aperture(const TransducerFace& face) {
  return std::asin(face.width / (2 * face.focal_length));
}

}  // namespace

Point TransducerFace::at(double u) const {
  const double turn = u * half_aperture(*this);
  const Complex own = std::isinf(focal_length)
                          ? Complex{0, u * width / 2}
                          : focal_length * Complex{2 * square(std::sin(turn / 2)), std::sin(turn)};
  const Complex offset = own * std::polar(1.0, angle);
  return {centre.x + offset.real(), centre.y + offset.imag()};
}

double TransducerFace::distance(Point point) const {
  const Complex own = Complex{point.x - centre.x, point.y - centre.y} * std::polar(1.0, -angle);
  const double u = std::isinf(focal_length)
                       ? 2 * own.imag() / width
                       : std::atan2(own.imag(), focal_length - own.real()) / half_aperture(*this);
  return (point - at(std::clamp(u, -1.0, 1.0))).length();
}

void TransducerFace::for_each_node(double wavenumber, std::optional<Point> singular,
                                   const std::function<void(Point, double)>& visit) const {
  static const Quadrature rule = gauss_rule({0, 1}, 16);
  const double half = std::isinf(focal_length) ? width / 2 : focal_length * half_aperture(*this);
  const double panels =
      std::ceil(2 * half * wavenumber / phase_per_face_panel + half_aperture(*this));
  if (!(panels <= most_face_panels))
    fail("a transducer is ", wavenumber * half / pi, " wavelengths wide; check the units");
  const std::function<void(double, double)> add = [&](double from, double size) {
    if (singular && size > finest_face_panel &&
        (*singular - at(from + size / 2)).length() < size * half) {
      add(from, size / 2);
      return add(from + size / 2, size / 2);
    }
    for (int i = 0; i < rule.size(); ++i)
      visit(at(from + size * rule.nodes[i]), size * rule.weights[i] / 2);
  };
  for (int panel = 0; panel < panels; ++panel) add(2 * panel / panels - 1, 2 / panels);
}

}  // namespace meanwave
