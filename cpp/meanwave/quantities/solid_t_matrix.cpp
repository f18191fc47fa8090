#include "meanwave/quantities/solid_t_matrix.hpp"

#include "meanwave/equations/basis.hpp"
#include "meanwave/equations/scene.hpp"

namespace meanwave {
namespace {

class SolidDiagonal final : public Measurement {
 public:
  SolidDiagonal(const Ensemble& ensemble, const Fidelity& fidelity, int modes)
      : request_(averaged_request(fidelity, modes)),
        scene_(ensemble.host, ensemble.particles, fidelity.order, ensemble.distances()) {}

  const Scene& scene() const override { return scene_; }

  void measure(const Configuration& configuration, System& system,
               Eigen::VectorXcd& values) const override {
    system.factor(configuration, request_);
    const ComplexMatrix form = system.form();
    const int modes = request_.modes, shear = border_rows(modes);
    values.resize(3 * (modes + 1));
    values.head<3>() << form(0, 0), 0, form(shear, shear);
    for (int cosine = 1, sine = modes + 1; cosine <= modes; ++cosine, ++sine) {
      values.segment<3>(3 * cosine) << 0.5 * (form(cosine, cosine) + form(sine, sine)),
          0.5 * imaginary_unit * (form(cosine, shear + sine) - form(sine, shear + cosine)),
          0.5 * (form(shear + cosine, shear + cosine) + form(shear + sine, shear + sine));
    }
    require_finite_solution(values.sum());
  }

 private:
  Request request_;
  Scene scene_;
};

}  // namespace

std::unique_ptr<Measurement> MeanSolidTMatrix::measurement(const Ensemble& ensemble, const Run&,
                                                           const Level& level) const {
  return std::make_unique<SolidDiagonal>(ensemble, level, modes_);
}

}  // namespace meanwave
