#include "meanwave/equations/contacts.hpp"

#include <utility>

#include "meanwave/base/parallel.hpp"
#include "meanwave/equations/orders.hpp"
#include "meanwave/geometry/neighbours.hpp"
#include "meanwave/particles/particle.hpp"

namespace meanwave {
namespace {

/// A pair's orders go on until they carry this share of what the first eliminated one does.
constexpr double pair_tail = 1e-2;
/// Pairs are solved in runs that share a workspace, and so many runs are kept at a time.
constexpr int run_of_pairs = 16, kept_runs = 64;

Setting with_mixed_orders(Setting setting) {
  setting.is_round = false;
  return setting;
}

double pair_order(int order, double depth) {
  return order + std::ceil(-std::log(pair_tail) / (2 * depth));
}

/// A wider gap than the smaller radius would lie beyond what the hierarchical solver holds near.
void for_each_contact(const Configuration& configuration, const RealVector& radii, auto&& visit) {
  if (configuration.size() < 2) return;
  const Neighbours neighbours(configuration, radii);
  for (const int i : neighbours.particles()) {
    const double a = radii[configuration.kinds[i]];
    const auto is_far = [&](double distance, double b) {
      return distance > a + b + std::min(a, b);
    };
    neighbours.around(i, is_far, [&](int j, double distance) {
      if (j > i && !is_far(distance, radii[configuration.kinds[j]])) visit(i, j, distance);
    });
  }
}

}  // namespace

RealVector contact_depths(const Configuration& configuration, const RealVector& radii) {
  RealVector depths;
  for_each_contact(configuration, radii, [&](int i, int j, double distance) {
    const auto [small, large] =
        std::minmax(radii[configuration.kinds[i]], radii[configuration.kinds[j]]);
    depths.push_back(image_depth(distance, large, small));
  });
  return depths;
}

/// Factors a pair's high orders, with their couplings to its low ones as the border.
class ContactEquations::PairSolver {
 public:
  explicit PairSolver(const ContactEquations& whole)
      : whole_(whole), equations_(whole.fine_.equations()) {}

  void factor(const Contact& contact) {
    pair_.clear();
    std::vector<Unknown> unknowns[2];
    for (const int side : {0, 1}) {
      const int particle = contact.particles[side];
      pair_.add(whole_.configuration().positions[particle], whole_.configuration().kinds[particle]);
      low_[side] = whole_.width(particle);
      high_[side] = whole_.channels_up_to(contact.orders[side]) - low_[side];
      for (int c = 0; c < low_[side] + high_[side]; ++c) unknowns[side].push_back({side, c});
    }
    equations_->load(pair_, {std::ranges::max(contact.orders)});
    coupling_.resize(length(unknowns[0]), length(unknowns[1]));
    equations_->write(unknowns[0], unknowns[1], coupling_, {});
    system_.resize(high_[0] + high_[1], low_[0] + low_[1], /*clear=*/true);
    system_.factor([&] { assemble(); });
  }

  /// A_lh A_hh⁻¹ A_hl
  ComplexMatrix form() const { return system_.border_form(); }

  /// The high orders of each particle, from the low ones of both.
  std::array<Eigen::VectorXcd, 2> high_orders(const Eigen::VectorXcd& first,
                                              const Eigen::VectorXcd& second) const {
    Eigen::VectorXcd driven(high_[0] + high_[1]);
    driven << coupling_.bottomLeftCorner(high_[0], low_[1]) * second,
        coupling_.topRightCorner(low_[0], high_[1]).transpose() * first;
    driven = -system_.solve(driven);
    return {driven.head(high_[0]), driven.tail(high_[1])};
  }

 private:
  void assemble() {
    const int types = whole_.setting().wave_types;
    for (const int side : {0, 1}) {
      own_.setZero(equations_->width(side), equations_->width(side));
      equations_->add_own(side, own_);
      const int first = side * high_[0], low = low_[side];
      for (int j = 0; j < high_[side]; ++j) {
        for (int i = j; i < std::min(j + 2 * types, high_[side]); ++i)  // orders do not mix
          system_.set(first + i, first + j, own_(low + i, low + j));
      }
    }
    for (int j = 0; j < high_[1]; ++j) {
      for (int i = 0; i < high_[0]; ++i)
        system_.set(high_[0] + j, i, coupling_(low_[0] + i, low_[1] + j));
      for (int i = 0; i < low_[0]; ++i)
        system_.set_border(i, high_[0] + j, coupling_(i, low_[1] + j));
    }
    for (int j = 0; j < low_[1]; ++j) {
      for (int i = 0; i < high_[0]; ++i)
        system_.set_border(low_[0] + j, i, coupling_(low_[0] + i, j));
    }
  }

