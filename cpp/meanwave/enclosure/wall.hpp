// A circular interface, perhaps with a jacket, around contents that have the T-matrix t.
//
// Each order of the wall is a two-port. If g comes from outside and f from the contents, then
//
//   b = τ g + ρ f   falls on the contents,      h = t₀ g + κ τ f   leaves,
//
// where t₀ is that of the empty wall, and κ the outer density over the inner. With f = t b,
//
//   T = t₀ + κ τ [t + t √ρ (I − √ρ t √ρ)⁻¹ √ρ t] τ.
//
// Between channels that system is symmetric, and √ρ balances it.
#pragma once

#include <functional>

#include "meanwave/linalg/symmetric.hpp"
#include "meanwave/particles/source.hpp"
#include "meanwave/particles/stack.hpp"
#include "meanwave/translation/channels.hpp"

namespace meanwave {

/// What lies around a disc.
struct Surround {
  Fluid fluid;
  std::vector<Layer> jacket = {};

  double outer_radius(double inner) const { return jacket.empty() ? inner : jacket.back().radius; }
};

/// The waves of each order on the two sides of a wall.
struct WallWaves {
  Harmonics inward, outward, leaving;  ///< b, f and h
};

class Wall {
 public:
  Wall(Fluid inside, double radius, const Surround& surround, int modes);

  int modes() const { return length(entries_) - 1; }
  double outer_radius() const { return empty_.radius(); }
  Complex outer_k() const { return outer_k_; }

  /// For contents that keep each order to itself: T, dT/dt, and what returns to them of a wave
  /// that they send, with all its echoes.
  Complex enclose(int mode, Complex t) const;
  Wide sensitivity(int mode, Complex t) const;
  Wide echo(int mode, Complex t) const;
  WallWaves waves(const ComplexVector& t, const Harmonics& incident) const;

  /// Gives what the contents scatter, under a source, at points within the inner radius.
  using Contents = std::function<ComplexVector(const Source&, std::span<const Point>)>;
  /// The total field at points within the outer radius, and the scattered one beyond it.
  ComplexVector field(const WallWaves& waves, std::span<const Point> points,
                      const Contents& contents) const;
  bool holds(Point point) const { return point.length() < outer_radius() * (1 - 1e-12); }
  /// The same, less the source everywhere.
  ComplexVector scattered(const Source& source, const WallWaves& waves,
                          std::span<const Point> points, const Contents& contents) const;

 private:
  friend class FilledWall;
  Wide gain(int mode, Complex t) const { return Wide(1.0) / (Wide(1.0) - echoes_[mode] * t); }
  WallWaves with_leaving(Harmonics inward, Harmonics outward, const Harmonics& incident) const;

  Particle empty_;
  Complex inner_k_, outer_k_, density_ratio_;
  Stack regular_, outgoing_;               ///< that are Jₙ and Hₙ inside
  WideVector empty_t_, entries_, echoes_;  ///< t₀, τ and ρ
};

/// A wall with any contents. The wall must outlive it.
class FilledWall {
 public:
  /// `t` is between channels, to the wall's modes. `modes` of T are wanted.
  FilledWall(const Wall& wall, ComplexMatrix t, int modes);

  /// T between channels, over the products of `units`.
  ComplexMatrix t_matrix(const WideVector& units) const;
  ComplexMatrix t_matrix() const { return t_matrix(WideVector(modes_ + 1, 1.0)); }
  WallWaves waves(const Harmonics& incident) const;

 private:
  const Wall& wall_;
  int modes_;
  WideVector scales_;       ///< |Hₙ| on the inner face, or 0 where t has underflowed
  Eigen::VectorXcd roots_;  ///< √ρ over those, for each channel
  ComplexMatrix scaled_;    ///< t times them
  SymmetricSystem<double> system_;
};

}  // namespace meanwave
