#include "flowlab/solvers/front/walk.hpp"

#include <omp.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "flowlab/kernels/front/earliness.hpp"
#include "flowlab/model/job_cost.hpp"
#include "flowlab/solvers/front/walker.hpp"
#include "flowlab/solvers/start.hpp"

namespace flowlab::front {
namespace {

/// Scales a habit's temperature to the instance. For a sum, it follows the weight of the jobs that
/// a delay in the middle of the order would cost.
double walk_temperature(const Instance& instance, SequenceView order, double habit) {
  const Objective objective = instance.problem.objective;
  if (objective == Objective::tardy_jobs) return habit;
  const auto& times = instance.processing;
  const double mean =
      std::accumulate(times.begin(), times.end(), 0.0) / static_cast<double>(times.size());
  if (objective == Objective::makespan || objective == Objective::max_tardiness)
    return habit * mean;
  double weight = 0;
  for (const Operation& done : build_schedule(instance, order).operations) {
    if (done.machine + 1 < instance.machines || done.sublot + 1 < instance.problem.sublots)
      continue;
    if (add_completion(instance, 0, done.job, done.end) == 0) continue;
    weight += uses_weights(objective) ? instance.weight(done.job) : 1;
  }
  return habit * mean * weight / 2;
}

/// Roughly, for one job's scan. Only an iteration's length rests on it.
double scan_nanoseconds(const Instance& instance) {
  const Problem& problem = instance.problem;
  const bool plain = problem.learning.is_none() && problem.sublots == 1 && instance.setups.empty();
  const bool makespan = problem.objective == Objective::makespan;
  const bool no_idle = problem.shop == Shop::no_idle;
  const bool positional =
      problem.learning.is_positional() && problem.setup_learning.is_positional();
  const double jobs = instance.jobs;
  const double operations = jobs * instance.machines * problem.sublots;
  if (!positional) return 100 + operations * (17 + jobs / 6);
  if (no_idle && makespan && problem.sublots == 1 && instance.setups.empty())
    return 100 + operations * (plain ? 0.2 : 0.8);
  if (no_idle) return 100 + 10 * operations + (makespan ? 0 : 3 * jobs * jobs);
  if (earliness_coverage().covers(instance.shape())) return 100 + operations * jobs;
  if (makespan)
    return 100 + operations * (!plain ? 2 : instance.shape().has_release_dates ? 0.7 : 0.2);
  return 100 + operations * (plain ? 0.5 + jobs / 300 : 4 + jobs / 20);
}

Habits habits_for(const Problem& problem) {
  if (problem.objective != Objective::makespan) {
    const double temperature =
        problem.objective == Objective::tardy_jobs      ? tuning::tardy_jobs_temperature
        : problem.objective == Objective::max_tardiness ? tuning::makespan_temperature
                                                        : tuning::sum_temperature;
    return {temperature, tuning::swap_chance, tuning::sum_extra_heat, tuning::retry_radius};
  }
  if (problem.shop == Shop::no_idle) {
    return {tuning::makespan_temperature, tuning::makespan_swap_chance, tuning::no_idle_extra_heat,
            tuning::no_idle_retry_radius};
  }
  const double temperature =
      problem.shop == Shop::blocking ? tuning::blocking_temperature : tuning::makespan_temperature;
  return {temperature,          tuning::makespan_swap_chance, tuning::extra_heat,
          tuning::retry_radius, tuning::makespan_cycle,       tuning::block_chance};
}

/// One chain of orders, to which each track adds its trials.
void walk_chain(Search& search, Pace& pace, double scan, double until) {
  const Habits habits = habits_for(search.instance().problem);
  const Candidate start{search.best(), search.best_objective()};
  const double temperature = walk_temperature(search.instance(), start.order, habits.temperature);
  const auto& evaluators = search.thread_evaluators();
  const int count = pace.tracks();
  std::vector<Walker> walkers;
  for (int i = 0; i < count; ++i)
    walkers.emplace_back(habits, scan, search.random().next_seed(), start);
  const double batch = scan * static_cast<double>(search.evaluator().reinsertion_batch());
  const double step =
      std::max(tuning::step, std::min(tuning::scans_between_meetings * batch,
                                      tuning::share_between_meetings * pace.budget()));
  // Only a walk to the end of the budget has the time to cool, and to start again.
  const bool cools = !std::isfinite(until);
  const double size = search.jobs() / tuning::hot_jobs;
  const double heat = cools ? habits.extra_heat / std::max(1.0, size) : 0;
  double turns = cools ? habits.cycle * std::pow(std::max(0.5, size), 4) : INFINITY;
  for (double began = search.progress(); pace.running() && pace.spent() < until;) {
    const double done = count * walkers.front().turns() / turns;
    if (done >= 1) {
      Candidate fresh{random_sequence(search.jobs(), search.random())};
      fresh.objective = search.evaluator().objective(fresh.order);
      for (Walker& walker : walkers) walker.start_from(fresh);
      turns *= tuning::cycle_growth;
      began = search.progress();
      continue;
    }
    const double left = std::min(1 - done, (1 - search.progress()) / (1.01 - began));
    const double work = std::min(step, (until - pace.spent()) / count);
    std::array<double, 2> spent{};
#pragma omp parallel for num_threads(pace.threads_for(work, count))
    for (int i = 0; i < count; ++i) {
      spent[i] =
          walkers[i].walk(*evaluators[omp_get_thread_num()], temperature * (1 + heat * left), work);
    }
    if (count > 1) walkers.front().meet(walkers.back());
    for (const Walker& walker : walkers) search.offer(walker.best().order, walker.best().objective);
    pace.spend(spent[0] + spent[1]);
  }
}

/// Tries one slot for a job, and not all. Near slots are the likeliest.
void shift_single_jobs(Search& search, Pace& pace, double until) {
  Random& random = search.random();
  const int jobs = search.jobs();
  const double score =
      tuning::operation_score * static_cast<double>(search.instance().processing.size());
  while (pace.spend(score) && pace.spent() < until) {
    Sequence order = search.best();
    const int span = std::clamp(static_cast<int>(std::pow(jobs, random.unit())), 1, jobs - 1);
    const auto first = order.begin() + random.below(jobs - span);
    std::rotate(first, first + (random.chance(0.5) ? 1 : span), first + span + 1);
    offer_order(search, order);
  }
}

}  // namespace

void walk_greedily(Search& search, Pace& pace, double nanoseconds) {
  if (!pace.running()) return;
  const double until = pace.spent() + nanoseconds;
  const double scan = scan_nanoseconds(search.instance());
  if (search.jobs() > tuning::few_jobs && scan > tuning::step &&
      tuning::least_scans * scan > pace.budget())
    return shift_single_jobs(search, pace, until);
  walk_chain(search, pace, scan, until);
}

}  // namespace flowlab::front
