#include "meanwave/dispersion/wavenumbers.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/dispersion/paper_error.hpp"
#include "meanwave/dispersion/root_search.hpp"

namespace meanwave {
namespace {

constexpr double order_tolerance = 1e-10;
/// A particle like its host has a T of round-off, which changes δ by this share of k² at any order.
constexpr double shift_round_off = 1e-13;
/// A forward wave with Im k*/Re k* down to minus this has gained from an unrealisable correlation.
constexpr double unrealisable_gain = 0.3;
/// Where S(q) is zero, so much is only the error of its table.
constexpr double transparent_gain = 2e-3;
/// Bessel functions of k* a₁₂ grow as exp(Im k* a₁₂), and their products would overflow.
constexpr double most_nepers_per_contact = 300;
/// A root that has not been verified is followed no further than this order.
constexpr int most_guessed_order = 30;

Root make_root(const Material& material, Complex shift, Parity parity) {
  Complex z = principal_wavenumber(reference_wavenumber(material.host, parity), shift);
  if (z.real() < 0) z = -z;
  const double tolerated_gain = material.structure->realisable() ? 1e-12 : unrealisable_gain;
  const bool is_forward_wave =
      z.real() * material.structure->largest_contact() <
      pi + 2 * material.host.largest_wavenumber() * material.structure->largest_contact();
  if (material.structure->is_transparent() && is_forward_wave && z.imag() < 0 &&
      -z.imag() <= transparent_gain * z.real())
    z.imag(0);
  if (z.imag() < 0 && !(is_forward_wave && -z.imag() <= tolerated_gain * z.real())) z = -z;
  return {z, shift, parity, wave_of(material.host, parity)};
}

double attenuation(const Root& root) { return std::abs(root.wavenumber.imag()); }

class Search {
 public:
  Search(const Material& material, int order, const RootQuery& query,
         const std::vector<Root>& hints)
      : material_(material), query_(query), contact_(material.structure->largest_contact()) {
    const std::optional<Parity> wanted = query.even_only ? Parity::even : query.parity;
    for (const Parity parity : {Parity::even, Parity::odd}) {
      const Wave wave = wave_of(material.host, parity);
      if (wanted.value_or(parity) != parity || query.wave.value_or(wave) != wave) continue;
      if (order > 0 || has_wave(material.host, parity))
        parts_.try_emplace(parity, material, order, parity);
    }
    if (parts_.empty() && !query.wave) fail("at order 0 there are no odd waves");
    if (parts_.empty()) fail("the host has no such wave at this order and parity");
    if (!scatters()) return;
    for (const Root& hint : hints) parts_.at(hint.parity).add_from(hint.shift);
    for (auto& [parity, part] : parts_) {
      if (!hints.empty() || !has_wave(material_.host, parity)) continue;
      // Foldy's estimate is far off for strong scatterers; there it only gives a direction.
      const Complex dilute = part.determinant().dilute_shift();
      const double plausible = square(std::abs(part.determinant().k()) + 2 / contact_);
      part.add_from(dilute / std::max(1.0, std::abs(dilute) / plausible));
    }
  }

  std::vector<Root> run() { return query_.box ? in_box(*query_.box) : least_attenuated(); }

  /// Those found so far, least attenuated first.
  std::vector<Root> known() {
    std::vector<Root> roots;
    for (const auto& [parity, part] : parts_) {
      if (!scatters() && has_wave(material_.host, parity))
        roots.push_back(make_root(material_, 0, parity));
      for (const Complex shift : part.shifts())
        roots.push_back(make_root(material_, shift, parity));
    }
    std::ranges::sort(roots, {}, attenuation);
    return roots;
  }

 private:
  bool scatters() { return parts_.begin()->second.determinant().coupling() > 0; }

  std::vector<Root> in_box(RootQuery::Box box) {
    const double margin = 0.0731 / contact_;  // no round number, on which a root might lie
    for (auto& [parity, part] : parts_) {
      part.complete(std::max(box.imag_to, -box.imag_from) + margin,
                    std::max(box.real_to, -box.real_from) + margin);
    }
    std::vector<Root> roots = known();
    std::erase_if(roots, [&](const Root& root) {
      const Complex z = root.wavenumber;
      return z.real() < box.real_from || z.real() > box.real_to || z.imag() < box.imag_from ||
             z.imag() > box.imag_to;
    });
    return roots;
  }

  std::vector<Root> least_attenuated() {
    const int count = query_.count;
    if (!scatters()) {
      std::vector<Root> roots = known();
      if (count > length(roots))
        fail("count is ", count, ", but a material that does not scatter has one wavenumber");
      roots.resize(count);
      return roots;
    }
    // A long correlation crowds the plane with roots above some height, so climb with care.
    const double reach = material_.structure->reach();
    const double stride = 1 / std::max(contact_, reach / 3), margin = 0.1 * stride;
    double height = parts_.begin()->second.determinant().k().imag();
    for (std::vector<Root> roots = known();;) {
      const double enough =
          length(roots) >= count ? attenuation(roots[count - 1]) + margin : INFINITY;
      height = reach == 0 && count == 1 && enough < height + 3 * stride
                   ? enough
                   : std::min(enough, height + stride);
      for (auto& [parity, part] : parts_) part.complete(height);
      roots = known();
      if (length(roots) >= count && attenuation(roots[count - 1]) < height) {
        roots.resize(count);
        return roots;
      }
      if (height * contact_ > most_nepers_per_contact)
        fail<ConvergenceError>("found no effective wavenumber with Im k* < ", height);
    }
  }

