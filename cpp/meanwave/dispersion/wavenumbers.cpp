#include "meanwave/dispersion/wavenumbers.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/dispersion/root_search.hpp"
#include "meanwave/dispersion/solid_determinant.hpp"

namespace meanwave {
namespace {

constexpr double order_tolerance = 1e-10;
/// A forward wave with Im k*/Re k* down to minus this has gained from an unrealisable correlation.
constexpr double unrealisable_gain = 0.3;
/// Where S(q) is zero, so much is only the error of its table.
constexpr double transparent_gain = 2e-3;
/// Bessel functions of k* a₁₂ grow as exp(Im k* a₁₂), and their products would overflow.
constexpr double most_nepers_a_contact = 300;

/// k √(1 + δ/k²): the sign of k* that the determinant uses.
Complex principal_wavenumber(Complex k, Complex shift) {
  return k * std::sqrt(1.0 + shift / (k * k));
}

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
    for (const Parity parity : {Parity::even, Parity::odd}) {
      const bool exists = parity == Parity::even || order > 0 || material.host.is_solid();
      const std::optional<Parity> wanted = query.even_only ? Parity::even : query.parity;
      const Wave wave = wave_of(material.host, parity);
      if (exists && wanted.value_or(parity) == parity && query.wave.value_or(wave) == wave)
        parts_.try_emplace(parity, material, order, parity);
    }
    if (parts_.empty()) fail("at order 0 there are no odd waves");
    if (!scatters()) return;
    for (const Root& hint : hints) parts_.at(hint.parity).add_from(hint.shift);
    for (auto& [parity, part] : parts_) {
      if (!hints.empty() || !has_host_wave(parity)) continue;
      // Foldy's estimate is far off for strong scatterers; there it only gives a direction.
      const Complex dilute = part.determinant().dilute_shift();
      const double plausible = square(std::abs(part.determinant().k()) + 2 / contact_);
      part.add_from(dilute / std::max(1.0, std::abs(dilute) / plausible));
    }
  }

  std::vector<Root> run() { return query_.box ? in_box(*query_.box) : least_attenuated(); }

 private:
  /// Whether one of the host's own waves has this parity.
  bool has_host_wave(Parity parity) const {
    return parity == Parity::even || material_.host.is_solid();
  }
  bool scatters() { return parts_.begin()->second.determinant().coupling() > 0; }

  std::vector<Root> known() {
    std::vector<Root> roots;
    for (const auto& [parity, part] : parts_) {
      if (!scatters() && has_host_wave(parity)) roots.push_back(make_root(material_, 0, parity));
      for (const Complex shift : part.shifts())
        roots.push_back(make_root(material_, shift, parity));
    }
    std::ranges::sort(roots, {}, attenuation);
    return roots;
  }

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
      if (height * contact_ > most_nepers_a_contact)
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
    stayed &=
        std::abs(moved - root.shift) <= order_tolerance * std::max(std::abs(moved), 0.1 * coupling);
    root.shift = moved;
  }
  return stayed;
}

}  // namespace

Root moved_root(const Root& root, Complex by) {
  return {root.wavenumber + by, root.shift + by * (2.0 * root.wavenumber + by), root.parity,
          root.wave};
}

Roots find_roots(const Material& material, const RootQuery& query) {
  if (query.count < 1) fail("count must be at least 1, got ", query.count);
  int order = std::max(query.least_order,
                       isolated_order(material.particles, material.host, order_tolerance));
  if (query.order) return {Search(material, *query.order, query, {}).run(), *query.order};
  if (query.box) {  // an empty box gives no root to watch; J₂ₙ(k* a₁₂) sets the order needed
    const auto [left, right, bottom, top] = *query.box;
    const double size =
        std::hypot(std::max(right, -left), top) * material.structure->largest_contact();
    order = std::max(order, int(std::min(size / 2, 30.0)));
  }
  for (std::vector<Root> hints; order <= largest_order;) {
    const std::vector<Root> roots = Search(material, order, query, hints).run();
    hints = roots;
    if (stay_at_order(material, order + 2, hints)) return {roots, order};
    // Polishing is cheap and a search is not: settle the order first.
    do {
      order += 2;
    } while (order < largest_order && order % 8 > 1 && !stay_at_order(material, order + 2, hints));
  }
  fail<ConvergenceError>("the effective wavenumbers did not converge by order ", largest_order);
}

std::optional<Root> polish_root(const Material& material, int order, Parity parity, Complex guess) {
  const Complex k = reference_wavenumber(material.host, parity);
  RootSearch search(material, order, parity);
  if (search.determinant().coupling() == 0)
    return Root{k, 0, parity, wave_of(material.host, parity)};
  if (!search.add_from((guess - k) * (guess + k))) return std::nullopt;
  const Complex shift = search.shifts()[0], z = principal_wavenumber(k, shift);
  return Root{std::norm(z - guess) <= std::norm(z + guess) ? z : -z, shift, parity,
              wave_of(material.host, parity)};
}

ComplexVector eigenvector(const Material& material, int order, const Root& root) {
  std::vector<Harmonics> amplitudes;  // [species][wave type]
  if (material.host.is_solid()) {
    SolidDeterminant determinant(material, order, root.parity);
    determinant.resolve(std::abs(root.wavenumber));
    for (const Potentials& both : determinant.null_vector(root.shift))
      amplitudes.insert(amplitudes.end(), both.begin(), both.end());
  } else {
    Determinant determinant(material, order, root.parity);
    determinant.resolve(std::abs(root.wavenumber));
    amplitudes = determinant.null_vector(root.shift);
  }
  // k* → −k* takes Fₙ to (−1)ⁿ Fₙ.
  const Complex principal =
      principal_wavenumber(reference_wavenumber(material.host, root.parity), root.shift);
  const bool flipped = (principal * std::conj(root.wavenumber)).real() < 0;
  ComplexVector vector;
  for (int i = 0; i < length(amplitudes); ++i) {
    const double density = material.structure->density(i / material.host.wave_types());
    for (int n = -order; n <= order; ++n) {
      vector.push_back(
          density > 0 ? amplitudes[i][n].value() * (flipped ? alternating(n) : 1) / density : 0);
    }
  }
  auto view = Eigen::VectorXcd::Map(vector.data(), length(vector));
  Eigen::Index largest;
  if (view.cwiseAbs().maxCoeff(&largest) > 0) view = (view / Complex(view[largest])).normalized();
  return vector;
}

}  // namespace meanwave
