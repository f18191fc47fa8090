#include <boost/math/special_functions/bessel.hpp>

#include "helpers.hpp"
#include "meanwave/special/bessel.hpp"
#include "meanwave/special/cross_products.hpp"
#include "meanwave/special/quadrature.hpp"

namespace meanwave::tests {

TEST_CASE("a wide number's value is that of ldexp, through overflow and underflow") {
  for (int exponent = -1300; exponent <= 1300; ++exponent) {
    for (const double x : {1.0 / 3, 1e-50, 1e50}) {
      REQUIRE(Wide({x, -1.7}, exponent).value() ==
              Complex{std::ldexp(x, exponent), std::ldexp(-1.7, exponent)});
    }
  }
}

TEST_CASE("real ladders are Boost's functions at every order") {
  for (const double x : {0.03, 1.0, 7.3, 85.0}) {
    const WideVector j = bessel_j(x, 40), h = hankel(x, 40);
    for (int n = 0; n <= 40; ++n) {
      const Complex expected{boost::math::cyl_bessel_j(n, x), boost::math::cyl_neumann(n, x)};
      CHECK(relative_error(j[n].value(), expected.real()) < 1e-11);
      CHECK(relative_error(h[n].value(), expected) < 1e-12);
    }
  }
}

TEST_CASE("ladders on the imaginary axis are the modified functions") {
  for (const double y : {0.2, 3.0, 40.0}) {
    const WideVector j = bessel_j({0, y}, 20), h = hankel({0, y}, 20);
    for (int n = 0; n <= 20; ++n) {
      const Complex turn = std::pow(imaginary_unit, n);
      const Complex k_part = 2 / pi * boost::math::cyl_bessel_k(n, y) / (turn * imaginary_unit);
      CHECK(relative_error(j[n].value(), turn * boost::math::cyl_bessel_i(n, y)) < 1e-12);
      CHECK(relative_error(h[n].value(), k_part) < 1e-12);
    }
  }
}

TEST_CASE("the Wronskian holds where the functions leave the range of a double") {
  for (const Complex z : {Complex{1e-9, 0}, {1e-4, 1e-4}, {2, 1}, {30, 900}, {-5, 0.1}}) {
    const WideVector j = bessel_j(z, 200), h = hankel(z, 200);
    for (int n = 0; n < 200; n += 7) {
      const Complex wronskian = (j[n + 1] * h[n] - j[n] * h[n + 1]).value();
      CHECK(relative_error(wronskian, 2.0 * imaginary_unit / (pi * z)) < 1e-11);
    }
  }
}

TEST_CASE("cross products have their definition's value, and its slope where that cancels") {
  const Complex x{0.7, 0.05};
  const CrossProducts products(CrossProducts::Kind::outgoing, x, 6);
  const auto direct = [&](int l, Complex epsilon) {
    const Complex y = x * std::sqrt(1.0 + epsilon);
    const WideVector h = hankel(x, 7), j = bessel_j(y, 7);
    return (Wide(y) * h[l] * j[l + 1] - Wide(x) * h[l + 1] * j[l]).value();
  };
  for (int l = 0; l <= 6; ++l) {
    CHECK(relative_error(products.values({0.4, 0.3})[l].value(), direct(l, {0.4, 0.3})) < 1e-12);
    const Complex slope = (direct(l, 1e-4) - direct(l, -1e-4)) / 2e-4;
    CHECK(relative_error(products.slopes(1e-14)[l].value(), slope) < 1e-7);
  }
}

TEST_CASE("an oscillatory rule integrates its highest frequency") {
  const Quadrature rule = oscillatory_rule(1, 9, 25);
  double sum = 0;
  for (int i = 0; i < rule.size(); ++i) sum += rule.weights[i] * std::cos(25 * rule.nodes[i]);
  CHECK(std::abs(sum - (std::sin(225.0) - std::sin(25.0)) / 25) < 1e-9);
}

}  // namespace meanwave::tests
