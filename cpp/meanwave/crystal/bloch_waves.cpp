#include "meanwave/crystal/bloch_waves.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/crystal/cell_matrix.hpp"
#include "meanwave/crystal/crystal.hpp"
#include "meanwave/dispersion/strip_search.hpp"
#include "meanwave/linalg/general.hpp"
#include "meanwave/periodic/periodic_ladder.hpp"

namespace meanwave {
namespace {

/// A search takes some hundreds of factorisations.
constexpr double affordable_bloch_unknowns = 500;
/// A reciprocal vector is short if half of it is at most so many times the zone's reach.
constexpr double short_reaches = 3;
/// A direction within this angle of one is taken to repeat, as an angle typed to four digits does.
constexpr double rounded_angle = 2e-4;
/// In other directions, a gap's waves lie on either side of the zone's edge, within this factor.
constexpr double beyond_zone = 1.25;
/// Roots are counted at an order with this likely error, and then at the chosen one.
constexpr double counted_error = 1e-4;
/// A wave that decays by more nepers across the cell may be lost to rounding.
constexpr double safe_cell_nepers = 10;
/// One that decays by more than this is not sought.
constexpr double most_cell_nepers = 40;
/// At a band's edge two roots meet, and rounding moves them by this share.
constexpr double edge_rounding = 1e-7;

/// The part of the line κ (cos θ, sin θ) that is searched.
struct Line {
  Point direction;
  double reach = INFINITY;  ///< |Re κ| at the zone's edge, or half of the period
  bool repeats = false;
  double slack = edge_rounding;  ///< the share of `reach` by which a root on the edge may miss it

  Line(const CellLattice& zone, double angle) : direction{std::cos(angle), std::sin(angle)} {
    const auto for_each_within = [&](double radius, const auto& visit) {
      for_each_lattice_point(zone.first(), zone.second(), {}, radius, [&](Point vector) {
        if (dot(vector, direction) > 0) visit(vector);
      });
    };
    for_each_within(1.01 * zone.diagonal(), [&](Point vector) {
      reach = std::min(reach, vector.squared_length() / (2 * dot(vector, direction)));
    });
    double period = INFINITY;
    for_each_within(2 * short_reaches * reach, [&](Point vector) {
      const double tilt = std::abs(cross(vector, direction)) / vector.length();
      if (tilt < rounded_angle)
        period = std::min(period, vector.length()), slack = std::max(slack, 10 * tilt);
    });
    if ((repeats = period < INFINITY)) reach = period / 2;
  }
  double half_width() const { return reach * (repeats ? 1.037 : beyond_zone); }
};

class BlochSearch final : public StripSearch {
 public:
  BlochSearch(const Cluster& cell, const Line& line, double height, int order,
              const ClusterOptions& options)
      : cell_(cell), line_(line), height_(height), order_(order), options_(options) {
    // A free wave puts poles at κ = −G∥ ± i√(G⊥² − k²). Those in the strip or beside it are listed.
    const CellLattice zone = cell.configuration.lattice->reciprocal();
    const double width = line.half_width() + 2 * margin(), top = height + 2 * margin();
    for (const Wave wave : cell.host.waves()) {
      const Complex k = cell.host.wavenumber_of(wave);
      const double radius = width + top + 2 * std::abs(k);
      for_each_lattice_point(zone.first(), zone.second(), {}, radius, [&](Point vector) {
        const Complex root = std::sqrt(k * k - square(cross(vector, line.direction)));
        const double along = std::abs(dot(vector, line.direction));
        if (std::abs(along - std::abs(root.real())) < width && std::abs(root.imag()) < top)
          poles_.push_back({wave, vector});
      });
    }
  }

  /// Finds all roots in the strip. Returns false if rounding hides those with the largest Im κ.
  bool complete() {
    const double length = 1 / margin(), nepers = height_ * length;
    if (nepers > most_cell_nepers) return false;
    try {
      find_all({line_.half_width(), height_, length, 0.25 * margin(), 2 * margin()});
    } catch (const ConvergenceError&) {
      if (nepers < safe_cell_nepers) {
        fail<ConvergenceError>(
            "the Bloch wavenumbers could not be told apart. That happens on a band so flat that "
            "rounding in omega moves them across the zone; use bands there");
      }
      return false;
    }
    return true;
  }
  bool add_from(Complex shift) override {
    const auto longest_step = [&](Complex at) {
      const Complex root = std::sqrt(at);
      const bool is_inside = std::abs(root.real()) < line_.half_width() + margin() &&
                             std::abs(root.imag()) < height_ + margin();
      return is_inside ? (2 * std::abs(root) + margin()) * margin() : 0;
    };
    const double scale = square(std::min(margin(), std::abs(cell_.host.wavenumber)));
    return add_by_muller(
        shift, {scale, longest_step, std::clamp(1e-16 * growth(), 0.1 * edge_rounding, 1e-4)});
  }

