#include "helpers.hpp"
#include "meanwave/translation/channels.hpp"

namespace meanwave::tests {

Harmonics random_harmonics(int top) {
  const ComplexMatrix values = random_matrix(2 * top + 1, 1, 3);
  Harmonics harmonics(top);
  for (int n = -top; n <= top; ++n) harmonics[n] = values(n + top);
  return harmonics;
}

TEST_CASE("each form of Graf's theorem keeps the field where it converges") {
  const Point shift{3, -1.5};
  const Harmonics source = random_harmonics(4);
  for (const Complex k : {Complex{0.9, 0}, {0.6, 0.2}, {1e-3, 0}}) {
    const auto check = [&](Translation form, auto before, auto after, Point at) {
      Harmonics target(60);
      add_translated(form, k, shift, source, target);
      const Point from_old{at.x + shift.x, at.y + shift.y};
      CHECK(relative_error(superposed(target, after(k, at, 60)),
                           superposed(source, before(k, from_old, 4))) < 1e-11);
    };
    check(Translation::regular_to_regular, regular_waves, regular_waves, {2, 5});
    check(Translation::outgoing_to_outgoing, outgoing_waves, outgoing_waves, {-6, 7});
    check(Translation::outgoing_to_regular, outgoing_waves, regular_waves, {0.5, -0.9});
  }
}

TEST_CASE("a translation there and back is the identity") {
  const auto matrix = [](Point shift, int rows, int columns) -> ComplexMatrix {
    const ComplexVector values =
        translation_matrix(Translation::regular_to_regular, 0.8, shift, rows, columns);
    return ComplexMatrix::Map(values.data(), 2 * columns + 1, 2 * rows + 1).transpose();
  };
  const ComplexMatrix both = product(matrix({-2, -1}, 3, 25), matrix({2, 1}, 25, 3));
  CHECK(matrix_error(both, ComplexMatrix::Identity(7, 7)) < 1e-13);
}

TEST_CASE("the change to channels is unitary, and has an inverse") {
  const ComplexMatrix t = random_matrix(9, 9, 1);
  CHECK(channel_matrix(t).norm() == doctest::Approx(t.norm()).epsilon(1e-13));
  CHECK(matrix_error(harmonic_matrix(channel_matrix(t)), t) < 1e-14);
}

TEST_CASE("a turned field has its old value at the turned point") {
  const Harmonics field = random_harmonics(5);
  const Complex moved = Complex{1.2, 0.4} * std::polar(1.0, 0.7);
  CHECK(relative_error(
            superposed(turned(field, 0.7), regular_waves(1.1, {moved.real(), moved.imag()}, 5)),
            superposed(field, regular_waves(1.1, {1.2, 0.4}, 5))) < 1e-13);
}

}  // namespace meanwave::tests
