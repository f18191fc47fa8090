#include "meanwave/packing/packing.hpp"

#include <deque>
#include <memory>
#include <mutex>

#include "meanwave/packing/packer.hpp"

namespace meanwave {
namespace {

constexpr std::uint64_t boxes_in_turn = 16;

}  // namespace

double Filling::mean_count() const {
  double sum = 0;
  for (int s = 0; s < species(); ++s) sum += mean_count(s);
  return sum;
}

// Neighbouring samples take different boxes, so that threads seldom wait for the same one.
std::uint64_t Packing::key(std::uint64_t seed, std::uint64_t stream, std::uint64_t index) const {
  if (windows == 1) return Random::key(seed, stream, index);
  const std::uint64_t turn = index / boxes_in_turn;
  const std::uint64_t box = turn / windows * boxes_in_turn + index % boxes_in_turn;
  return Random::key(seed, stream, box) / most_windows * most_windows + turn % windows;
}

Packing make_packing(const Filling& filling, PackingKind kind) {
  const auto packing_of = [&](const Packer& given) {
    const auto draw = [packer = given](std::uint64_t key, Configuration& configuration) mutable {
      Random random(key);
      packer.cut(packer.fill(random), 0, random, configuration);
    };
    return Packing{
        filling,      draw, kind == PackingKind::window || kind == PackingKind::equilibrium,
        given.cost(), 1,    [kind](const Filling& other) { return make_packing(other, kind); }};
  };
  Packer packer(filling, kind);
  Packing packing = packing_of(packer);
  if (packer.use_chains()) packing.quicker = std::make_shared<Packing>(packing_of(packer));
  return packing;
}

Packing with_drawn_period(const Packing& longest, std::function<double(double)> period_at) {
  // A box with several windows is costly, and lasts as long as its packing does.
  struct Recent {
    std::mutex mutex;
    std::deque<std::pair<std::uint64_t, Packing>> packings;
  };
  Packing packing = longest;
  packing.quicker = {};
  packing.draw = [longest, period_at, recent = std::make_shared<Recent>()](
                     std::uint64_t key, Configuration& configuration) {
    const std::uint64_t box = key / Packing::most_windows;
    const auto of_box = [&] {
      Filling filling = longest.filling;
      filling.strip->period = period_at(Random(~box).uniform());
      return longest.refill(filling);
    };
    const auto kept = [&] {
      const std::lock_guard lock(recent->mutex);
      for (const auto& [known, packing] : recent->packings) {
        if (known == box) return packing;
      }
      if (recent->packings.size() > 4 * boxes_in_turn) recent->packings.pop_front();
      return recent->packings.emplace_back(box, of_box()).second;
    };
    (longest.windows > 1 ? kept() : of_box()).draw(key, configuration);
  };
  return packing;
}

}  // namespace meanwave
