#include "meanwave/quantities/anisotropy.hpp"

#include "meanwave/base/parallel.hpp"
#include "meanwave/equations/basis.hpp"
#include "meanwave/special/bessel.hpp"

namespace meanwave {
namespace {

/// The p that are fitted, in pairs, and in this order.
constexpr std::array harmonics{2, -2, 4, -4, 6, -6};
constexpr int harmonic_count = harmonics.size(), highest_harmonic = 6;
/// Sectors of the disc give the noise.
constexpr int noise_sectors = 16;
/// A random layout has some anisotropy by chance. A pair of terms counts if it is so many times its
/// noise, or half that and also so many standard errors. benchmarks/layout_errors.py counts how
/// often chance passes that.
constexpr double clear_of_noise = 8, clear_of_error = 3;
/// Less than this share of k* may come from the solver's tolerance.
constexpr double least_anisotropy = 0.003;
/// Above this k_S r, the disc parts a solid's two waves.
constexpr double widest_for_stiffness = 12;
/// Longer waves are static, and their terms would cancel to round-off. This k r stands in for them.
constexpr double longest_fitted = 0.2;

using Column = Eigen::VectorXcd;

/// What falls on the inner particles. A row is one component at one particle.
struct Readings {
  struct Row {
    Point at;
    int spin;       ///< 0 for a scalar, and ±1 for u_x ± i u_y
    double weight;  ///< by which its values are scaled
  };
  std::vector<Row> rows;
  ComplexMatrix values;  ///< a column for the wave W_N, with N = −6 … 6
};

/// The particles outside the disc are left out, so that each incident mode gives mostly one W_N.
Readings exciting_waves(const Cluster& cluster, Wave wave, const Level& level, int threads) {
  const WaveTrial& trial = level.trial.value();
  const Configuration& whole = cluster.configuration;
  Configuration disc;
  RealVector amounts(cluster.particles.size());
  for (int j = 0; j < whole.size(); ++j) {
    if (whole.positions[j].length() >= trial.radius) continue;
    disc.add(whole.positions[j], whole.kinds[j]), ++amounts[whole.kinds[j]];
    if (!whole.angles.empty()) disc.angles.push_back(whole.angles[j]);
  }
  const bool is_solid = cluster.host.is_solid();
  const Scene scene(cluster.host, cluster.particles, level.order,
                    {2 * disc.extent(radii_of(cluster.particles)), 1e6},
                    /*with_single_precision=*/false, /*strengthened_order=*/is_solid);
  const int n = fitted_multipole(scene, amounts), modes = highest_harmonic + n;
  const Border no_form,
      incident{border_rows(modes), [&](int j, Eigen::Ref<ComplexMatrix> entries) {
                 write_modes(scene.responses[disc.kinds[j]], wave, disc.positions[j], entries);
               }};
  const auto system = make_system(scene, level);
  system->factor(disc, {.modes = 2,
                        .sides = &no_form,
                        .keeps_factors = true,
                        .threads = threads,
                        .order_tolerance = trial.tolerance,
                        .verifies = false});
  const std::vector<ComplexMatrix> solutions = system->solve(incident, threads);

  Readings readings{{}, ComplexMatrix(2 * disc.size(), border_rows(highest_harmonic))};
  const auto add = [&](Readings::Row row, const Eigen::RowVectorXcd& values) {
    readings.values.row(length(readings.rows)) = values;
    readings.rows.push_back(row);
  };
  for (int j = 0; j < disc.size(); ++j) {
    const Point at = disc.positions[j];
    const Response& response = scene.responses[disc.kinds[j]];
    if (at.length() >= trial.radius - trial.rim) continue;
    if (is_solid) {
      if (!tells_displacement(response, solutions[j])) continue;
      const ComplexMatrix u = to_exponential_modes(circular_displacement(response, solutions[j]));
      add({at, -1, 1}, u.row(0)), add({at, 1, 1}, u.row(1));
    } else if (solutions[j].rows() > 2 * n && !response.t(n).is_zero()) {
      // Weak particles tell the wave less well.
      const ComplexMatrix x = to_exponential_modes(solutions[j].topRows(2 * n + 1));
      const Wide factor = response.weights(wave)[n] * response.strength(n) / response.t(n);
      Eigen::RowVectorXcd f = x.row(0);
      if (n == 1) {  // f₁ under the mode N + 1 goes as V_N, and so does f₋₁ under N − 1
        f.resize(border_rows(highest_harmonic));
        f << (x.row(1) + imaginary_unit * x.row(2)).head(highest_harmonic),
            (x.row(1) - imaginary_unit * x.row(2)).tail(highest_harmonic + 1);
      }
      add({at, 0, response.strength(n).value().real()}, factor.value() * f);
    }
  }
  readings.values.conservativeResize(length(readings.rows), Eigen::NoChange);
  return readings;
}

/// The waves W_m at the rows of some readings. Wave 0 is the wanted one.
class Waves {
 public:
  Waves(const Readings& readings, Wave wanted, ComplexVector wavenumbers, double radius)
      : rows_(readings.rows), wanted_(wanted), k_(std::move(wavenumbers)) {
    const double largest = std::max(std::abs(k_[0]), std::abs(k_.back())) * radius;
    has_stiffness_ = count() == 2 && largest < widest_for_stiffness;
    is_static_ = has_stiffness_ && largest < longest_fitted;
    for (Complex& k : k_) {
      if (is_static_) k *= longest_fitted / largest;
      const Wide damping = Wide::exp(-std::abs(k.imag()) * radius);
      ComplexMatrix& table = ladders_.emplace_back(length(rows_), top + 1);
      for (int row = 0; row < length(rows_); ++row) {
        const WideVector ladder = bessel_j(k * rows_[row].at.length(), top);
        for (int l = 0; l <= top; ++l) table(row, l) = (ladder[l] * damping).value();
      }
    }
  }

