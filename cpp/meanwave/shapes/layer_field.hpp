// The field of one solution at any distance from its boundary, by Green's identity.
//
// A few node spacings away the trapezoidal rule serves. Nearer, Gauss panels are halved towards the
// point. The static double layer of the same rule tells which side the point is on, and taking it
// off, times u at the nearest node, removes the jump: a point on the boundary is no special case.
#pragma once

#include "meanwave/particles/body.hpp"
#include "meanwave/shapes/boundary.hpp"
#include "meanwave/shapes/green.hpp"

namespace meanwave {

class LayerField {
 public:
  /// The curve must outlive it.
  LayerField(const Curve& curve, const Media& media, const Eigen::VectorXcd& values,
             const Eigen::VectorXcd& fluxes);

  NearValue at(Complex point) const;

 private:
  struct Node {
    Place place;
    double weight;
    Complex value, flux;
  };
  void add_nodes(const Place& point, double from, double to, std::span<const Node> panel,
                 std::vector<Node>& nodes) const;
  NearValue sum(const Place& point, std::span<const Node> nodes) const;

  const Curve& curve_;
  Media media_;
  Green outer_, inner_;
  std::vector<Node> coarse_, panels_;
};

}  // namespace meanwave
