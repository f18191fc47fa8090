#include "helpers.hpp"
#include "meanwave/cluster/cluster.hpp"
#include "meanwave/equations/foldy_lax.hpp"

namespace meanwave::tests {

const std::vector two_kinds{Particle::hard(1), Particle::penetrable(0.8, {0.3, 1.1})};

/// The textbook equations in the waves e^{inθ}, by pivoted LU.
ComplexMatrix textbook_t_matrix(const Cluster& cluster, int order, int modes) {
  const auto translation = [&](Translation form, Point shift, int rows, int columns) {
    const ComplexVector v = translation_matrix(form, cluster.host.wavenumber, shift, rows, columns);
    return ComplexMatrix(ComplexMatrix::Map(v.data(), 2 * columns + 1, 2 * rows + 1).transpose());
  };
  const std::vector<Point>& at = cluster.configuration.positions;
  const int width = 2 * order + 1, size = width * length(at);
  ComplexMatrix a = ComplexMatrix::Identity(size, size), in(size, 2 * modes + 1),
                out = in.transpose();
  for (int i = 0; i < length(at); ++i) {
    const Response response(cluster.particles[cluster.configuration.kinds[i]], cluster.host, order);
    Eigen::VectorXcd t(width);
    for (int n = -order; n <= order; ++n) t[n + order] = response.t(n).value();
    in.middleRows(i * width, width) =
        t.asDiagonal() * translation(Translation::regular_to_regular, at[i], order, modes);
    out.middleCols(i * width, width) =
        translation(Translation::outgoing_to_outgoing, Point{} - at[i], modes, order);
    for (int j = 0; j < length(at); ++j) {
      if (j == i) continue;
      a.block(i * width, j * width, width, width) =
          -(t.asDiagonal() *
            translation(Translation::outgoing_to_regular, at[i] - at[j], order, order));
    }
  }
  return product(out, PivotedLu(a).solve(in));
}

TEST_CASE("both solvers give the textbook T-matrix") {
  for (const Complex k : {Complex{0.6, 0}, {0.5, 0.04}}) {
    const Cluster cluster{{1, k}, two_kinds, jittered_grid(9, 2)};
    const ComplexMatrix expected = textbook_t_matrix(cluster, 2, 5);
    at_each_simd_level([&] {
      for (const Solver solver : {Solver::dense, Solver::hierarchical}) {
        const ClusterOptions options{.order = 2, .solver = solver, .tolerance = 1e-8};
        CHECK(matrix_error(cluster_t_matrix(cluster, 5, options).values, expected) < 3e-8);
      }
    });
  }
}

TEST_CASE("both solvers conserve energy, and give one result on any number of threads") {
  const Cluster cluster{{1, 0.3}, two_kinds, jittered_grid(14, 2)};
  for (const Solver solver : {Solver::dense, Solver::hierarchical}) {
    const ComplexMatrix t = cluster_t_matrix(cluster, 30, {.order = 2, .solver = solver}).values;
    const ComplexMatrix identity = ComplexMatrix::Identity(61, 61), s = identity + 2 * t;
    CHECK(matrix_error(product(s.adjoint(), s), identity) < 1e-7);
    CHECK(cluster_t_matrix(cluster, 30, {.order = 2, .threads = 3, .solver = solver}).values == t);
  }
}

TEST_CASE("the field of both solvers vanishes on a soft particle") {
  const Cluster cluster{{1, 0.5}, {Particle::soft(1)}, jittered_grid(5)};
  const Source source{{{0.3, 1}}, {}, {}};
  const Point centre = cluster.configuration.positions[12];
  const std::vector<Point> rim{{centre.x + 1.000000001, centre.y},
                               {centre.x, centre.y - 1.000000001}};
  for (const Solver solver : {Solver::dense, Solver::hierarchical}) {
    const ComplexVector scattered =
        cluster_field(cluster, source, rim, {.order = 14, .solver = solver}).values;
    for (const int i : {0, 1}) CHECK(std::abs(scattered[i] + source.value(0.5, rim[i])) < 1e-6);
  }
}

/// Two scalar waves that travel apart, and that each particle converts into one another.
class TwoWaves final : public Equations {
 public:
  TwoWaves(const Scene& slow, const Scene& fast, Complex conversion)
      : Equations({2, std::abs(slow.host.wavenumber), 0, slow.radii, true}),
        parts_{FoldyLax(slow), FoldyLax(fast)},
        conversion_(conversion) {}