  int count() const { return length(k_); }
  /// Under N = ±1 a static solid moves as one, and only its true inertia would bend it.
  bool can_fit(int mode) const { return !is_static_ || std::abs(mode) != 1; }
  /// W_m with the wavenumber of wave w, and the polarisation of wave `like`.
  Column plain(int w, int m, int like) const {
    return column(m, like, [&](int row, int l) { return ladders_[w](row, l); });
  }
  /// k ∂W_m/∂k
  Column slope(int w, int m) const {
    return column(m, w, [&](int row, int l) {
      return double(l) * ladders_[w](row, l) -
             k_[w] * rows_[row].at.length() * ladders_[w](row, l + 1);
    });
  }

  /// What a unit of the unknown for p adds to the W_N of wave w.
  Column change(int w, int mode, int p) const {
    Column sum = shift(w, p) * slope(w, mode + p);
    if (has_stiffness_ && std::abs(p) <= 4) {  // the polarisation turns by Γ_PS/(c_w² − c_other²)
      const Complex turn = imaginary_unit * (p / 4.0) / (squared_speed(w) - squared_speed(1 - w));
      sum += turn * plain(w, mode + p, 1 - w);
    }
    return sum;
  }
  /// The ε_p of wave w for a unit of that unknown.
  Complex shift(int w, int p) const {
    if (!has_stiffness_) return w == 0;
    const double christoffel = is_shear(w) ? -(std::abs(p) == 4) : std::abs(p) <= 4;
    return -christoffel / (2.0 * squared_speed(w));
  }

 private:
  static constexpr int top = 2 * highest_harmonic + 2;

  bool is_shear(int w) const { return (w == 0) == (wanted_ == shear_wave); }
  Complex squared_speed(int w) const { return k_[0] * k_[0] / (k_[w] * k_[w]); }

  Column column(int m, int like, const auto& radial) const {
    Column values(length(rows_));
    for (int row = 0; row < length(rows_); ++row) {
      const auto [at, spin, weight] = rows_[row];
      const int order = m + spin, l = std::abs(order);
      const double turn = is_shear(like) ? spin * pi / 2 : 0;
      values[row] =
          radial(row, l) * std::polar(weight, order * std::arg(at.direction()) + l * pi / 2 + turn);
    }
    return values;
  }

  const std::vector<Readings::Row>& rows_;
  Wave wanted_;
  ComplexVector k_;
  bool has_stiffness_, is_static_;
  std::vector<ComplexMatrix> ladders_;
};

/// An orthonormal basis, by Gram and Schmidt's method applied twice.
class Span {
 public:
  Column outside(Column column) const {
    for (int pass = 0; pass < 2; ++pass) {
      for (const Column& unit : units_) column -= unit.dot(column) * unit;
    }
    return column;
  }
  void add(const Column& column) {
    const Column rest = outside(column.stableNormalized());
    if (rest.norm() > 1e-12) units_.push_back(rest.normalized());
  }