 private:
  /// About a sixth of the spacing of the roots.
  double margin() const { return 1 / cell_.configuration.lattice->second().length(); }

  /// How much a wave in the strip grows across the cell. The determinant loses as much to rounding.
  double growth() const { return std::exp(height_ / margin()); }

  Wide value(Complex shift) override {
    const Complex root = std::sqrt(shift);
    const Wavevector bloch{root * line_.direction.x, root * line_.direction.y};
    const CellMatrix matrix(cell_, bloch, order_, options_.tolerance / growth());
    Wide result = GeneralFactors(matrix.whole(options_.threads), options_.threads).determinant();
    for (const auto& [wave, vector] : poles_) {
      const Complex k = cell_.host.wavenumber_of(wave),
                    detuning = (bloch + vector).squared() - k * k;
      // One that is an unknown has already put −i detuning/k² on the determinant.
      result *= matrix.sums().removes_pole(detuning, k) ? imaginary_unit * k * k : detuning;
    }
    return result;
  }

  const Cluster& cell_;
  Line line_;
  double height_;
  int order_;
  const ClusterOptions& options_;
  std::vector<std::pair<Wave, Point>> poles_;
};

/// The roots that are wanted, in order. One whose Im κ is below `real_share` of it counts as real.
ComplexVector wanted_roots(const ComplexVector& shifts, const Line& line, double height,
                           double real_share) {
  ComplexVector roots;
  for (const Complex shift : shifts) {
    Complex root = std::sqrt(shift);
    if (std::abs(root.imag()) <= real_share * std::abs(root)) root = root.real();
    if (std::abs(root.real()) <= real_share * std::abs(root)) root = {0, root.imag()};
    if (root.imag() < 0) root = Complex{0} - root;
    const double slack = root.imag() == 0 ? 0 : line.slack * line.reach;
    const double reach = line.repeats || root.imag() == 0 ? line.reach : line.half_width();
    if (root.real() > slack - reach && root.real() <= reach + slack && root.imag() <= height)
      roots.push_back(root);
  }
  // Equal attenuations differ by rounding, so they are compared to a few digits.
  const auto key = [&](Complex z) {
    return std::tuple(float(z.imag()), float(std::abs(z.real())), -z.real());
  };
  std::ranges::sort(roots, {}, key);
  return roots;
}

}  // namespace

BlochWaves bloch_waves(const Cluster& cell, double angle, int count, double noise,
                       const ClusterOptions& options) {
  const CellLattice& lattice = *cell.configuration.lattice;
  const Line line(lattice.reciprocal(), angle);
  const double size = lattice.second().length();
  const bool is_lossy =
      absorbs(cell.host) || std::ranges::any_of(cell.particles, [&](const Particle& each) {
        return absorbs(each, noise);
      });
  const double real_share = is_lossy ? 0 : std::max(edge_rounding, 10 * noise);
  const auto orders_within = [&](double height) {
    return PeriodicOrderLadder(cell, options,
                               {.unknowns = affordable_bloch_unknowns, .decay = height});
  };

  double height = 0.77 / size;
  ComplexVector seeds;
  const auto strip_at = [&](int order) {
    auto strip = std::make_unique<BlochSearch>(cell, line, height, order, options);
    for (const Complex seed : seeds) strip->add_from(seed);
    return strip;
  };
  // The strip grows until it holds enough roots.
  const auto search = [&](std::optional<int> order) {
    for (int found = 0;; height = std::min(2 * height, height + 3 / size)) {
      const auto strip = strip_at(order ? *order : orders_within(height).order_for(counted_error));
      if (!strip->complete()) {
        fail("only ", found,
             " Bloch waves were found that decay slowly enough, by less than about ",
             int(height * size), " nepers across the cell, to be told from rounding",
             found > 0 ? "; ask for a lower count" : "");
      }
      seeds = strip->shifts();
      ComplexVector roots = wanted_roots(seeds, line, height, real_share);
      if ((found = length(roots)) >= count) return roots.resize(count), roots;
    }
  };
  const ComplexVector roots = search(options.order);
  if (options.order) return {roots, {*options.order}};

  // A lower order only measures the error, so its roots need no count.
  int best_order = -1;
  const auto solve = [&](int order, auto, double) {
    if (order > best_order) return search(best_order = order);
    return wanted_roots(strip_at(order)->shifts(), line, 2 * height, real_share);
  };
  // Roots of one attenuation may change places, so each is compared with the nearest.
  const auto change = [&](const ComplexVector& before, const ComplexVector& now) {
    double largest = 0;
    for (const Complex root : now) {
      double least = line.reach;
      for (const Complex other : before)
        least = std::min(least, std::abs(part_sizes(root) - part_sizes(other)));
      largest = std::max(
          largest,
          least / std::max(std::abs(root), std::min(line.reach, cell.host.largest_wavenumber())));
    }
    return largest;
  };
  const auto [found, truncation] = orders_within(roots.back().imag()).converged(solve, change);
  return {found, truncation};
}

}  // namespace meanwave