  const ContactEquations& whole_;
  std::unique_ptr<Equations> equations_;
  Configuration pair_;
  int low_[2] = {}, high_[2] = {};  ///< how many unknowns each particle has of each sort
  ComplexMatrix coupling_, own_;
  SymmetricSystem<double> system_;
};

ContactEquations::ContactEquations(std::unique_ptr<Equations> plain, const HostScene& fine,
                                   double tolerance)
    : Equations(with_mixed_orders(plain->setting())),
      plain_(std::move(plain)),
      fine_(fine),
      tolerance_(tolerance) {}

int ContactEquations::finest_order(int order, double depth) {
  return int(std::min<double>({pair_order(order, depth), 4.0 * order + 16, largest_order}));
}

void ContactEquations::find_contacts() {
  contacts_.clear();
  contacts_of_.assign(orders_.size(), {});
  for_each_contact(configuration(), setting().radii, [&](int i, int j, double distance) {
    Contact contact{{i, j}, {}, {}};
    bool matters = false;
    for (const int side : {0, 1}) {
      const int own = contact.particles[side];
      const double depth = image_depth(distance, radius(own), radius(i + j - own));
      matters |= std::exp(-2 * depth * orders_[own]) > tolerance_;
      contact.orders[side] = std::min(finest_order(orders_[own], depth), fine_.order);
    }
    if (!matters) return;
    for (const int own : contact.particles) contacts_of_[own].push_back(length(contacts_));
    contacts_.push_back(std::move(contact));
  });
}

void ContactEquations::load(const Configuration& configuration, const Orders& orders) {
  Equations::load(configuration, orders);
  plain_->load(configuration, orders);
  for (int j = 0; j < configuration.size(); ++j) orders_[j] = plain_->order(j);
  find_contacts();
  own_.assign(orders_.size(), {});
  for (int first = 0; first < length(contacts_); first += run_of_pairs * kept_runs) {
    std::vector<ComplexMatrix> forms(std::min(run_of_pairs * kept_runs, length(contacts_) - first));
    parallel_for(round_up(length(forms), run_of_pairs) / run_of_pairs, orders.threads,
                 [&](int run) {
                   PairSolver solver(*this);
                   for (int i = run * run_of_pairs;
                        i < std::min((run + 1) * run_of_pairs, length(forms)); ++i) {
                     solver.factor(contacts_[first + i]);
                     forms[i] = solver.form();
                   }
                 });
    for (int i = 0; i < length(forms); ++i) {
      Contact& contact = contacts_[first + i];
      const int split = width(contact.particles[0]);
      contact.coupling = -forms[i].topRightCorner(split, forms[i].cols() - split);
      for (const int side : {0, 1}) {
        const int size = width(contact.particles[side]);
        ComplexMatrix& own = own_[contact.particles[side]];
        if (own.size() == 0) own.setZero(size, size);
        own -= forms[i].block(side * split, side * split, size, size);
      }
    }
  }
}

void ContactEquations::add_own(int particle, Eigen::Ref<ComplexMatrix> block) const {
  plain_->add_own(particle, block);
  if (own_[particle].size() > 0) block += own_[particle];
}

void ContactEquations::for_each_entry(std::span<const Unknown> rows,
                                      std::span<const Unknown> columns, const auto& visit) const {
  struct Place {
    int particle, channel, row;
  };
  std::vector<Place> places;
  for (const auto [particle, channel] : rows) places.push_back({particle, channel, length(places)});
  std::ranges::sort(places, {}, &Place::particle);
  for (int column = 0; column < length(columns); ++column) {
    const auto [particle, channel] = columns[column];
    for (const int index : contacts_of_[particle]) {
      const auto& [particles, orders, coupling] = contacts_[index];
      const bool is_first = particles[0] == particle;
      for (const Place& place :
           std::ranges::equal_range(places, particles[is_first], {}, &Place::particle))
        visit(place.row, column,
              is_first ? coupling(channel, place.channel) : coupling(place.channel, channel));
    }
  }
}

void ContactEquations::write(std::span<const Unknown> rows, std::span<const Unknown> columns,
                             Eigen::Ref<ComplexMatrix> block, Precision precision) const {
  plain_->write(rows, columns, block, precision);
  for_each_entry(rows, columns,
                 [&](int row, int column, Complex entry) { block(row, column) += entry; });
}

// The real part of what contacts add gets columns of its own. It is tiny unless they radiate or
// absorb.
RealMatrix ContactEquations::couplings(std::span<const Unknown> unknowns, const Outside& outside,
                                       Precision precision) const {
  RealMatrix matrix = plain_->couplings(unknowns, outside, precision);
  struct Entry {
    int row, column;
    double value;
  };
  std::vector<Entry> entries;
  int columns = int(matrix.cols()), current = -1;
  for_each_entry(unknowns, outside.near.at(0).unknowns, [&](int row, int column, Complex entry) {
    matrix(row, column) += entry.imag();
    if (std::abs(entry.real()) < 0.01 * precision.threshold) return;
    columns += std::exchange(current, column) != column;
    entries.push_back({row, columns - 1, entry.real()});
  });
  matrix.conservativeResizeLike(RealMatrix::Zero(matrix.rows(), columns));
  for (const auto& [row, column, value] : entries) matrix(row, column) = value;
  return matrix;
}

void ContactEquations::extend(std::vector<ComplexMatrix>& solutions) const {
  for (ComplexMatrix& own : solutions)
    own.conservativeResizeLike(ComplexMatrix::Zero(channels_up_to(fine_.order), own.cols()));
  PairSolver solver(*this);
  for (const Contact& contact : contacts_) {
    check_interrupt();
    solver.factor(contact);
    const auto [i, j] = contact.particles;
    for (int c = 0; c < solutions[i].cols(); ++c) {
      const auto [first, second] = solver.high_orders(solutions[i].col(c).head(width(i)),
                                                      solutions[j].col(c).head(width(j)));
      solutions[i].col(c).segment(width(i), first.size()) += first;
      solutions[j].col(c).segment(width(j), second.size()) += second;
    }
  }
}

}  // namespace meanwave
