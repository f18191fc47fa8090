#include "meanwave/statics/static_equations.hpp"

#include <numeric>

#include "meanwave/base/errors.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/particles/particle.hpp"

namespace meanwave {

/// A list of unknowns, by particle.
struct StaticEquations::Sites {
  struct Term {
    int index;  ///< in the list
    int power;
    bool is_beta, is_sine;
    double scale;
  };
  struct Site {
    Point centre;
    double radius;
    int first, end;  ///< of its terms
    int top;         ///< their highest power
  };
  std::vector<Site> sites;
  std::vector<Term> terms;

  std::span<const Term> terms_of(const Site& site) const {
    return {terms.data() + site.first, terms.data() + site.end};
  }
};

int order_by_size(int usual, double radius, double median_radius) {
  return int(std::clamp<double>(std::round(usual * radius / median_radius), usual, largest_order));
}

double median_radius(const Configuration& configuration, const RealVector& radii) {
  RealVector sizes;
  for (const int kind : configuration.kinds) sizes.push_back(radii[kind]);
  if (sizes.empty()) return 1;
  const auto middle = sizes.begin() + (length(sizes) - 1) / 2;
  std::ranges::nth_element(sizes, middle);
  return *middle;
}

StaticEquations::StaticEquations(const StaticScene& scene)
    : Equations({.wave_types = scene.wave_types(),
                 .wavenumber = 0,
                 .period = 0,
                 .radii = scene.radii,
                 .is_round = true,
                 .absent_channels = scene.absent_channels(),
                 .has_real_couplings = true}),
      scene_(scene) {}

void StaticEquations::load(const Configuration& configuration, const Orders& orders) {
  Equations::load(configuration, orders);
  const double median = orders.tolerance > 0 ? median_radius(configuration, scene_.radii) : 0;
  int highest = orders.highest;
  for (int j = 0; j < configuration.size() && median > 0; ++j)
    highest = std::max(highest, orders_[j] = order_by_size(orders.highest, radius(j), median));
  if (highest > scene_.order) fail<std::logic_error>("the scene lacks the order ", highest);
  sums_ = configuration.lattice ? PowerSums(*configuration.lattice, 2 * highest + 4) : PowerSums();
}

Border StaticEquations::modes(int) const { fail<std::logic_error>("statics has no modes"); }

void StaticEquations::add_own(int particle, Eigen::Ref<ComplexMatrix> block) const {
  const StaticResponse& response = scene_.responses[configuration().kinds[particle]];
  for (int c = 0; c < width(particle); ++c) {
    const auto& [order, power, is_beta, is_sine] = scene_.channels[c];
    block(c, c) += response.blocks[order](is_beta, is_beta);
    if (!is_beta || order < 2) continue;
    block(c, c - 2) += response.blocks[order](1, 0);
    block(c - 2, c) += response.blocks[order](0, 1);
  }
}

StaticEquations::Sites StaticEquations::sites(std::span<const Unknown> unknowns,
                                              Point shift) const {
  std::vector<int> sorted(unknowns.size());
  std::iota(sorted.begin(), sorted.end(), 0);
  if (!std::ranges::is_sorted(unknowns))
    std::ranges::sort(sorted, {}, [&](int index) { return unknowns[index]; });
  Sites list;
  list.terms.reserve(unknowns.size());
  for (int last = -1; const int index : sorted) {
    const auto [particle, channel] = unknowns[index];
    if (std::exchange(last, particle) != particle) {
      list.sites.push_back({configuration().positions[particle] + shift, radius(particle),
                            length(list.terms), 0, 0});
    }
    const auto& [order, power, is_beta, is_sine] = scene_.channels[channel];
    list.terms.push_back({index, power, is_beta, is_sine,
                          scene_.responses[configuration().kinds[particle]].scales[channel]});
    list.sites.back().end = length(list.terms);
    list.sites.back().top = std::max(list.sites.back().top, power);
  }
  return list;
}

// Lengths are in units of a + b, so that no power overflows.
template <class Block>
void StaticEquations::write_sites(const Sites& rows, const Sites& columns, const PowerSums& sums,
                                  Precision precision, Block block) const {
  const bool is_plane = scene_.problem == Statics::plane;
  const double negligible = std::max(1e-4 * precision.threshold, 1e-17);
  const int share = std::max(20'000 / std::max(length(rows.terms), 1), 1);  // about a millisecond
  const auto write_share = [&](int index) {
    Powers powers;
    RealVector of_row(scene_.order + 2, 1), of_column(of_row), inverses(of_row);
    for (int n = 0; n < length(inverses); ++n) inverses[n] = 1.0 / (n + 1);
    for (int j = index * share; j < std::min((index + 1) * share, length(columns.sites)); ++j) {
      const Sites::Site& source = columns.sites[j];
      for (const Sites::Site& target : rows.sites) {
        const double unit = target.radius + source.radius, a = target.radius / unit,
                     b = source.radius / unit;
        sums.evaluate(target.centre - source.centre, unit, target.top + source.top + 2 * is_plane,
                      negligible, powers);
        for (int n = 1; n <= target.top; ++n) of_row[n] = of_row[n - 1] * a;
        for (int m = 1; m <= source.top; ++m) of_column[m] = of_column[m - 1] * b;
        for (const Sites::Term& column : columns.terms_of(source)) {
          const int m = column.power;
          const double* translation = &scene_.translation(0, m);
          const double weight = column.scale * of_column[m];
          for (const Sites::Term& row : rows.terms_of(target)) {
            // −Re(c c′ K) is −Re K, Im K or Re K, for no sine, one or two.
            const int n = row.power, l = n + m, sines = row.is_sine + column.is_sine;
            const auto part = [&](const Complex& value) {
              return reinterpret_cast<const double*>(&value)[sines % 2];
            };
            double sum = row.is_beta && column.is_beta ? 0 : part(powers.plain[l]);
            if (is_plane && !row.is_beta && !column.is_beta) {
              const double sizes = (l + 1) * (a * a * inverses[n] + b * b * inverses[m]);
              sum = l * (sizes * part(powers.plain[l + 2]) - part(powers.conjugated[l + 1]));
            }
            block(row.index, column.index) =
                (sines == 0 ? -weight : weight) * (row.scale * of_row[n] * translation[n]) * sum;
          }
        }
      }
    }
  };
  parallel_for(round_up(length(columns.sites), share) / share, precision.threads,
               std::cref(write_share));
}

void StaticEquations::write(std::span<const Unknown> rows, std::span<const Unknown> columns,
                            Eigen::Ref<ComplexMatrix> block, Precision precision) const {
  write_sites(sites(rows), sites(columns), sums_, precision, block);
}

// On the curve, a harmonic field's value fixes it further off. In plane strain, the force
// φ + w conj(φ′) + conj(ψ) does. A field of size 1 drives a far dipole by about radius/distance.
void StaticEquations::write_fields(const Sites& rows, const Outside& outside,
                                   Eigen::Ref<RealMatrix> block) const {
  const double weight = scene_.strongest * std::min(scene_.largest_radius / outside.distance, 1.0);
  ComplexVector powers(scene_.order + 4, 1);
  RealVector inverse_roots(powers.size());
  for (int n = 1; n < length(powers); ++n) inverse_roots[n] = 1 / std::sqrt(n);
  for (int p = 0; p < length(outside.curve); ++p) {
    for (const Sites::Site& site : rows.sites) {
      const Point offset = (1 / site.radius) * (outside.curve[p] - site.centre);
      const double squared = offset.squared_length();
      const Complex ratio = Complex{offset.x, -offset.y} * (1 / squared);
      for (int n = 1; n <= site.top + 2; ++n) powers[n] = powers[n - 1] * ratio;
      for (const auto& [index, n, is_beta, is_sine, scale] : rows.terms_of(site)) {
        const Complex amplitude =
            weight * scale * inverse_roots[n] * (is_sine ? imaginary_unit : 1);
        const Complex term = amplitude * powers[n];
        if (scene_.problem != Statics::plane) {
          block(index, p) = term.real();
          continue;
        }
        const Complex force = is_beta
                                  ? std::conj(term)
                                  : term + n * (1 - squared) * std::conj(amplitude * powers[n + 2]);
        block(index, 2 * p) = force.real(), block(index, 2 * p + 1) = force.imag();
      }
    }
  }
}

RealMatrix StaticEquations::couplings(std::span<const Unknown> unknowns, const Outside& outside,
                                      Precision precision) const {
  const Sites own = sites(unknowns);
  const int fields = scene_.wave_types() * length(outside.curve);
  int columns = fields;
  for (const Outside::Near& group : outside.nearby) columns += length(group.unknowns);
  RealMatrix matrix(length(unknowns), columns);
  const PowerSums open_space;
  for (int column = 0; const auto& [others, shift] : outside.nearby) {
    if (others.empty()) continue;
    write_sites(own, sites(others, shift), open_space, precision,
                matrix.middleCols(column, length(others)));
    column += length(others);
  }
  write_fields(own, outside, matrix.rightCols(fields));
  return matrix;
}

}  // namespace meanwave
