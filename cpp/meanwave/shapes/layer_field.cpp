#include "meanwave/shapes/layer_field.hpp"

#include "meanwave/special/quadrature.hpp"

namespace meanwave {
namespace {

/// The trapezoidal rule errs by exp(−2π d) at d node spacings.
constexpr double safe_spacings = 4.5;
/// A panel is halved while a point is nearer than this share of its length, down to the second.
constexpr double safe_panel_share = 0.5, shortest_panel = 1e-9;
/// The static double layer is −1 inside, 0 outside, and minus the inner angle over 2π in between.
constexpr double inner_winding = -0.97;

const PanelGrid& unit_panel() {
  static const PanelGrid panel({0, 1});
  return panel;
}

}  // namespace

LayerField::LayerField(const Curve& curve, const Media& media, const Eigen::VectorXcd& values,
                       const Eigen::VectorXcd& fluxes)
    : curve_(curve), media_(media), outer_(media.k), inner_(media.inner_k) {
  const int count = curve.size();
  for (int j = 0; j < count; ++j)
    coarse_.push_back({curve.nodes[j], curve.step(), values[j], fluxes[j]});
  const double width = Curve::node_group * curve.step();
  panels_.resize(count / Curve::node_group * PanelGrid::points);
  Eigen::VectorXd cardinal(2 * count);  // of trigonometric interpolation, twice around
  for (int g = 0; g < PanelGrid::points; ++g) {
    const double t = width * unit_panel().nodes()[g];
    for (int j = 0; j < count; ++j) {
      const double half = (t - (j + 0.5) * curve.step()) / 2;
      cardinal[j] = cardinal[count + j] = std::sin(count * half) / (count * std::tan(half));
    }
    for (int p = 0; p * Curve::node_group < count; ++p) {
      const auto weights = cardinal.segment(count - p * Curve::node_group, count);
      panels_[p * PanelGrid::points + g] = {curve.at(t + p * width),
                                            width * unit_panel().weights()[g], weights.dot(values),
                                            weights.dot(fluxes)};
    }
  }
}

void LayerField::add_nodes(const Place& point, double from, double to, std::span<const Node> panel,
                           std::vector<Node>& nodes) const {
  double size = 0, nearest = INFINITY;
  for (const Node& node : panel) {
    size += node.weight * std::sqrt(std::norm(node.place.velocity));
    nearest = std::min(nearest, std::norm(point - node.place));
  }
  if (nearest > square(safe_panel_share * size) || size < shortest_panel) {
    nodes.insert(nodes.end(), panel.begin(), panel.end());
    return;
  }
  const double width = (to - from) / 2;
  for (const int side : {0, 1}) {
    std::array<Node, PanelGrid::points> half;
    for (int g = 0; g < PanelGrid::points; ++g) {
      const double share = side + unit_panel().nodes()[g];
      half[g] = {curve_.at(from + share * width), width * unit_panel().weights()[g], 0, 0};
      const auto weights = unit_panel().stencil(share / 2).weights;
      for (int i = 0; i < PanelGrid::points; ++i)
        half[g].value += weights[i] * panel[i].value, half[g].flux += weights[i] * panel[i].flux;
    }
    add_nodes(point, from + side * width, from + (side + 1) * width, half, nodes);
  }
}

NearValue LayerField::sum(const Place& point, std::span<const Node> nodes) const {
  const Complex nearest = std::ranges::min(nodes, {}, [&](const Node& node) {
                            return std::norm(point - node.place);
                          }).value;
  double winding = 0;
  Complex double_layer = 0;
  for (const Node& node : nodes) {
    const Complex d = point - node.place;
    if (d == 0.0) continue;
    const double kernel = node.weight * dot(d, node.place.normal()) / (2 * pi * std::norm(d));
    winding += kernel, double_layer += kernel * (node.value - nearest);
  }
  const bool is_inside = winding < inner_winding;
  if (is_inside && !media_.is_penetrable()) return {};
  const Complex share = is_inside ? media_.inner_share : media_.outer_share;
  Complex layers = double_layer;
  for (const Node& node : nodes) {
    const Complex d = point - node.place;
    if (d == 0.0) continue;
    const auto [g, slope] = (is_inside ? inner_ : outer_).at(std::sqrt(std::norm(d)));
    layers +=
        node.weight * (slope * dot(d, node.place.normal()) * node.value - g * share * node.flux);
  }
  return {is_inside ? nearest - layers : layers, is_inside};
}

NearValue LayerField::at(Complex position) const {
  const Place point{position, 0, 0};
  const auto is_far = [&](const Node& node) {
    return std::norm(point - node.place) >
           square(safe_spacings * node.weight) * std::norm(node.place.velocity);
  };
  if (std::ranges::all_of(coarse_, is_far)) return sum(point, coarse_);
  std::vector<Node> nodes;
  const double width = Curve::node_group * curve_.step();
  for (int p = 0; p * PanelGrid::points < length(panels_); ++p) {
    add_nodes(point, p * width, (p + 1) * width,
              std::span(panels_).subspan(p * PanelGrid::points, PanelGrid::points), nodes);
  }
  return sum(point, nodes);
}

}  // namespace meanwave
