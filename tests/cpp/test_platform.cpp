#include "helpers.hpp"
#include "meanwave/base/errors.hpp"
#include "meanwave/base/memory.hpp"
#include "meanwave/base/parallel.hpp"
#include "meanwave/linalg/fourier.hpp"

namespace meanwave::tests {

TEST_CASE("the system tells its memory and cores") {
  CHECK_NOTHROW(require_memory(2e8, "a small job"));
  CHECK_THROWS_AS(require_memory(1e15, "a huge job"), TooLargeError);
  CHECK(available_threads() >= 1);
}

TEST_CASE("buffers are aligned as they grow") {
  AlignedBuffer buffer;
  for (const std::size_t bytes : {1, 1 << 21, (1 << 21) + 1, 1 << 24}) {
    char* block = buffer.reserve<char>(bytes);
    block[bytes - 1] = 1;
    CHECK(reinterpret_cast<std::uintptr_t>(block) % 64 == 0);
  }
}

TEST_CASE("the transform of a record whose length squared overflows 32 bits") {
  constexpr int size = 100'003, place = 99'991;
  RealVector samples(size);
  samples[place] = 1;
  const ComplexVector spectrum = real_spectrum(samples, size, 5);
  CHECK(relative_error(spectrum[4], std::polar(1.0, 8 * pi * place / size)) < 1e-9);
}

}  // namespace meanwave::tests
