#include "flowlab/solvers/permutation/beam/stage.hpp"

#include <algorithm>
#include <cmath>

namespace flowlab::permutation {

Stage::Stage(const BeamTables& shop, const Guide& weights)
    : tables(&shop),
      guide(weights),
      job_work(shop.padded_jobs),
      free_factors(shop.machines),
      job_terms(shop.padded_jobs) {
  const std::vector<double> shares = shop.machine_shares(std::max(0.0, guide.bottleneck));
  for (int k = 0; k < shop.machines; ++k) {
    const auto share = static_cast<float>(shares[k] * shop.sublots);
    for (Job job = 0; job < shop.jobs; ++job) {
      job_work[job] += share * shop.front.work[k * shop.padded_jobs + job];
    }
  }
}

void Stage::move_to(int placed, const Columns& ranked) {
  const BeamTables& shop = *tables;
  const int machines = shop.machines;
  const int free = shop.jobs - placed;
  const int in_back = shop.flowtime ? 0 : placed / 2;
  const int in_front = placed - in_back;
  depth = placed;
  columns = &ranked;
  at_front = shop.flowtime || placed % 2 == 0;
  side = at_front ? &shop.front : &shop.back;
  const std::size_t row = static_cast<std::size_t>(at_front ? in_front : in_back) * shop.sublots;
  factors = &side->factors[row * machines];
  setup_factors = &side->setup_factors[row * machines];
  double factor = 0;
  for (int k = 0; k < machines; ++k) {
    const double mean = shop.mean_factor(k, in_front, in_front + free);
    free_factors[at_front ? k : machines - 1 - k] = static_cast<float>(mean);
    factor += mean / machines;
  }

  // The free jobs' critical path wanders like a random walk, by the square root of their number.
  const double spread = std::hypot(factor * shop.work_spread, shop.setup_spread) + 1e-9;
  const double length = free / 50.0;
  temperature = static_cast<float>(spread * std::exp(guide.softness) * std::sqrt(length));
  const double sublot_work = factor * shop.mean_work / shop.sublots;
  crossing =
      static_cast<float>(sublot_work + spread * (guide.crossing * std::pow(length, 0.1) - 1));
  next_work = static_cast<float>(sublot_work + spread * guide.next_work);
  usual_rise = std::min(4 * temperature,
                        static_cast<float>(factor * shop.mean_work + shop.setup_spread) / 2);

  const double done = (placed + 1.0) / shop.jobs;
  // After the last job, none comes.
  waiting = static_cast<float>(std::lerp(guide.early_waiting, guide.late_waiting, done) *
                               std::min(1.0, (free - 1) / 4.0));
  bound_weight = static_cast<float>(std::lerp(guide.early_bound, guide.late_bound, done));
  const double charge = std::lerp(guide.early_work, guide.late_work, done);
  // The soft maximum already holds own_load of the remaining work for each end, and takes off half
  // of the child's.
  work_weight = factor * (charge - 1 + (shop.flowtime ? 1 : 2) * guide.own_load);
  float* term = job_terms.data();
  for (const Job job : ranked.jobs()) {
    *term++ = static_cast<float>(factor * (charge - 0.5)) * job_work[job] -
              static_cast<float>(guide.hardness) * (shop.hardness[job] - side->outlook[job]);
  }
  multiplier = shop.flowtime ? static_cast<float>(guide.carry_over * (free - 1)) : 1;
}

}  // namespace flowlab::permutation
