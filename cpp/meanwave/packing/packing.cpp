#include "meanwave/packing/packing.hpp"

#include "meanwave/packing/packer.hpp"

namespace meanwave {

double Filling::mean_count() const {
  double sum = 0;
  for (int s = 0; s < species(); ++s) sum += mean_count(s);
  return sum;
}

// Neighbouring samples take different boxes, so that threads seldom wait for the same one.
std::uint64_t Packing::key(std::uint64_t seed, std::uint64_t stream, std::uint64_t index) const {
  if (windows == 1) return Random::key(seed, stream, index);
  constexpr std::uint64_t boxes_in_turn = 16;
  const std::uint64_t turn = index / boxes_in_turn;
  const std::uint64_t box = turn / windows * boxes_in_turn + index % boxes_in_turn;
  return Random::key(seed, stream, box) / most_windows * most_windows + turn % windows;
}

Packing make_packing(const Filling& filling, PackingKind kind) {
  Packer packer(filling, kind);
  const auto draw = [packer](std::uint64_t key, Configuration& configuration) mutable {
    Random random(key);
    packer.cut(packer.fill(random), 0, random, configuration);
  };
  return {filling, draw, kind == PackingKind::window || kind == PackingKind::equilibrium,
          packer.cost()};
}

}  // namespace meanwave
