#include <cmath>
#include <numbers>

#include "flowlab/algorithms/random_keys/flight.hpp"

namespace flowlab {
namespace {

void run_woa(Search& search) {
  const int size = search.parameters().integer("population");
  KeyPopulation pod(search, size);
  std::vector<KeyPoint> before;
  while (search.next_iteration()) {
    const double a = 2 * (1 - search.progress());
    before = pod.points();
    pod.move_all([&](int /*whale*/, Keys& keys, Random& random) {
      swim(keys, pod.best().keys, before[random.below(size)].keys, a, random);
    });
  }
}

}  // namespace

void swim(Keys& keys, const Keys& best, const Keys& stranger, double a, Random& random) {
  if (random.chance(0.5)) {
    const double reach = 2 * random.unit();
    for (std::size_t j = 0; j < keys.size(); ++j) {
      const double stride = 2 * a * random.unit() - a;
      const double prey = std::abs(stride) < 1 ? best[j] : stranger[j];
      keys[j] = reflected(prey - stride * std::abs(reach * prey - keys[j]));
    }
    return;
  }
  for (std::size_t j = 0; j < keys.size(); ++j) {
    const double turn = 2 * random.unit() - 1;
    const double spiral = std::exp(turn) * std::cos(2 * std::numbers::pi * turn);
    keys[j] = reflected(best[j] + spiral * std::abs(best[j] - keys[j]));
  }
}

Algorithm woa_algorithm() {
  return random_key_algorithm(
      {
          .name = "woa",
          .summary = "Whale optimisation over random keys",
          .iteration = "one move of every whale",
          .run = run_woa,
      },
      30);
}

}  // namespace flowlab
