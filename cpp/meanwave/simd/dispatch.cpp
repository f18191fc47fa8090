#include "meanwave/simd/dispatch.hpp"

#include <atomic>
#include <cstdlib>

#include "meanwave/base/errors.hpp"

namespace meanwave::simd {

extern const Kernels baseline, avx2, avx512;

namespace {

struct Level {
  std::string name;
  const Kernels* kernels;
};

const std::vector<Level>& levels() {
  static const std::vector<Level> found = [] {
    std::vector<Level> list{{"baseline", &baseline}};
#ifdef MEANWAVE_X86_LEVELS
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
      list.push_back({"avx2", &avx2});
      if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
          __builtin_cpu_supports("avx512vl")) {
        list.push_back({"avx512", &avx512});
      }
    }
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
