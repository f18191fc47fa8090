#include "meanwave/packing/window.hpp"

#include <algorithm>
#include <utility>

#include "meanwave/base/errors.hpp"

namespace meanwave {
namespace {

constexpr double pixels_per_spacing = 4;
/// A hole belongs to the outline if its radius is over this share of the root of the area. A
/// smaller one is a void in the material.
constexpr double smallest_outline_hole = 0.12;
/// The window lies so many spacings within the outline.
constexpr double window_inset = 0.7;

/// Among so many independent points, a void of this radius is left by chance once in about 30
/// times.
double largest_chance_void(double spacing, double points) {
  return spacing * std::sqrt((std::log(points) + 6) / pi);
}

/// The share of a region that lies over one spacing outside another.
double share_beyond(const Region& region, const Region& other, double spacing) {
  const Region reached = other.grown(spacing);
  const Region beyond(region.grid(), [&](int i) { return region.has(i) && !reached.has(i); });
  return beyond.area() / region.area();
}

Region outline_of(const std::vector<Point>& points, const PixelGrid& grid, double disc) {
  return Region::of_points(grid, points).grown(disc).shrunk(disc);
}

/// The region's grid must have a margin of the largest chance void.
double empty_share(const Region& region, const std::vector<Point>& points, double spacing) {
  const double disc = largest_chance_void(spacing, length(points));
  return share_beyond(region, outline_of(points, region.grid(), disc), spacing);
}

Window window_of(Region region, const std::vector<Point>& points) {
  const auto inside = std::ranges::count_if(points, [&](Point p) { return region.contains(p); });
  if (inside == 0) fail("no centre lies within the region; check its unit and its place");
  const double spacing = std::sqrt(region.area() / double(inside));
  const double depth = std::ranges::max(region.depths());
  return {.region = region,
          .depth = depth,
          .spacing = spacing,
          .empty_share = empty_share(region, points, spacing)};
}

}  // namespace

Window elliptical_window(Ellipse ellipse, double points) {
  const auto [a, b] = ellipse.semi_axes;
  return {.ellipse = ellipse, .depth = std::min(a, b), .spacing = std::sqrt(pi * a * b / points)};
}

// The disc depends on the spacing and the spacing on the outline, so both are refined in turn.
Window found_window(const std::vector<Point>& points, Ellipse ellipse) {
  const Bounds bounds = Bounds::of(points);
  const double count = length(points);
  double spacing = std::sqrt(bounds.area() / count), before = INFINITY;
  std::optional<Region> outline;
  for (int round = 0; round < 12 && spacing < 0.9 * before; ++round) {
    const double disc = std::max(largest_chance_void(spacing, count),
                                 smallest_outline_hole * spacing * std::sqrt(count));
    outline = outline_of(points, PixelGrid(bounds, disc, spacing / pixels_per_spacing), disc);
    before = std::exchange(spacing, std::sqrt(outline->area() / count));
  }
  const PixelGrid& grid = outline->grid();
  const Region oval(grid, [&](int index) {
    const Point p = grid.centre(index) - ellipse.centre;
    return square(p.x / ellipse.semi_axes.x) + square(p.y / ellipse.semi_axes.y) < 1;
  });
  if (share_beyond(oval, *outline, spacing) < std::max(0.005, 3 / count)) {
    Window window = elliptical_window(ellipse, count);
    window.empty_share = empty_share(oval, points, spacing);
    return window;
  }
  Region inner = outline->shrunk(window_inset * spacing);
  if (grid.pixel > spacing / 2 || inner.area() < 10 * square(spacing)) {
    fail_with({"no-outline", {}, {"remove stray ones", to_set("give", "region")}},
              "the centres cover too little of their bounds to show an outline");
  }
  return window_of(std::move(inner), points);
}

Window given_window(const std::vector<Point>& points, Bounds bounds,
                    const std::function<Region(const PixelGrid&)>& draw) {
  Window window{.spacing = std::sqrt(bounds.area() / length(points))};
  for (int round = 0; round < 2; ++round) {
    const double margin = 2 * largest_chance_void(window.spacing, length(points));
    window = window_of(draw({bounds, margin, window.spacing / pixels_per_spacing}), points);
  }
  return window;
}

}  // namespace meanwave