 private:
  std::vector<Column> units_;
};

/// For one incident mode: the readings, and then the change for each p, less all isotropic waves.
/// They are scaled so that what is left of the readings has unit length.
ComplexMatrix equations_for(const Waves& waves, int mode, const Column& given) {
  check_interrupt();
  const Column values = given.stableNormalized();
  ComplexMatrix own(values.size(), waves.count());
  Span isotropic;
  for (int w = 0; w < waves.count(); ++w) {
    own.col(w) = waves.plain(w, mode, w);
    isotropic.add(waves.slope(w, mode));  // k* itself may be off
    for (int m = mode - highest_harmonic; m <= mode + highest_harmonic; ++m)
      isotropic.add(waves.plain(w, m, w));
  }
  const Column amplitudes = least_squares(own, values, 1e-7);
  ComplexMatrix equations(values.size(), 1 + harmonic_count);
  equations.col(0) = isotropic.outside(values);
  for (int h = 0; h < harmonic_count; ++h) {
    Column change = Column::Zero(values.size());
    for (int w = 0; w < waves.count(); ++w)
      change += amplitudes[w] * waves.change(w, mode, harmonics[h]);
    equations.col(1 + h) = isotropic.outside(change);
  }
  return equations / std::max(equations.col(0).norm(), 1e-12);
}

/// The ε_p, and their variances.
struct Terms {
  Column values = Column::Zero(harmonic_count);
  Eigen::VectorXd variances = Eigen::VectorXd::Zero(harmonic_count);
};

Terms fitted_terms(const Readings& readings, const Waves& waves) {
  const int rows = length(readings.rows), modes = int(readings.values.cols());
  ComplexMatrix equations = ComplexMatrix::Zero(rows * modes, 1 + harmonic_count);
  for (int i = 0; i < modes; ++i) {
    if (!waves.can_fit(i - highest_harmonic)) continue;
    equations.middleRows(i * rows, rows) =
        equations_for(waves, i - highest_harmonic, readings.values.col(i));
  }
  // Each p changes another W_m, so the unknowns are all but independent.
  Terms terms;
  const auto inverse = [](double power) { return power > 0 ? 1 / power : 0; };
  const Eigen::VectorXd scales = equations.colwise().squaredNorm().unaryExpr(inverse);
  Column rest = equations.col(0);
  for (int h = 0; h < harmonic_count; ++h) {
    const Complex unknown = scales[1 + h] * equations.col(1 + h).dot(rest);
    rest -= unknown * equations.col(1 + h);
    terms.values[h] = unknown * waves.shift(0, harmonics[h]);
  }
  for (int h = 0; h < harmonic_count; ++h) {
    Column pulls = Column::Zero(noise_sectors);
    for (int i = 0; i < rest.size(); ++i) {
      pulls[sector_of(readings.rows[i % rows].at, noise_sectors)] +=
          std::conj(equations(i, 1 + h)) * rest[i];
    }
    terms.variances[h] = (scales[1 + h] * waves.shift(0, harmonics[h]) * pulls).squaredNorm();
  }
  return terms;
}

Anisotropy clear_part(Terms terms, double error) {
  for (int h = 0; h < harmonic_count; h += 2) {
    auto pair = terms.values.segment<2>(h);
    const double noise = std::sqrt(terms.variances.segment<2>(h).sum());
    const bool is_large = pair.cwiseAbs().sum() > clear_of_error * error;
    if (!(pair.norm() > clear_of_noise / (is_large ? 2 : 1) * noise)) pair.setZero();
  }
  Anisotropy found;
  double least = 0;
  for (int degrees = 0; degrees < 180; ++degrees) {
    const double angle = degrees * pi / 180;
    Complex change = 0;
    for (int h = 0; h < harmonic_count; ++h)
      change += terms.values[h] * std::polar(1.0, harmonics[h] * angle);
    found.size = std::max(found.size, std::abs(change));
    if (change.real() < least) least = change.real(), found.fastest = angle;
  }
  return found.size > std::max(error, least_anisotropy) ? found : Anisotropy{};
}

}  // namespace

// Layouts that share their axes show them best in the mean. Others show them one by one.
Anisotropy anisotropy_of(const std::vector<Cluster>& layouts, Wave wave,
                         const ComplexVector& wavenumbers, double error, const Level& level,
                         int threads) {
  const WaveTrial& trial = level.trial.value();
  const double count = length(layouts);
  Terms mean;
  std::vector<Anisotropy> each;
  for (const Cluster& cluster : layouts) {
    const Readings readings = exciting_waves(cluster, wave, level, threads);
    const Terms terms =
        readings.rows.empty()
            ? Terms{}
            : fitted_terms(readings, {readings, wave, wavenumbers, trial.radius - trial.rim});
    mean.values += terms.values / count, mean.variances += terms.variances / square(count);
    each.push_back(clear_part(terms, error * std::sqrt(count)));
  }
  std::ranges::sort(each, {}, &Anisotropy::size);
  return std::ranges::max(clear_part(mean, error), each[(each.size() - 1) / 2], {},
                          &Anisotropy::size);
}

}  // namespace meanwave
