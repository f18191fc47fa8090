#include "meanwave/statics/windows.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/geometry/hull.hpp"

namespace meanwave {
namespace {

// Lengths in grains. A grain is the mean spacing, or the largest radius if that is more.
constexpr double edge_grains = 0.5, fewest_deep_grains = 2.5;
/// A narrower window sees that the particles are discrete. The small ones may.
constexpr double smooth_grains = 10, small_grains = 2.5;
/// The radii of the large and the small windows, over that of the largest one that fits.
constexpr double large_window_share = 1.0 / 3, small_window_share = 0.25;
/// A long layout has its windows further apart, rather than more than about this many.
constexpr double most_windows_along = 300;

/// Those of a square grid through the deepest point that lie at least `depth` within the hull.
std::vector<Point> grid_within(const Hull& hull, double depth, double step) {
  step = std::max(step, hull.diameter() / most_windows_along);
  const int count = int(hull.diameter() / step);
  std::vector<Point> centres;
  for (int row = -count; row <= count; ++row) {
    for (int column = -count; column <= count; ++column) {
      const Point centre = hull.deepest() + step * Point{double(column), double(row)};
      if (hull.depth(centre) >= depth * (1 - 1e-9)) centres.push_back(centre);
    }
  }
  return centres;
}

}  // namespace

Windows::Windows(const Configuration& configuration, const RealVector& radii)
    : configuration_(configuration), radii_(radii) {
  const Hull hull(configuration.positions);
  double grain = std::sqrt(hull.area() / std::max(configuration.size(), 1));
  for (const int kind : configuration.kinds) grain = std::max(grain, radii[kind]);
  const double edge = edge_grains * grain, room = hull.depth(hull.deepest()) - edge;
  if (!(room > fewest_deep_grains * grain)) {
    fail_with({"small-layout", {}, {"give a larger layout", "make it a cell that repeats"}},
              "the layout is too small to have moduli of its own: it must be at least ",
              2 * (fewest_deep_grains + edge_grains),
              " times as wide as the particles' spacing, and as their largest radius");
  }
  const double wide = std::min(std::max(large_window_share * room, smooth_grains * grain), room);
  const double narrow =
      std::min(std::max(small_window_share * room, small_grains * grain), room / 2);
  large_ = {grid_within(hull, wide + edge, wide / 2), wide};
  small_ = {grid_within(hull, narrow + edge, narrow / 2), narrow};
}

double Windows::Set::weight_at(Point point) const {
  double weight = 0;
  for (const Point centre : centres)
    weight += square(std::max(1 - (point - centre).squared_length() / square(radius), 0.0));
  return weight;
}

// With s = r²/W², the discs smaller than r have Σ πρ² = πW²(s² − 2s³/3) and
// Σ πρ⁴ = πW⁴(2s³/3 − s⁴/2). A dipole within a disc adds only to Pτ, which Loads takes off.
Windows::Means Windows::means_under(const Set& windows, const Loads& loads,
                                    std::span<const LoadedParticle> particles) const {
  const int size = loads.size();
  LoadMatrix polarisation = LoadMatrix::Zero(size, size);
  LoadMatrix drives = LoadMatrix::Zero(particles[0].dipoles.rows(), size);
  for (int j = 0; j < length(particles); ++j) {
    if (j % 1024 == 0) check_interrupt();
    Complex harmonic = 0, biharmonic = 0;  // −K of static_equations.hpp, for n = m = 1
    for (const Point centre : windows.centres) {
      const Point offset = configuration_.positions[j] - centre;
      const double squared = offset.squared_length() / square(windows.radius);
      if (squared == 0) continue;
      const double s = std::min(squared, 1.0), areas = pi * s * s * (1 - 2 * s / 3) / squared,
                   moments = pi * s * s * s * (2.0 / 3 - s / 2) / square(squared);
      const Complex back{offset.x, -offset.y}, turn = back * back * (1 / offset.squared_length());
      harmonic += areas * turn;
      biharmonic += (3 * moments - 2 * areas) * turn * turn;
    }
    const auto block_of = [](Complex k) {
      return Eigen::Matrix2cd{{k.real(), -k.imag()}, {-k.imag(), -k.real()}};
    };
    LoadMatrix coupling = block_of(harmonic);
    if (drives.rows() == 3) {
      coupling.setZero(3, 3);
      coupling.row(0).tail(2) = coupling.col(0).tail(2) = block_of(harmonic).col(0);
      coupling.bottomRightCorner(2, 2) = block_of(biharmonic);
    }
    drives -= coupling.lazyProduct(particles[j].dipoles);
    if (const double weight = windows.weight_at(configuration_.positions[j]); weight > 0)
      polarisation += weight * particles[j].polarisation;
  }
  return {LoadMatrix::Identity(size, size) + loads.strains_of(drives) / windows.area(),
          polarisation / windows.area()};
}

RealMatrix Windows::errors(const Loads& loads, std::span<const LoadedParticle> particles) const {
  const auto moduli_under = [&](const Set& windows) {
    const auto [applied, polarisation] = means_under(windows, loads, particles);
    return loads.moduli(applied, polarisation);
  };
  const LoadMatrix mean = moduli_under(small_);
  RealMatrix variances = RealMatrix::Zero(loads.size(), loads.size());
  for (const Point centre : small_.centres)
    variances += (moduli_under({{centre}, small_.radius}) - mean).cwiseAbs2();
  // A weight w averages over the area (∫w)²/∫w², which for one window is 5πW²/9.
  const auto independent_windows = [&](const Set& windows) {
    double squares = 0;  // ∫w², from the overlap of two windows, which is nearly Gaussian
    for (const Point first : windows.centres) {
      for (const Point second : windows.centres)
        squares += std::exp(-1.8 * (first - second).squared_length() / square(windows.radius));
    }
    return square(length(windows.centres) * windows.radius / small_.radius) / squares;
  };
  const double scatter = 1 - 1 / independent_windows(small_);  // what is left about their own mean
  return (variances / (length(small_.centres) * scatter * independent_windows(large_))).cwiseSqrt();
}

RealVector Windows::fractions() const {
  RealVector fractions;
  for (int j = 0; j < configuration_.size(); ++j) {
    fractions.push_back(large_.weight_at(configuration_.positions[j]) * pi *
                        square(radii_[configuration_.kinds[j]]) / large_.area());
  }
  return fractions;
}

}  // namespace meanwave
