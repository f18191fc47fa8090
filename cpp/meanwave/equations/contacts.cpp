#include "meanwave/equations/contacts.hpp"

#include <utility>

#include "meanwave/base/parallel.hpp"
#include "meanwave/equations/orders.hpp"
#include "meanwave/geometry/images.hpp"
#include "meanwave/geometry/neighbours.hpp"

namespace meanwave {
namespace {

/// Pairs are solved in runs that share a workspace, and so many runs are kept at a time.
constexpr int run_of_pairs = 16, kept_runs = 64;

Setting with_mixed_orders(Setting setting) {
  setting.is_round = false;
  return setting;
}

/// Calls visit(i, j, shift, offset), where the image of j at that shift lies at that offset from i.
/// A wider gap than the smaller radius would lie beyond what the hierarchical solver holds near.
void for_each_contact(const Configuration& configuration, const RealVector& radii, auto&& visit) {
  if (configuration.size() == 0) return;
  const WithImages images(configuration, 3 * std::ranges::max(radii));
  const Configuration& all = images.all;
  const Neighbours neighbours(all, radii);
  for (const int i : neighbours.particles()) {
    if (i >= images.count) continue;
    const double a = radii[all.kinds[i]];
    const auto is_far = [&](double distance, double b) {
      return distance > a + b + std::min(a, b);
    };
    neighbours.around(i, is_far, [&](int j, double distance) {
      if (images.is_first_sight(i, j) && !is_far(distance, radii[all.kinds[j]]))
        visit(i, images.originals[j], images.shifts[j], all.positions[j] - all.positions[i]);
    });
  }
}

}  // namespace

RealVector contact_depths(const Configuration& configuration, const RealVector& radii) {
  RealVector depths;
  for_each_contact(configuration, radii, [&](int i, int j, Point, Point offset) {
    const auto [lesser, greater] =
        std::minmax(radii[configuration.kinds[i]], radii[configuration.kinds[j]]);
    depths.push_back(image_depth(offset.length(), greater, lesser));
  });
  return depths;
}

ContactEquations::ContactEquations(std::unique_ptr<Equations> plain, const AnyScene& fine,
                                   double tolerance, double depth_share)
    : Equations(with_mixed_orders(plain->setting())),
      plain_(std::move(plain)),
      fine_(&fine),
      tolerance_(tolerance),
      depth_share_(depth_share) {}

ContactEquations::ContactEquations(std::unique_ptr<Equations> plain, const ContactTable& table)
    : Equations(with_mixed_orders(plain->setting())), plain_(std::move(plain)), table_(&table) {}

void ContactEquations::load(const Configuration& configuration, const Orders& orders) {
  Equations::load(configuration, orders);
  Orders kept = orders;
  if (table_) kept.tolerance = 0;
  plain_->load(configuration, kept);
  for (int j = 0; j < configuration.size(); ++j) orders_[j] = plain_->order(j);
  find_contacts();
  own_.assign(orders_.size(), {});
  if (!table_) return solve_contacts(orders.threads);
  for (Contact& contact : contacts_) keep(contact, table_->form(contact.pair));
}

void ContactEquations::find_contacts() {
  contacts_.clear();
  contacts_of_.assign(orders_.size(), {});
  for_each_contact(configuration(), setting().radii, [&](int i, int j, Point shift, Point offset) {
    const double distance = offset.length();
    Contact contact{{i, j}, shift, {}, {}};
    ContactPair& pair = contact.pair = {
        {configuration().kinds[i], configuration().kinds[j]}, offset, {orders_[i], orders_[j]}, {}};
    bool matters = table_;
    for (int side = 0; side < 2 && !table_; ++side) {
      const int own = contact.particles[side];
      const double depth = depth_share_ * image_depth(distance, radius(own), radius(i + j - own));
      matters |= std::exp(-2 * depth * orders_[own]) > tolerance_;
      pair.high[side] = std::min(finest_contact_order(orders_[own], depth), fine_->order);
    }
    if (!matters) return;
    contacts_of_[i].push_back(length(contacts_));
    if (j != i) contacts_of_[j].push_back(length(contacts_));
    contacts_.push_back(std::move(contact));
  });
}

// Forms are added in the order of the contacts, so no result depends on the threads.
void ContactEquations::solve_contacts(int threads) {
  for (int first = 0; first < length(contacts_); first += run_of_pairs * kept_runs) {
    std::vector<ComplexMatrix> forms(std::min(run_of_pairs * kept_runs, length(contacts_) - first));
    parallel_for(round_up(length(forms), run_of_pairs) / run_of_pairs, threads, [&](int run) {
      PairSolver solver(*fine_);
      for (int i = run * run_of_pairs; i < std::min((run + 1) * run_of_pairs, length(forms)); ++i) {
        solver.factor(contacts_[first + i].pair);
        forms[i] = solver.form();
      }
    });
    for (int i = 0; i < length(forms); ++i) keep(contacts_[first + i], forms[i]);
  }
}

void ContactEquations::keep(Contact& contact, const ComplexMatrix& form) {
  const int split = width(contact.particles[0]);
  contact.coupling = -form.topRightCorner(split, form.cols() - split);
  for (const int side : {0, 1}) {
    const int size = width(contact.particles[side]);
    ComplexMatrix& own = own_[contact.particles[side]];
    if (own.size() == 0) own.setZero(size, size);
    own -= form.block(side * split, side * split, size, size);
  }
}

template <class Real>
void ContactEquations::add_contacts(SymmetricSystem<Real>& system) const {
  const int count = configuration().size();
  const auto add_block = [&](int i, int j, const ComplexMatrix& block) {
    for (int m = 0; m < block.cols(); ++m) {
      for (int n = i == j ? m : 0; n < block.rows(); ++n) {
        const auto [column, row] = std::minmax({n * count + i, m * count + j});
        system.set(row, column, system.get(row, column) + block(n, m));
      }
    }
  };
  for (int i = 0; i < count; ++i) add_block(i, i, own_[i]);
  for (const Contact& contact : contacts_)
    add_block(contact.particles[0], contact.particles[1], contact.coupling);
}

void ContactEquations::assemble(SymmetricSystem<double>& system, int modes, int threads) {
  plain_->assemble(system, modes, threads);
  add_contacts(system);
}

void ContactEquations::assemble(SymmetricSystem<float>& system, int modes, int threads) {
  plain_->assemble(system, modes, threads);
  add_contacts(system);
}

void ContactEquations::add_own(int particle, Eigen::Ref<ComplexMatrix> block) const {
  plain_->add_own(particle, block);
  if (own_[particle].size() > 0) block += own_[particle];
}

void ContactEquations::for_each_entry(std::span<const Unknown> rows,
                                      std::span<const Unknown> columns, std::optional<Point> shift,
                                      const auto& visit) const {
  struct Place {
    int particle, channel, row;
  };
  std::vector<Place> places;
  for (const auto [particle, channel] : rows) places.push_back({particle, channel, length(places)});
  std::ranges::sort(places, {}, &Place::particle);
  for (int column = 0; column < length(columns); ++column) {
    const auto [particle, channel] = columns[column];
    for (const int index : contacts_of_[particle]) {
      const Contact& contact = contacts_[index];
      for (const int side : {0, 1}) {  // of the column; a particle may touch its own image
        if (contact.particles[side] != particle) continue;
        if (shift && (*shift + alternating(side) * contact.shift).length() > radius(particle))
          continue;
        for (const Place& place :
             std::ranges::equal_range(places, contact.particles[1 - side], {}, &Place::particle))
          visit(place.row, column,
                side == 0 ? contact.coupling(channel, place.channel)
                          : contact.coupling(place.channel, channel));
      }
    }
  }
}

void ContactEquations::write(std::span<const Unknown> rows, std::span<const Unknown> columns,
                             Eigen::Ref<ComplexMatrix> block, Precision precision) const {
  plain_->write(rows, columns, block, precision);
  for_each_entry(rows, columns, std::nullopt,
                 [&](int row, int column, Complex entry) { block(row, column) += entry; });
}

// The couplings' columns hold one part, real or imaginary, of what contacts add. The other part
// gets new columns. It is tiny unless the contacts radiate or absorb.
RealMatrix ContactEquations::couplings(std::span<const Unknown> unknowns, const Outside& outside,
                                       Precision precision) const {
  RealMatrix matrix = plain_->couplings(unknowns, outside, precision);
  struct Entry {
    int row, column;
    double value;
  };
  std::vector<Entry> entries;
  int columns = int(matrix.cols()), first = 0, current = -1;
  const auto add = [&](int row, int column, Complex entry) {
    if (setting().has_real_couplings) entry = {entry.imag(), entry.real()};
    matrix(row, first + column) += entry.imag();
    if (std::abs(entry.real()) < 0.01 * precision.threshold) return;
    columns += std::exchange(current, first + column) != first + column;
    entries.push_back({row, columns - 1, entry.real()});
  };
  for (const auto& [others, shift] : outside.nearby) {
    const auto add_scaled = [&, &group = others](int row, int column, Complex entry) {
      add(row, column, entry * importance(unknowns[row]) * importance(group[column]));
    };
    if (!others.empty()) for_each_entry(unknowns, others, shift, add_scaled);
    first += length(others);
  }
  matrix.conservativeResizeLike(RealMatrix::Zero(matrix.rows(), columns));
  for (const auto& [row, column, value] : entries) matrix(row, column) = value;
  return matrix;
}

void ContactEquations::extend(std::vector<ComplexMatrix>& solutions) const {
  PairSolver solver(*fine_);
  for (const Contact& contact : contacts_) {
    check_interrupt();
    solver.factor(contact.pair);
    const auto [i, j] = contact.particles;
    const auto added =
        solver.high_orders(solutions[i].topRows(width(i)), solutions[j].topRows(width(j)));
    for (const int side : {0, 1}) {
      ComplexMatrix& own = solutions[contact.particles[side]];
      const auto low = width(contact.particles[side]), high = int(added[side].rows());
      if (own.rows() < low + high)
        own.conservativeResizeLike(ComplexMatrix::Zero(low + high, own.cols()));
      own.middleRows(low, high) += added[side];
    }
  }
}

}  // namespace meanwave
