// What the solvers and the contact correction need of a scene, be it of waves or of statics.
#pragma once

#include <memory>

#include "meanwave/equations/equations.hpp"

namespace meanwave {

class ContactTable;

struct AnyScene {
  AnyScene(int order, RealVector radii) : order(order), radii(std::move(radii)) {}
  AnyScene(const AnyScene&) = default;
  AnyScene& operator=(const AnyScene&) = default;
  virtual ~AnyScene() = default;

  /// With the contacts, if there is a table of them. The scene must outlive the result.
  std::unique_ptr<Equations> equations() const;

  int order;
  RealVector radii;  ///< of each kind
  /// If set, close pairs get what it holds: see contacts.hpp.
  std::shared_ptr<const ContactTable> contacts;

 private:
  virtual std::unique_ptr<Equations> plain_equations() const = 0;
};

}  // namespace meanwave
