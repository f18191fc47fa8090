#include "meanwave/packing/pair_misfit.hpp"

#include <array>

#include "meanwave/geometry/configuration.hpp"

namespace meanwave {
namespace {

/// Discs are pushed this much further than contact, so that they part in a finite number of steps.
constexpr double parted = 1.003;
/// Shell number t lies where (t/scale + offset)² − offset² is the gap, in contact distances. So
/// shells are 0.04 wide at contact, and 0.15 at twice that distance.
constexpr double shell_scale = 14, shell_offset = 0.28;

double shell_number(double gap) {
  return shell_scale * (std::sqrt(gap + square(shell_offset)) - shell_offset);
}
double shell_gap(double number) {
  return square(number / shell_scale + shell_offset) - square(shell_offset);
}
double shell_width(double number) {
  return 2 * (number / shell_scale + shell_offset) / shell_scale;
}
/// Of the shell below, the shell itself and the one above.
std::array<double, 3> shell_shares(double fraction) {
  return {square(1 - fraction) / 2, 0.75 - square(fraction - 0.5), square(fraction) / 2};
}

}  // namespace

PairMisfit::PairMisfit(Point sides, const Microstructure& target, std::vector<int> kinds,
                       const RealVector& pairs, ShellReach reach)
    : sides_(sides), kinds_(std::move(kinds)) {
  // A share of the mean spacing: few pairs more to test, and few lists to make.
  skin_ = 0.4 * std::sqrt(sides.x * sides.y / std::max(length(kinds_), 1));
  skin_ = std::min(skin_, std::min(sides.x, sides.y) / 4);
  for (int p = 0; p < length(pairs); ++p)
    series_.push_back(add_series(target.pairs()[p], pairs[p], reach));
}

PairMisfit::Series PairMisfit::add_series(const PairCorrelation& pair, double pairs,
                                          ShellReach reach) {
  const double contact = pair.contact();
  const int first = length(shells_),
            cells = int(shell_number(std::max(reach.last / contact - 1, 0.0)));
  if (cells < 2) return {contact, 0, first};
  shells_.resize(first + cells + 2);
  const Quadrature rule = gauss_rule(graded_edges(0, cells, 1), 16);
  for (int i = 0; i < rule.size(); ++i) {
    const double number = rule.nodes[i], r = contact * (1 + shell_gap(number));
    const double usual = pairs * 2 * pi * r * contact * shell_width(number) * rule.weights[i];
    const int cell = int(number);
    const auto shares = shell_shares(number - cell);
    for (const int side : {-1, 0, 1}) {
      Shell& shell = shells_[first + std::max(cell + side, 0)];
      shell.usual += shares[side + 1] * usual;
      shell.wanted += shares[side + 1] * usual * (1 + pair.excess(r));
    }
  }
  for (int cell = 0; cell < cells - 1; ++cell) {
    Shell& shell = shells_[first + cell];
    shell.usual = std::max({shell.usual, shell.wanted, 1.0});
    const double r = contact * (1 + shell_gap(cell + 0.5));
    shell.heed = r <= reach.stiff ? 1 : square((reach.last - r) / (reach.last - reach.stiff));
    shell.stiffness = square(shell.heed * contact * shell_width(cell + 0.5)) / shell.usual;
  }
  return {contact, contact * (1 + shell_gap(cells)), first};
}

// Images beyond two sides and two corners meet each pair once.
void PairMisfit::list_neighbours(const Eigen::VectorXd& x) {
  const auto listed_reach = [&](const Series& series) {
    return std::max(series.reach, parted * series.contact) + skin_;
  };
  double reach = 0;
  for (const Series& series : series_) reach = std::max(reach, listed_reach(series));
  Configuration points;  // a kind is the disc whose image it is
  const auto at = [&](int j) { return Point{x[2 * j], x[2 * j + 1]}; };
  for (const Point image : {Point{0, 0}, {1, -1}, {1, 0}, {1, 1}, {0, 1}}) {
    for (int j = 0; j < length(kinds_); ++j) {
      const Point p{std::remainder(at(j).x, sides_.x) + image.x * sides_.x,
                    std::remainder(at(j).y, sides_.y) + image.y * sides_.y};
      if (p.x < sides_.x / 2 + reach && std::abs(p.y) < sides_.y / 2 + reach) points.add(p, j);
    }
  }
  neighbours_.clear();
  points.for_each_pair(reach, [&](int i, int image, double distance) {
    if (i >= length(kinds_)) return;
    const int j = points.kinds[image], series = Microstructure::pair_index(kinds_[i], kinds_[j]);
    if (distance > listed_reach(series_[series])) return;
    const Point offset = points.positions[i] - points.positions[image];
    neighbours_.push_back({i, j, series, at(i) - at(j) - offset});
  });
  listed_at_ = x;
}

double PairMisfit::operator()(const Eigen::VectorXd& x, Eigen::VectorXd& gradient) {
  const auto moved = [&] {
    return (x - listed_at_).reshaped(2, length(kinds_)).colwise().squaredNorm().maxCoeff();
  };
  if (listed_at_.size() == 0 || moved() > square(skin_ / 2)) list_neighbours(x);
  const auto pull = [&](int i, int j, double size, Point direction) {
    gradient[2 * i] += size * direction.x, gradient[2 * i + 1] += size * direction.y;
    gradient[2 * j] -= size * direction.x, gradient[2 * j + 1] -= size * direction.y;
  };

  double misfit = overlap_ = 0;
  for (Shell& shell : shells_) shell.count = 0;
  counted_.clear();
  for (const auto& [i, j, index, shift] : neighbours_) {
    const auto [contact, reach, first] = series_[index];
    const Point offset = Point{x[2 * i] - x[2 * j], x[2 * i + 1] - x[2 * j + 1]} - shift;
    if (offset.squared_length() >= square(std::max(reach, parted * contact))) continue;
    const double r = offset.length(), gap = r / contact - 1;
    if (const double depth = parted * contact - r; depth > 0) {
      misfit += square(depth) / 2;
      overlap_ = std::max(overlap_, -gap);
      pull(i, j, -depth / r, offset);
    }
    if (r >= reach) continue;
    const double number = shell_number(std::max(gap, 0.0)), fraction = number - int(number);
    const int shell = first + int(number), below = std::max(shell - 1, first);
    const auto shares = shell_shares(fraction);
    shells_[below].count += shares[0];
    shells_[shell].count += shares[1];
    shells_[shell + 1].count += shares[2];
    const double slope = 1 / (contact * shell_width(number) * r);
    counted_.push_back({i, j, below, shell, fraction, {slope * offset.x, slope * offset.y}});
  }

  RealVector potentials;
  for (const Shell& shell : shells_) {
    potentials.push_back(shell.stiffness * (shell.count - shell.wanted));
    misfit += potentials.back() * (shell.count - shell.wanted) / 2;
  }
  for (const auto& [i, j, below, shell, fraction, slope] : counted_) {
    const double lower = potentials[shell] - potentials[below],
                 upper = potentials[shell + 1] - potentials[shell];
    pull(i, j, lower + fraction * (upper - lower), slope);
  }
  return misfit;
}

double PairMisfit::error(double spare) const {
  double worst = 0;
  for (const Shell& shell : shells_) {
    const double excess = std::abs(shell.count - shell.wanted) - spare;
    if (shell.heed > 0) worst = std::max(worst, shell.heed * excess / shell.usual);
  }
  return worst;
}

}  // namespace meanwave
