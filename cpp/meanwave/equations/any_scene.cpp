#include "meanwave/equations/any_scene.hpp"

#include "meanwave/equations/contacts.hpp"

namespace meanwave {

std::unique_ptr<Equations> AnyScene::equations() const {
  if (!contacts) return plain_equations();
  return std::make_unique<ContactEquations>(plain_equations(), *contacts);
}

}  // namespace meanwave
