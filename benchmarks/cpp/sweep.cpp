// The paper's 97 frequencies, with verified roots.
#include "meanwave/cylinder/models.hpp"
#include "timing.hpp"

using namespace meanwave;

int main() {
  const auto structure =
      std::make_shared<Microstructure>(RealVector{1}, RealVector{paper_density}, 1);
  for (const auto& [name, model] : {std::pair{"effective-wave", Model::effective_wave},
                                    {"boundary-layer", Model::boundary_layer},
                                    {"pairs", Model::pairs}}) {
    const double seconds = best_time([&, model = model] {
      for (int step = 0; step < 97; ++step) {
        const Material material{{1, 0.05 + 0.015 * step}, {Particle::hard(1)}, structure};
        effective_t_matrix({material, 20}, {.model = model, .modes = 4});
      }
    });
    std::printf("%-15s %8.3f ms a frequency\n", name, 1e3 * seconds / 97);
  }
}
