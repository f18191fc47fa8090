// The symmetric factorisation alone, in GFLOP/s of its own 4n³/3 operations.
#include "meanwave/linalg/symmetric.hpp"
#include "timing.hpp"

using namespace meanwave;

int main() {
  std::printf("%6s %10s %10s\n", "n", "ms", "GFLOP/s");
  for (const int size : {180, 420, 1000, 3000}) {
    SymmetricSystem<double> system;
    system.resize(size, 0, true);
    const auto fill = [&] {
      for (int row = 0; row < size; ++row) {
        for (int column = 0; column < row; ++column)
          system.set(row, column, Complex{0.3, 0.2} / (size + 0.0));
        system.set(row, row, 1);
      }
    };
    const double seconds = best_time([&] { system.factor(fill); }) - best_time(fill);
    std::printf("%6d %10.3f %10.1f\n", size, 1e3 * seconds,
                4.0 / 3 * std::pow(size, 3) / seconds / 1e9);
  }
}
