#include "flowlab/model/schedule.hpp"

#include <algorithm>

#include "flowlab/model/due_date.hpp"

namespace flowlab {
namespace {

/// The first start from which a job never waits: the maximum over k of
/// ready_k - (w_1 + ... + w_(k-1)).
double no_wait_start(const std::vector<double>& ready, const std::vector<double>& work) {
  double start = 0;
  double work_before = 0;
  for (std::size_t machine = 0; machine < ready.size(); ++machine) {
    start = std::max(start, ready[machine] - work_before);
    work_before += work[machine];
  }
  return start;
}

/// Passes every operation to `record` as it is scheduled.
template <class Recorder>
Score simulate(const Instance& instance, SequenceView order, const Recorder& record) {
  const Problem& problem = instance.problem;
  const int machines = instance.machines;
  const int positions = static_cast<int>(order.size()) * problem.sublots;
  const FactorTable learning(problem.learning, positions, machines);
  const FactorTable setup_learning(problem.setup_learning, positions, machines);
  std::vector<double> free(machines);
  std::vector<double> ready(machines);
  std::vector<double> work(machines);
  Score score;
  int position = 0;
  for (std::size_t index = 0; index < order.size(); ++index) {
    const Job job = order[index];
    const Job previous = index == 0 ? job : order[index - 1];
    for (int sublot = 0; sublot < problem.sublots; ++sublot, ++position) {
      const bool has_setup = sublot == 0 || problem.setup_every_sublot;
      for (int k = 0; k < machines; ++k) {
        const double setup = has_setup ? instance.setups(k, previous, job) : 0;
        ready[k] = free[k] + setup * setup_learning(position, k);
        work[k] = instance.time(job, k) / problem.sublots * learning(position, k);
      }
      double arrival = problem.shop == Shop::no_wait ? no_wait_start(ready, work) : 0;
      for (int k = 0; k < machines; ++k) {
        const double start = problem.shop == Shop::no_wait ? arrival : std::max(ready[k], arrival);
        arrival = start + work[k];
        record(Operation{job, sublot, k, 0, free[k], ready[k], start, arrival, 0});
        free[k] = arrival;
      }
    }
    score.makespan = free.back();
    score.flowtime += free.back();
  }
  score.objective = problem.objective == Objective::flowtime ? score.flowtime : score.makespan;
  return score;
}

}  // namespace

Score evaluate(const Instance& instance, SequenceView order) {
  if (instance.problem.objective == Objective::due_date_cost) {
    return build_due_date_schedule(instance, order).score;
  }
  return simulate(instance, order, [](const Operation& /*operation*/) {});
}

Schedule build_schedule(const Instance& instance, SequenceView order) {
  if (instance.problem.objective == Objective::due_date_cost) {
    return build_due_date_schedule(instance, order);
  }
  Schedule schedule;
  schedule.score = simulate(instance, order, [&](const Operation& operation) {
    schedule.operations.push_back(operation);
  });
  return schedule;
}

}  // namespace flowlab
