// The Foldy-Lax equations A x = b of one configuration, as the solvers see them.
//
// A is complex symmetric, unless its images have a Bloch phase. It has a block for each particle
// with itself, and the couplings between particles, which are smooth at a distance. That is all
// that the solvers know: what kinds of wave the host carries, and the basis in which they are
// expanded, are the business of a subclass.
//
// A host has one wave type (a fluid) or two (a solid). A particle cut at the order M has 2M + 1
// channels of each type, listed by rising order, so that a lower order is a leading part of the
// list.
#pragma once

#include <span>

#include "meanwave/geometry/configuration.hpp"
#include "meanwave/linalg/symmetric.hpp"

namespace meanwave {

/// The number of a particle's unknowns at all orders up to this one.
constexpr int channel_count(int wave_types, int order) { return wave_types * (2 * order + 1); }

constexpr int order_of_channel(int wave_types, int channel) {
  return (channel / wave_types + 1) / 2;
}

struct Scene;

inline constexpr int no_modes = -1;

struct Unknown {
  int particle;
  int channel;  ///< or, if the particle is not round, a mixture of its channels

  auto operator<=>(const Unknown&) const = default;
};

/// Those of the particles first … end − 1, each of which has `width`.
inline std::vector<Unknown> unknowns_between(int first, int end, int width) {
  std::vector<Unknown> unknowns;
  for (int i = first * width; i < end * width; ++i) unknowns.push_back({i / width, i % width});
  return unknowns;
}

/// Right-hand sides b. While they factor A, the solvers can carry them as further rows below A,
/// hence the name.
struct Border {
  int size = 0;
  /// Fills one particle's entries, with a row for each side and a column for each channel.
  std::function<void(int particle, Eigen::Ref<ComplexMatrix> entries)> write;
};

/// What the solvers need to know of the host and the kinds of particle.
struct Setting {
  int wave_types;
  double wavenumber;        ///< the largest |k|
  double period;            ///< after which a configuration repeats along y, or 0
  RealVector radii;         ///< of each kind
  bool is_round;            ///< whether each unknown is one channel, so that orders do not mix
  int absent_channels = 0;  ///< how many at the start of each particle's list are left out
  bool has_real_couplings = false;
  bool is_symmetric = true;
  double least_wavenumber = 0;  ///< the smallest |k|, if it is known
};

/// Where each particle's expansion is cut.
struct Orders {
  int highest;
  /// If positive, particles drop the orders that change the T-matrix of `modes` by less than this.
  double tolerance = 0;
  int modes = no_modes;
  int threads = 1;                 ///< for any work that loading takes
  bool finds_importances = false;  ///< whether Equations::importance will be asked for
};

/// Couplings must be right to well below `threshold`, where the diagonal of A has size 1.
struct Precision {
  double threshold = 0;
  int threads = 1;
};

/// What lies outside a group of unknowns.
struct Outside {
  struct Near {
    std::vector<Unknown> unknowns;
    Point shift;  ///< of their image, in a configuration that repeats
  };
  std::vector<Near> nearby;
  /// Points around the group, which stand for all that is further off. It may be empty.
  std::vector<Point> curve;
  double distance;  ///< from the group to the curve
};

/// A workspace for one thread, which takes one configuration after another. Once one is loaded,
/// threads may share the const functions.
class Equations {
 public:
  explicit Equations(Setting setting) : setting_(std::move(setting)) {}
  virtual ~Equations() = default;

  /// The configuration must last until the next call.
  virtual void load(const Configuration& configuration, const Orders& orders) {
    configuration_ = &configuration;
    orders_.assign(configuration.size(), orders.highest);
  }

  const Setting& setting() const { return setting_; }
  const Configuration& configuration() const { return *configuration_; }
  double radius(int particle) const { return setting_.radii[configuration_->kinds[particle]]; }
  int channels_up_to(int order) const {
    return channel_count(setting_.wave_types, order) - setting_.absent_channels;
  }
  int order(int particle) const { return orders_[particle]; }
  /// The number of a particle's unknowns.
  int width(int particle) const { return channels_up_to(orders_[particle]); }
  /// The same, where every particle has one order.
  int common_width() const { return orders_.empty() ? 0 : width(0); }

  /// The shifts of the images that can come near the configuration. The first is zero.
  std::vector<Point> near_shifts() const {
    if (const auto& cell = configuration_->lattice)
      return cell->points_within(2 * cell->diagonal());
    if (setting_.period == 0) return {Point{}};
    return {{}, {0, setting_.period}, {0, -setting_.period}};
  }

  /// The regular waves about the origin, up to this mode.
  virtual Border modes(int modes) const = 0;
  /// Adds a particle's block with itself.
  virtual void add_own(int particle, Eigen::Ref<ComplexMatrix> block) const = 0;
  /// Writes the couplings between two lists of unknowns. A particle's block with itself holds only
  /// its images.
  virtual void write(std::span<const Unknown> rows, std::span<const Unknown> columns,
                     Eigen::Ref<ComplexMatrix> block, Precision precision) const = 0;
  /// About how large an unknown can be beside its particle's largest, from 0 to 1. An error in a
  /// coupling does harm in proportion to the importances of both its unknowns.
  virtual double importance(Unknown) const { return 1; }
  /// A real matrix with a row for each unknown. A real relation between its rows must hold for
  /// their couplings to everything outside too. If there are contacts, its first columns
  /// are the couplings to each near unknown in turn: their imaginary parts, unless they are real.
  /// Each coupling is multiplied by the importances of its unknowns.
  virtual RealMatrix couplings(std::span<const Unknown> unknowns, const Outside& outside,
                               Precision precision) const = 0;

  /// Takes right-hand sides, a row each, from a particle's channels to its unknowns.
  virtual void mix(int /*particle*/, Eigen::Ref<ComplexMatrix> /*sides*/) const {}
  /// Takes solutions, a column each, from a particle's unknowns back to its channels.
  virtual ComplexMatrix unmixed(int /*particle*/, ComplexMatrix solutions) const {
    return solutions;
  }

  /// Equations that are not symmetric may have the amplitudes of free waves as further unknowns.
  /// They come last.
  virtual int free_wave_unknowns() const { return 0; }
  /// Writes their rows and columns of the whole matrix.
  virtual void write_free_waves(ComplexMatrix& /*whole*/) const {}

  /// Whether a tuned kernel writes the whole of A at once, with the modes as its border. Unknowns
  /// then go by channel, and within a channel by particle.
  virtual bool has_tuned_assembly() const { return false; }
  /// The scene, if A is that of its round particles in open space with nothing added.
  virtual const Scene* plain_scene() const { return nullptr; }
  virtual void assemble(SymmetricSystem<double>&, int /*modes*/, int /*threads*/) {}
  virtual void assemble(SymmetricSystem<float>&, int /*modes*/, int /*threads*/) {}

 protected:
  std::vector<int> orders_;  ///< of each particle

 private:
  Setting setting_;
  const Configuration* configuration_ = nullptr;
};

}  // namespace meanwave
