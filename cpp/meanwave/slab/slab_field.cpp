#include "meanwave/slab/slab_field.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/geometry/box_tree.hpp"

namespace meanwave {
namespace {

/// Waves weaker than e to minus this are left out.
constexpr double spectrum_nepers = 23;
/// A Gauss panel takes so many radians, and may be so many times longer than it is far from a pole.
constexpr double phase_per_spectral_panel = 14, panel_over_detour = 2.5;
/// The path's detour makes a wave grow by at most so many nepers across the span.
constexpr double detour_nepers = 5;
constexpr double most_spectral_panels = 1e5, least_cosine = 1e-6;

/// Plane waves of one β, at y = `axis` on the faces where they enter.
struct PlanePair {
  Complex beta;
  Eigen::Vector2cd incident;
};

class Spectrum {
 public:
  Spectrum(const PlateExtent& slab, std::span<const Point> points)
      : slab_(slab), k_(slab.outside.wavenumber) {
    for (const Point point : points)
      bounds_.include(point), nearest_ = std::min(nearest_, gap(point));
    axis = bounds_.centre().y;
  }

  /// A wave that is `amplitude` at `origin`.
  void add_plane(double angle, Wide amplitude, Point origin) {
    const int direction = std::cos(angle) > 0 ? forwards : backwards;
    if (direction == backwards && (slab_.is_half_space() || slab_.backing)) return;
    const double face = direction == forwards ? 0 : slab_.thickness;
    const double path = (face - origin.x) * std::cos(angle) + (axis - origin.y) * std::sin(angle);
    pairs.push_back({k_ * std::sin(angle), {0, 0}});
    pairs.back().incident[direction] = (amplitude * Wide::exp(imaginary_unit * k_ * path)).value();
  }

  void add_beam(const Source::Beam& beam) {
    const Complex sharpness = k_ * beam.depth(k_);
    const double reach = std::acos(std::max(1 - spectrum_nepers / sharpness.real(), -1.0));
    const double span = std::abs(k_) * (extent(beam.focus) + 4 * depth());
    RealVector corners{beam.angle - reach, beam.angle + reach};
    // The response has a kink at grazing incidence, so panels end there.
    for (double t = (std::ceil(corners[0] / pi - 0.5) + 0.5) * pi; t < beam.angle + reach; t += pi)
      corners.insert(corners.end() - 1, t);
    const Wide factor = beam.factor(k_) / (2 * pi);
    for (int i = 1; i < length(corners); ++i) {
      const Quadrature rule = rule_between(corners[i - 1], corners[i],
                                           std::min(phase_per_spectral_panel / span, reach / 8));
      for (int j = 0; j < rule.size(); ++j)
        add_plane(
            rule.nodes[j],
            factor * Wide::exp(sharpness * std::cos(rule.nodes[j] - beam.angle)) * rule.weights[j],
            beam.focus);
    }
  }

  void add_monopoles(const std::vector<Source::Monopole>& monopoles, double fastest) {
    double width = 0, span = 0, closest = INFINITY;
    for (const auto& [position, amplitude] : monopoles) {
      width = std::max(width, bounds_.sides().y / 2 + std::abs(position.y - axis));
      span = std::max(span, extent(position));
      closest = std::min(closest, gap(position));
    }
    const double size = std::abs(k_), detour = std::min(size / 4, detour_nepers / (width + 1e-300));
    const double end = std::hypot(size, spectrum_nepers / (closest + nearest_));
    // Beyond every pole, only the phase in y limits a panel.
    const double poles = std::min(end, 1.5 * std::max(size, fastest));
    const double panel =
        std::min(panel_over_detour * detour, phase_per_spectral_panel / (span + 4 * depth()));
    const double far_panel = std::min(phase_per_spectral_panel / (width + 1e-300), end / 4);
    add_path(monopoles, rule_between(0, detour, panel), {1, -1}, 0);
    add_path(monopoles, rule_between(detour, poles, panel), 1, detour);
    if (end > poles) add_path(monopoles, rule_between(poles, end, far_panel, 1.3), 1, detour);
  }

  double gap(Point point) const { return std::max({-point.x, point.x - slab_.thickness, 0.0}); }

  std::vector<PlanePair> pairs;
  double axis;

 private:
  double depth() const { return slab_.is_half_space() ? 0 : slab_.thickness; }
  /// The longest way from an origin, by the slab, to a point.
  double extent(Point origin) const {
    return std::hypot(std::abs(origin.x) + std::max(-bounds_.low.x, bounds_.high.x),
                      bounds_.sides().y / 2 + std::abs(origin.y - axis));
  }

  static Quadrature rule_between(double from, double to, double width, double ratio = INFINITY) {
    if (!((to - from) / width < most_spectral_panels))
      fail<TooLargeError>(
          "this field needs too many plane waves: a source is too near the slab, or too far from "
          "the points");
    RealVector edges = std::isinf(ratio) ? graded_edges(0, to - from, width)
                                         : graded_edges(from, to, width, ratio);
    for (double& edge : edges) edge += std::isinf(ratio) ? from : 0;
    return gauss_rule(edges, 16);
  }

