// SplitMix64 (Steele, Lea and Flood, 2014). Each sample has its own generator, keyed by the seed,
// a stream and its index, so no result depends on which thread or machine draws it.
#pragma once

#include <cstdint>

namespace meanwave {

class Random {
 public:
  explicit Random(std::uint64_t key) : state_(key) {}

  static std::uint64_t key(std::uint64_t seed, std::uint64_t stream, std::uint64_t index) {
    return Random(Random(Random(seed).next() ^ stream).next() ^ index).next();
  }

  std::uint64_t next() {
    std::uint64_t z = state_ += 0x9e3779b97f4a7c15;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    return z ^ (z >> 31);
  }

  /// In [0, 1).
  double uniform() { return double(std::int64_t(next() >> 11)) * 0x1p-53; }
  /// In [−1, 1).
  double symmetric() { return 2 * uniform() - 1; }

 private:
  std::uint64_t state_;
};

}  // namespace meanwave
