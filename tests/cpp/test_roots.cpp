#include "helpers.hpp"
#include "meanwave/dispersion/branches.hpp"
#include "meanwave/dispersion/muller.hpp"

namespace meanwave::tests {

Material discs(const Particle& particle, double fraction, double k) {
  return {{1, k},
          {particle},
          std::make_shared<Microstructure>(RealVector{1}, RealVector{fraction / pi}, 1)};
}

TEST_CASE("Muller's method leaves the real axis for a complex root") {
  const auto root = muller([](Complex z) { return Wide(std::exp(z) + 2.0); }, {0.5, 2},
                           {1, [](Complex) { return 1.0; }});
  REQUIRE(root);
  CHECK(relative_error(*root, {std::log(2.0), pi}) < 1e-12);
}

TEST_CASE("a dilute material has Foldy's wavenumber") {
  const Material material = discs(Particle::hard(1), 1e-6, 0.8);
  const Response response(material.particles[0], material.host, 8);
  Complex sum = 0;
  for (int n = -8; n <= 8; ++n) sum += response.t(n).value();
  const Complex foldy = -4.0 * imaginary_unit * material.structure->density(0) * sum;
  CHECK(relative_error(find_roots(material, {}).roots.at(0).shift, foldy) < 1e-4);
}

TEST_CASE("long waves among hard discs see Rayleigh's effective fluid") {
  const Complex found = find_roots(discs(Particle::hard(1), 0.2, 1e-3), {}).roots.at(0).wavenumber;
  CHECK(relative_error(found, 1e-3 * std::sqrt(1.2)) < 1e-4);
}

TEST_CASE("no start on a grid leads to a root that the search missed") {
  const Material material = discs(Particle::soft(1), 0.1, 1);
  const std::vector<Root> roots = find_roots(material, {.count = 7, .order = 3}).roots;
  REQUIRE(length(roots) == 7);
  std::vector<bool> is_met(7);
  for (const Parity parity : {Parity::even, Parity::odd}) {
    for (double real = -8; real < 8; real += 0.7) {
      for (double imag = 0.2; imag < 3; imag += 0.6) {
        const std::optional<Root> met = polish_root(material, 3, parity, {real, imag});
        if (!met || std::abs(met->wavenumber.imag()) > roots.back().wavenumber.imag() + 1e-9)
          continue;
        const auto is_it = [&](const Root& root) {
          return relative_error(root.shift, met->shift) < 1e-8;
        };
        const auto known = std::ranges::find_if(roots, is_it);
        REQUIRE(known != roots.end());
        is_met[known - roots.begin()] = true;
      }
    }
  }
  CHECK(std::ranges::count(is_met, true) == 7);
}

TEST_CASE("a followed branch ends at the root that a search finds there") {
  const auto at = [](double omega) { return discs(Particle::hard(1), 0.1, omega); };
  const RealVector omega{0.2, 0.3, 1.1};
  std::vector<Root> least;
  for (const double each : omega) least.push_back(find_roots(at(each), {.order = 4}).roots.at(0));
  const Branches branches = trace_branches(at, 4, omega, least, /*follows_first=*/true);
  CHECK(std::ranges::count(branches.changes, true) == 0);
  CHECK(relative_error(branches.first.back(), least.back().wavenumber) < 1e-9);
}

}  // namespace meanwave::tests
