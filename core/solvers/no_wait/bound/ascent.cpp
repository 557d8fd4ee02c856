#include "flowlab/solvers/no_wait/bound/ascent.hpp"

#include <algorithm>
#include <cmath>

#include "flowlab/solvers/no_wait/bound/pricing.hpp"

namespace flowlab::no_wait {

Ascent first_ascent(int rounds) {
  const double last = tuning::last_step * std::pow(tuning::last_step_decay, rounds);
  return {rounds, tuning::first_ascent_steps, tuning::first_step,
          std::max(tuning::least_last_step, last)};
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
  if (relaxation_bytes(arcs.instance()) > tuning::relaxation_bytes) return 0;
  const double rounds = work / ascent_work(arcs, arcs.jobs(), first_ascent(1));
  if (rounds < 2) return 0;
  // Multipliers that leave no time to certify them give no bound.
  const double share = tuning::first_ascent_share * (1 - certifying_work(arcs) / work);
  return static_cast<int>(std::clamp<double>(share * rounds, 1, tuning::most_first_rounds));
}

}  // namespace flowlab::no_wait
