#include "meanwave/simd/dispatch.hpp"

#include <atomic>
#include <cstdlib>

#ifdef MEANWAVE_X86_LEVELS
#include <cpuid.h>
#endif

#include "meanwave/base/errors.hpp"

namespace meanwave::simd {

extern const Kernels baseline, avx2, avx512, neon;

namespace {

struct Level {
  std::string name;
  const Kernels* kernels;
};

#ifdef MEANWAVE_X86_LEVELS
// __builtin_cpu_supports would need a runtime library that Clang does not link on Windows.
struct Registers {
  unsigned a = 0, b = 0, c = 0, d = 0;
};

bool has(unsigned leaf, unsigned Registers::* place, unsigned bits) {
  Registers found;
  __get_cpuid_count(leaf, 0, &found.a, &found.b, &found.c, &found.d);
  return (found.*place & bits) == bits;
}

bool saves(unsigned mask) {
  if (!has(1, &Registers::c, bit_OSXSAVE)) return false;
  unsigned low, high;
  __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
  return (low & mask) == mask;
}
#endif

const std::vector<Level>& levels() {
  static const std::vector<Level> found = [] {
    std::vector<Level> list{{"baseline", &baseline}};
#ifdef MEANWAVE_X86_LEVELS
    // The masks name the registers that the system must save for each.
    if (has(1, &Registers::c, bit_FMA) && has(7, &Registers::b, bit_AVX2) && saves(0x06)) {
      list.push_back({"avx2", &avx2});
      if (has(7, &Registers::b, bit_AVX512F | bit_AVX512DQ | bit_AVX512VL) && saves(0xe6))
        list.push_back({"avx512", &avx512});
    }
#endif
#ifdef MEANWAVE_ARM64_LEVELS
    list.push_back({"neon", &neon});  // every arm64 processor has it
#endif
    return list;
  }();
  return found;
}

const Level* find_level(const std::string& name) {
  std::string choices;
  for (const Level& candidate : levels()) {
    if (candidate.name == name) return &candidate;
    choices += (choices.empty() ? "" : ", ") + candidate.name;
  }
  fail("the SIMD level (MEANWAVE_SIMD) is '", name, "', but this processor has: ", choices);
}

std::atomic<const Level*> chosen = nullptr;

const Level& current() {
  if (!chosen.load(std::memory_order_acquire)) {
    const char* forced = std::getenv("MEANWAVE_SIMD");
    chosen = forced && *forced ? find_level(forced) : &levels().back();
  }
  return *chosen;
}

}  // namespace

std::vector<std::string> available_levels() {
  std::vector<std::string> names;
  for (const Level& candidate : levels()) names.push_back(candidate.name);
  return names;
}

std::string level() { return current().name; }
void set_level(const std::string& name) { chosen = find_level(name); }
const Kernels& kernels() { return *current().kernels; }

}  // namespace meanwave::simd
