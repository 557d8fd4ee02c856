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
  const double load = std::accumulate(times.begin(), times.end(), 0.0) / instance.machines;
  const double mean =
      load / instance.jobs *
      instance.problem.learning.factor(1 + instance.jobs / 2, instance.machines / 2, load / 2);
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

/// Roughly, for one job's scan, by the kernel that serves the model.
double scan_nanoseconds(const Instance& instance) {
  const Problem& problem = instance.problem;
  const Shape shape = instance.shape();
  const bool whole =
      problem.learning.is_none() && problem.setup_learning.is_none() && problem.sublots == 1;
  const bool plain = whole && !shape.has_setups && !shape.has_release_dates;
  const bool makespan = problem.objective == Objective::makespan;
  const double jobs = instance.jobs;
  const auto each = [&](double operation) {
    return 100 + operation * jobs * instance.machines * problem.sublots;
  };
  if (!problem.learning.is_positional() || !problem.setup_learning.is_positional())
    return each(25 + jobs / 4);
  if (problem.shop == Shop::no_idle) {
    if (!makespan) return each(12 + 4 * jobs / instance.machines);
    if (problem.sublots > 1 || shape.has_setups || shape.has_release_dates) return each(15);
    return each(plain ? 0.2 : 0.8);
  }
  if (earliness_coverage().covers(shape)) return each(0.7 * jobs);
  const bool queues_or_blocks = problem.shop != Shop::no_wait;
  if (queues_or_blocks && (makespan || (whole && problem.objective == Objective::max_tardiness)))
    return each(plain && makespan ? 0.2 : whole ? 2 : 5);
  if (queues_or_blocks && plain && problem.objective != Objective::tardy_jobs)
    return each(2 + jobs / 300);
  return each(whole ? 8 + jobs / 20 : 12 + jobs / 10);
}

Habits habits_for(const Instance& instance) {
  const Problem& problem = instance.problem;
  const bool no_idle = problem.shop == Shop::no_idle;
  Habits habits;
  if (problem.objective == Objective::makespan) {
    habits.temperature = problem.shop == Shop::blocking ? tuning::blocking_temperature
                                                        : tuning::makespan_temperature;
    habits.swap_chance = tuning::makespan_swap_chance;
    if (no_idle) {
      habits.retry_radius = tuning::no_idle_retry_radius;
    } else {
      habits.extra_heat = tuning::makespan_extra_heat;
      habits.cycle = tuning::makespan_cycle;
      if (instance.shape().has_release_dates) {
        habits.settles = true;
        habits.removed = tuning::removed_with_releases;
        habits.retry_radius = tuning::retry_radius_with_releases;
        habits.swap_chance = 0;
      } else {
        habits.block_chance = tuning::block_chance;
      }
    }
  }
  if (problem.objective == Objective::max_tardiness)
    habits.temperature = tuning::max_tardiness_temperature;
  if (problem.objective == Objective::tardy_jobs)
    habits.temperature = tuning::tardy_jobs_temperature;
  const bool is_rugged = problem.objective != Objective::makespan || !instance.setups.empty();
  if (problem.objective == Objective::tardy_jobs || (no_idle && is_rugged))
    habits.removed = tuning::few_removed;
  return habits;
}

/// One chain of orders, to which each track adds its trials.
void walk_chain(Search& search, Pace& pace, double scan, double until) {
  const Habits habits = habits_for(search.instance());
  const Candidate start{search.best(), search.best_objective()};
  const double temperature = walk_temperature(search.instance(), start.order, habits.temperature);
  const auto& evaluators = search.thread_evaluators();
  const int count = pace.tracks();
  std::vector<Walker> walkers;
  walkers.reserve(count);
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