  /// Along β = ±(slope·s − i·drop).
  void add_path(const std::vector<Source::Monopole>& monopoles, const Quadrature& rule,
                Complex slope, double drop) {
    for (int j = 0; j < rule.size(); ++j) {
      check_interrupt();
      const Complex beta = slope * rule.nodes[j] - imaginary_unit * drop,
                    alpha = normal_wavenumber(k_, beta);
      const Complex weight = imaginary_unit * slope * rule.weights[j] / (4 * pi * alpha);
      for (const Complex signed_beta : {beta, -beta}) {
        pairs.push_back({signed_beta, {0, 0}});
        for (const auto& [position, amplitude] : monopoles) {
          pairs.back().incident[position.x < 0 ? forwards : backwards] +=
              weight * amplitude *
              std::exp(imaginary_unit *
                       (signed_beta * (axis - position.y) + alpha * gap(position)));
        }
      }
    }
  }

  const PlateExtent& slab_;
  Complex k_;
  Rectangle bounds_;
  double nearest_ = INFINITY;
};

[[noreturn]] void refuse_from_backing() {
  fail("a source lies in the backing, but must lie in the surround; turn the laminate round");
}

void require_approach(const PlateExtent& slab, double angle) {
  if (std::abs(std::cos(angle)) < least_cosine)
    fail("a wave at the angle ", angle, " grazes the slab, and never enters it");
  if (slab.is_half_space() && std::cos(angle) < 0)
    fail("a wave at the angle ", angle, " comes from inside the half-space");
  if (slab.backing && std::cos(angle) < 0) refuse_from_backing();
}

void require_outside(const PlateExtent& slab, const Source& source) {
  if (!source.modes.empty())
    fail("a slab takes plane waves, beams, point sources and transducers, but no cylindrical wave");
  for (const Source::Plane& plane : source.planes) require_approach(slab, plane.angle);
  for (const Source::Beam& beam : source.beams) require_approach(slab, beam.angle);
  const auto require_beside = [&](double low, double high) {
    if (high >= 0 && low <= slab.thickness)
      fail("a source at x = ", std::clamp(0.0, low, high),
           " lies inside the slab, which fills 0 < x < ", slab.thickness, "; move it outside");
    if (slab.backing && low > 0) refuse_from_backing();
  };
  for (const Source::Monopole& monopole : source.monopoles)
    require_beside(monopole.position.x, monopole.position.x);
  for (const Source::Transducer& transducer : source.transducers) {
    Rectangle bounds;
    for (int step = -16; step <= 16; ++step) bounds.include(transducer.face.at(step / 16.0));
    require_beside(bounds.low.x, bounds.high.x);
  }
}

}  // namespace

ComplexVector plate_field(const PlateExtent& slab, const PlateMaker& make, const Source& source,
                          std::span<const Point> points) {
  if (slab.outside.is_solid())
    fail_with({"mean-field-in-solid", {}, {}},
              "the theory has the field of P and SV waves only around a plate in a fluid");
  require_outside(slab, source);
  if (points.empty()) return {};
  const Complex k = slab.outside.wavenumber;
  const auto model = make(source.planes.empty() ? 0 : k * std::sin(source.planes[0].angle));
  Spectrum spectrum(slab, points);
  for (const auto& [angle, amplitude] : source.planes) spectrum.add_plane(angle, amplitude, {});
  for (const Source::Beam& beam : source.beams) spectrum.add_beam(beam);
  // A face needs more nodes towards the slab, where evanescent waves reach it.
  double finest = std::abs(k);
  for (const Source::Transducer& transducer : source.transducers) {
    for (const double u : {-1, 0, 1})
      finest = std::max(finest, spectrum_nepers / 4 / spectrum.gap(transducer.face.at(u)));
  }
  if (const auto monopoles = source.all_monopoles(finest, {}); !monopoles.empty())
    spectrum.add_monopoles(monopoles, model->guided_wavenumber());

  RealVector depths;
  for (const Point point : points) depths.push_back(point.x);
  std::ranges::sort(depths);
  depths.erase(std::unique(depths.begin(), depths.end()), depths.end());
  std::vector<int> places;
  for (const Point point : points)
    places.push_back(int(std::ranges::lower_bound(depths, point.x) - depths.begin()));
  ComplexVector values(points.size());
  for (const auto& [beta, incident] : spectrum.pairs) {
    check_interrupt();
    const ComplexVector along = model->scattered(beta, incident, depths);
    for (int p = 0; p < length(points); ++p)
      values[p] +=
          along[places[p]] * std::exp(imaginary_unit * beta * (points[p].y - spectrum.axis));
  }
  if (!std::ranges::all_of(values, is_finite))
    fail("the incident field overflows in this lossy fluid");
  return values;
}

ComplexVector slab_field(const Slab& slab, const SlabOptions& options, const Source& source,
                         std::span<const Point> points) {
  const auto make = [&](Complex beta) { return make_slab_waves(slab, options, beta); };
  return plate_field(slab.extent(), make, source, points);
}

}  // namespace meanwave
