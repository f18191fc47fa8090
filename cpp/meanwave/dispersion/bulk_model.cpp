#include "meanwave/dispersion/bulk_model.hpp"

#include "meanwave/base/errors.hpp"
#include "meanwave/dispersion/paper_error.hpp"

namespace meanwave {
namespace {

/// Far from contact, loops keep the orders that scatter this share of the strongest.
constexpr double loop_order_share = 1e-3;
/// Near contact they go up to this order, which changes k* far less than the screening's doubt.
constexpr int contact_order = 12;
/// A step in the loops' weight may move k* by this share of itself.
constexpr double largest_root_step = 0.1, least_loop_step = 1.0 / 256;
/// Loops never take more than the rest of the paper's attenuation away.
constexpr double least_kept_loss = 0.25;
/// The covered fraction at which a solid keeps half of the loss that loops add.
constexpr double half_regular = 0.5;

/// The paper's k* of the wave that crosses between two particles.
Complex crossing_wavenumber(const Material& material, const Roots& paper) {
  if (!material.host.is_solid()) return paper.roots.at(0).wavenumber;
  const auto shear = std::ranges::find(paper.roots, Parity::odd, &Root::parity);
  if (shear != paper.roots.end()) return shear->wavenumber;
  // A full search would cost more than the loops do, and the two waves change alike.
  const Medium& host = material.host;
  const Complex guess = paper.roots.at(0).wavenumber * host.shear_wavenumber / host.wavenumber;
  const std::optional<Root> nearby = polish_root(material, paper.order, Parity::odd, guess);
  if (nearby && std::abs(nearby->wavenumber / guess - 1.0) < 0.3) return nearby->wavenumber;
  return find_roots(material, {.order = paper.order, .parity = Parity::odd}).roots[0].wavenumber;
}

std::optional<Root> continued(Material material, int order, Root root) {
  double reached = 0;
  for (double step = 1; reached < 1;) {
    material.loop_weight = std::min(reached + step, 1.0);
    const std::optional<Root> next = polish_root(material, order, root.parity, root.wavenumber);
    if (next && std::abs(next->wavenumber / root.wavenumber - 1.0) < largest_root_step) {
      root = *next, reached = material.loop_weight;
    } else if ((step /= 2) < least_loop_step) {
      return {};
    }
  }
  return root;
}

/// Bounds what loops do to the loss. The exact mean wave cannot gain energy. And in a dense solid,
/// the strains around close pairs are too regular to scatter as much as lone pairs would.
Root with_likely_loss(const Root& root, const Root& paper, const LoopRegime& regime) {
  const double of_paper = std::max(paper.wavenumber.imag(), 0.0), found = root.wavenumber.imag();
  double loss = std::max(found, least_kept_loss * of_paper);
  if (regime.is_solid && loss > of_paper)
    loss = std::lerp(of_paper, loss, 1 / (1 + std::pow(regime.covered / half_regular, 6)));
  return moved_root(root, {0, loss - found});
}

Complex part_sizes(Complex z) { return {std::abs(z.real()), std::abs(z.imag())}; }

/// `gap` is the correction, and `loss` the corrected Im k*. The next term is smaller than the
/// correction by the chance of a third particle nearby, φ, and by the wave that it sends from
/// further off, √η. The factors were fitted to the tuning materials of docs/accuracy.md.
Complex automatic_error(const LoopRegime& regime, Complex gap, Complex of_paper, double loss) {
  const double from_afar = std::sqrt(regime.strength), covered = regime.covered;
  const double of_real = ((regime.is_solid ? 0.2 : 0.07) + 1.2 * from_afar) * std::abs(gap);
  const double of_imag = (0.7 * covered + 0.7 * from_afar) * std::abs(gap.imag()) +
                         std::min(0.3 * covered * loss, of_paper.imag());
  return Complex{of_real, of_imag} + 1.5 * (1 - regime.trust()) * of_paper;
}

}  // namespace

BulkModel::BulkModel(const Material& given, Model model, const Roots& paper, bool is_order_given)
    : material(given), roots(paper), corrections(paper.roots.size()) {
  for (const Root& root : paper.roots) errors.push_back(paper_error(given, paper.order, root));
  if (!has_loops(model) || paper.roots[0].shift == 0.0) return;
  const Complex crossing = crossing_wavenumber(given, paper);
  const LoopRegime regime(given, paper.order, crossing);
  const int least =
      is_order_given ? paper.order : isolated_order(given.particles, given.host, loop_order_share);
  const int highest = is_order_given ? least : std::max(least, contact_order);
  const auto loops_of = [&](Model which) {
    const LoopMedium medium(given, which, crossing, regime.trust());
    return std::make_shared<BulkLoops>(given, medium, least, highest);
  };

  material.loops = loops_of(Model::automatic);
  std::vector<std::optional<Root>> found;
  for (const Root& start : paper.roots) found.push_back(continued(material, paper.order, start));
  if (std::ranges::all_of(found, [](const auto& root) { return root.has_value(); })) {
    for (int i = 0; i < length(found); ++i) {
      const Root& start = paper.roots[i];
      roots.roots[i] = given.is_passive() ? with_likely_loss(*found[i], start, regime) : *found[i];
      const Complex k = roots.roots[i].wavenumber;
      errors[i] = automatic_error(regime, k - start.wavenumber, errors[i], k.imag()) +
                  part_sizes(k - found[i]->wavenumber) / 2.0;
    }
  } else {
    material.loops = nullptr;
  }

  if (model != Model::automatic) {
    material.loops = loops_of(model);
    has_pair_resonance = material.loops->resonant();
    for (int i = 0; i < length(paper.roots); ++i) {
      const std::optional<Root> root = continued(material, paper.order, paper.roots[i]);
      if (!root) {
        fail_with<ConvergenceError>({"no-pair-wave", {}, {to_set("use", "model", {"auto"})}},
                                    "the pair model has no wave that continues the paper's k* = ",
                                    paper.roots[i].wavenumber);
      }
      errors[i] += part_sizes(root->wavenumber - roots.roots[i].wavenumber);
      roots.roots[i] = *root;
    }
  }
  for (int i = 0; i < length(paper.roots); ++i)
    corrections[i] = std::abs(paper.roots[i].wavenumber / roots.roots[i].wavenumber - 1.0);
}

}  // namespace meanwave