  void load(const Configuration& configuration, const Orders& orders) override {
    Equations::load(configuration, orders);
    for (FoldyLax& part : parts_) part.load(configuration, {orders.highest});
  }

  Border modes(int modes) const override {
    const int rows = border_rows(modes);
    return {2 * rows, [=, this](int particle, Eigen::Ref<ComplexMatrix> entries) {
              entries.setZero();
              ComplexMatrix own(rows, entries.cols() / 2);
              for (const int type : {0, 1}) {
                parts_[type].modes(modes).write(particle, own);
                entries(Eigen::seqN(type * rows, rows), Eigen::seqN(type, own.cols(), 2)) = own;
              }
            }};
  }

  void add_own(int particle, Eigen::Ref<ComplexMatrix> block) const override {
    const auto half = block.rows() / 2;
    for (const int type : {0, 1}) {
      ComplexMatrix own = ComplexMatrix::Zero(half, half);
      parts_[type].add_own(particle, own);
      block(Eigen::seqN(type, half, 2), Eigen::seqN(type, half, 2)) += own;
      for (int c = 0; c < half; ++c) block(2 * c + type, 2 * c + 1 - type) += conversion_;
    }
  }

  void write(std::span<const Unknown> rows, std::span<const Unknown> columns,
             Eigen::Ref<ComplexMatrix> block, Precision precision) const override {
    block.setZero();
    for (const int type : {0, 1}) {
      const OfType down(rows, type), across(columns, type);
      ComplexMatrix own(length(down.places), length(across.places));
      if (own.size() > 0) parts_[type].write(down.unknowns, across.unknowns, own, precision);
      block(down.places, across.places) = own;
    }
  }

  RealMatrix couplings(std::span<const Unknown> unknowns, const Outside& outside,
                       Precision precision) const override {
    RealMatrix both(length(unknowns), 0);
    for (const int type : {0, 1}) {
      const OfType own(unknowns, type);
      Outside seen = outside;
      for (Outside::Near& group : seen.nearby)
        group.unknowns = OfType(group.unknowns, type).unknowns;
      const RealMatrix part = parts_[type].couplings(own.unknowns, seen, precision);
      both.conservativeResizeLike(RealMatrix::Zero(both.rows(), both.cols() + part.cols()));
      both(own.places, Eigen::lastN(part.cols())) = part;
    }
    return both;
  }

 private:
  struct OfType {
    OfType(std::span<const Unknown> all, int type) {
      for (int i = 0; i < length(all); ++i) {
        if (all[i].channel % 2 != type) continue;
        places.push_back(i);
        unknowns.push_back({all[i].particle, all[i].channel / 2});
      }
    }
    std::vector<int> places;
    std::vector<Unknown> unknowns;
  };

  std::array<FoldyLax, 2> parts_;
  Complex conversion_;
};

TEST_CASE("both solvers take a host with two wave types") {
  const Configuration layout = jittered_grid(11, 2);
  const Distances distances{100, 1e4};
  const Scene slow({1, 0.6}, two_kinds, 2, distances), fast({1, 0.35}, two_kinds, 2, distances);
  const auto form_of = [&](std::unique_ptr<System> system) {
    system->factor(layout, {.modes = 3});
    return system->form();
  };
  const auto form = [&](Complex conversion, Fidelity fidelity) {
    return form_of(make_system(std::make_unique<TwoWaves>(slow, fast, conversion), fidelity));
  };
  const Fidelity dense{.order = 2}, hierarchical{.order = 2, .tolerance = 1e-7};

  const ComplexMatrix apart = form(0, dense), converting = form(0.3, dense);
  CHECK(matrix_error(apart.topLeftCorner(7, 7), form_of(make_system(slow, dense))) < 1e-11);
  CHECK(matrix_error(apart.bottomRightCorner(7, 7), form_of(make_system(fast, dense))) < 1e-11);
  CHECK(apart.topRightCorner(7, 7).isZero());
  CHECK(converting.topRightCorner(7, 7).norm() > 0.01 * converting.norm());
  CHECK(matrix_error(form(0.3, hierarchical), converting) < 3e-7);
}

}  // namespace meanwave::tests