  const Material& material_;
  const RootQuery& query_;
  double contact_;
  std::map<Parity, RootSearch> parts_;
};

/// Moves the roots to another order, and returns whether they all stayed put.
bool stay_at_order(const Material& material, int order, std::vector<Root>& roots) {
  bool stayed = true;
  for (Root& root : roots) {
    RootSearch search(material, order, root.parity);
    const double coupling = search.determinant().coupling();
    if (coupling == 0) continue;
    if (!search.add_from(root.shift)) return false;
    const Complex moved = search.shifts()[0];
    stayed &= std::abs(moved - root.shift) <=
              std::max({order_tolerance * std::abs(moved), order_tolerance * 0.1 * coupling,
                        shift_round_off * std::norm(search.determinant().k())});
    root.shift = moved;
  }
  return stayed;
}

/// For roots that moved from this order to the next. Polishing is cheap and a search is not, so
/// the order is settled first.
int next_searched_order(const Material& material, int order, std::vector<Root>& roots) {
  do {
    order += 2;
  } while (order < largest_order && order % 8 > 1 && !stay_at_order(material, order + 2, roots));
  return order;
}

/// With a table of g(r) a count is costly. So the order is settled on the root that Foldy's
/// estimate leads to, and only then are the roots counted. Nothing is returned if another root
/// proves to be less attenuated.
std::optional<Roots> roots_with_order_settled_first(const Material& material,
                                                    const RootQuery& query, int order) {
  if (query.count > 1 || query.box || material.structure->reach() == 0) return {};
  std::vector<Root> guess = Search(material, order, query, {}).known();
  if (guess.empty() || guess[0].shift == 0.0) return {};
  guess.resize(1);
  while (!stay_at_order(material, order + 2, guess)) {
    if ((order = next_searched_order(material, order, guess)) >= most_guessed_order) return {};
  }
  const std::vector<Root> roots = Search(material, order, query, guess).run();
  if (std::abs(roots[0].shift - guess[0].shift) > same_root_share * std::abs(guess[0].shift))
    return {};
  return Roots{roots, order};
}

}  // namespace

Root moved_root(const Root& root, Complex by) {
  return {root.wavenumber + by, root.shift + by * (2.0 * root.wavenumber + by), root.parity,
          root.wave};
}

Roots find_roots(const Material& material, const RootQuery& query) {
  if (query.count < 1) fail("count must be at least 1, got ", query.count);
  require_separate_boundary_layers(material);
  int order = std::max(query.least_order,
                       isolated_order(material.particles, material.host, order_tolerance));
  if (query.order) return {Search(material, *query.order, query, {}).run(), *query.order};
  if (query.box) {  // an empty box gives no root to watch; J₂ₙ(k* a₁₂) sets the order needed
    const auto [left, right, bottom, top] = *query.box;
    const double size =
        std::hypot(std::max(right, -left), top) * material.structure->largest_contact();
    order = std::max(order, int(std::min(size / 2, 30.0)));
  }
  if (const auto found = roots_with_order_settled_first(material, query, order)) return *found;
  for (std::vector<Root> hints; order <= largest_order;) {
    const std::vector<Root> roots = Search(material, order, query, hints).run();
    hints = roots;
    if (stay_at_order(material, order + 2, hints)) return {roots, order};
    order = next_searched_order(material, order, hints);
  }
  fail<ConvergenceError>("the effective wavenumbers did not converge by order ", largest_order);
}

std::optional<Root> polish_root(const Material& material, int order, Parity parity, Complex guess) {
  const Wave wave = wave_of(material.host, parity);
  const Complex k = material.host.wavenumber_of(wave);
  RootSearch search(material, order, parity);
  if (search.determinant().coupling() == 0) return Root{k, 0, parity, wave};
  if (!search.add_from((guess - k) * (guess + k))) return std::nullopt;
  const Complex shift = search.shifts()[0], z = principal_wavenumber(k, shift);
  return Root{std::norm(z - guess) <= std::norm(z + guess) ? z : -z, shift, parity, wave};
}

std::vector<Potentials> root_amplitudes(const Material& material, int order, const Root& root) {
  Determinant determinant(material, order, root.parity);
  determinant.resolve(std::abs(root.wavenumber));
  return determinant.null_vector(root.shift);
}

ComplexVector eigenvector(const Material& material, int order, const Root& root) {
  const std::vector<Potentials> amplitudes = root_amplitudes(material, order, root);
  // k* → −k* takes Fₙ to (−1)ⁿ Fₙ.
  const Complex principal =
      principal_wavenumber(reference_wavenumber(material.host, root.parity), root.shift);
  const bool flipped = (principal * std::conj(root.wavenumber)).real() < 0;
  ComplexVector vector;
  for (int s = 0; s < material.species(); ++s) {
    const double density = material.structure->density(s);
    for (const Harmonics& wave : amplitudes[s]) {
      for (int n = -order; n <= order; ++n)
        vector.push_back(density > 0 ? wave[n].value() * (flipped ? alternating(n) : 1) / density
                                     : 0);
    }
  }
  auto view = Eigen::VectorXcd::Map(vector.data(), length(vector));
  Eigen::Index largest;
  if (view.cwiseAbs().maxCoeff(&largest) > 0) view = (view / Complex(view[largest])).normalized();
  return vector;
}

}  // namespace meanwave
