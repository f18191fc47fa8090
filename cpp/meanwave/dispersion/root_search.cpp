#include "meanwave/dispersion/root_search.hpp"

#include "meanwave/base/errors.hpp"

namespace meanwave {
namespace {

/// Strips wider than this many correlation lengths take minutes; tables cost more than the hole.
constexpr double widest_tabulated_strip = 4e3, widest_strip = 3e4;
/// A count needs two digits of the correlation's integrals, and a root needs all. So a count's
/// panels may be so many times as long: up to 22 radians for 16 nodes, at the strip's far end.
constexpr double counting_coarseness = 2.5;

}  // namespace

RootSearch::RootSearch(const Material& material, int order, Parity parity)
    : determinant_(material, order, parity),
      contact_(material.structure->largest_contact()),
      host_size_(material.host.largest_wavenumber()) {
  k_ = determinant_.k();
}

bool RootSearch::add_from(Complex shift) {
  const Complex k = determinant_.k(), start = std::sqrt(k * k + shift);
  // Muller's method may stray a few spacings of the roots, which are about π/a₁₂ apart.
  const double size = std::max(trusted_size_, std::abs(start) + 3 / contact_);
  const double height = std::max(trusted_height_, std::abs(start.imag())) + 3 / contact_;
  determinant_.resolve(size);
  const auto longest_step = [&](Complex at) {
    const Complex z = std::sqrt(k * k + at);
    const bool inside = std::abs(z) <= size && std::abs(z.imag()) <= height;
    return inside ? (2 * std::abs(z) + 1 / contact_) / contact_ : 0;
  };
  return add_by_muller(shift, {1e-2 * determinant_.coupling(), longest_step});
}

void RootSearch::complete(double height, double half_width) {
  if (determinant_.coupling() == 0) return;
  const double width = std::min(half_width, determinant_.root_free_beyond(height));
  const double reach = determinant_.structure().reach();
  if (!(width * std::max(contact_, reach) < (reach > 0 ? widest_tabulated_strip : widest_strip))) {
    fail_with<ConvergenceError>(
        {"unbounded-roots",
         height,
         {to_lower("count"), to_set("give a", "box"), "shorten the pair correlation"}},
        "cannot rule out roots with Im k* < ", height, " at very large Re k*");
  }
  // Each entry turns about once per contact distance. At worst, every order that scatters adds a
  // turn.
  const double distance = std::max(contact_, reach / 4), growth = 1 + contact_ * height / 4;
  const Strip strip{.half_width = width,
                    .height = height,
                    .length = contact_,
                    .safe_segment = 1 / (distance * (growth + contact_ * host_size_ / 8)),
                    .longest_segment = 1 / (distance * growth)};
  const double size = std::hypot(width, height) + 1 / contact_;
  trusted_height_ = height;
  // Usually no root is missing, and coarse integrals suffice to confirm it.
  if (reach > 0 && trusted_size_ == 0 && !shifts().empty()) {
    determinant_.resolve(size / counting_coarseness);
    if (is_complete(strip)) return;
  }
  trusted_size_ = size;
  determinant_.resolve(size);
  find_all(strip);
}

}  // namespace meanwave
