// What the solvers and the contact correction need of a scene, be it of waves or of statics.
#pragma once

#include <memory>

#include "meanwave/equations/equations.hpp"

namespace meanwave {

struct AnyScene {
  AnyScene(int order, RealVector radii) : order(order), radii(std::move(radii)) {}
  AnyScene(const AnyScene&) = default;
  AnyScene& operator=(const AnyScene&) = default;
  virtual ~AnyScene() = default;

  /// The scene must outlive them.
  virtual std::unique_ptr<Equations> equations() const = 0;

  int order;
  RealVector radii;  ///< of each kind
};

}  // namespace meanwave
