#include "flowlab/exact/no_wait/ascent.hpp"

#include <algorithm>
#include <cmath>

#include "flowlab/exact/no_wait/pricing.hpp"

namespace flowlab::no_wait {

Ascent first_ascent(int rounds) {
  return {rounds, 120, 0.08, std::max(0.001, 0.03 * std::pow(0.55, rounds))};
}

double ascent_work(const ArcCosts& arcs, int size, const Ascent& ascent) {
  const double steps = ascent.steps_per_round;
  return ascent.rounds *
         (pricing_work(arcs, size, Precision::rough, pool_successors) +
          (200.0 * cores_per_round + 7.5 * steps) * size * size + 60 * steps * size);
}

double certifying_work(const ArcCosts& arcs) {
  return pricing_work(arcs, arcs.jobs(), Precision::exact, pool_successors);
}

double relaxation_bytes(const Instance& instance) {
  const SetupTimes& setups = instance.setups;
  return 280.0 * instance.jobs * instance.jobs + setups.bytes().size() + 8.0 * setups.wide().size();
}

int affordable_rounds(const ArcCosts& arcs, double work) {
  if (relaxation_bytes(arcs.instance()) > 4e8) return 0;
  const double rounds = work / ascent_work(arcs, arcs.jobs(), first_ascent(1));
  return rounds < 2 ? 0 : static_cast<int>(std::clamp(0.4 * rounds, 1.0, 5.0));
}

}  // namespace flowlab::no_wait
