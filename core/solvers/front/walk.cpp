#include "flowlab/solvers/front/walk.hpp"

#include <algorithm>
#include <cmath>

#include "flowlab/model/job_cost.hpp"
#include "flowlab/solvers/front/crew.hpp"
#include "flowlab/solvers/front/on_time.hpp"
#include "flowlab/solvers/start.hpp"

namespace flowlab::front {
namespace {

/// Scales a habit's temperature to the instance. For a sum, it follows the weight of the jobs that
/// a delay in the middle of the order would cost.
double walk_temperature(const Instance& instance, SequenceView order, double habit) {
  const Objective objective = instance.problem.objective;
  if (objective == Objective::tardy_jobs) return habit;
  const double mean = midway_time(instance);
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

Habits habits_for(const Instance& instance) {
  const Problem& problem = instance.problem;
  const bool no_idle = problem.shop == Shop::no_idle;
  const bool makespan = problem.objective == Objective::makespan;
  const bool max_tardiness = problem.objective == Objective::max_tardiness;
  const bool tardy_jobs = problem.objective == Objective::tardy_jobs;
  Habits habits;
  if (makespan) {
    habits.temperature = problem.shop == Shop::blocking ? tuning::blocking_temperature
                                                        : tuning::makespan_temperature;
    habits.swap_chance = tuning::makespan_swap_chance;
    if (no_idle) {
      habits.retry_radius = tuning::no_idle_retry_radius;
    } else {
      habits.extra_heat = tuning::makespan_extra_heat;
      habits.cycle = tuning::makespan_cycle;
    }
  }
  if (max_tardiness) habits.temperature = tuning::max_tardiness_temperature;
  if (tardy_jobs) habits.temperature = tuning::tardy_jobs_temperature;
  if (tardy_jobs || (no_idle && (!makespan || !instance.setups.empty())))
    habits.removed = tuning::few_removed;
  habits.settles = tardy_jobs;
  const bool has_dates = makespan ? instance.shape().has_release_dates && !no_idle : max_tardiness;
  if (has_dates && problem.shop != Shop::no_wait) {
    habits.settles = true;
    habits.removed = tuning::removed_with_dates;
    habits.retry_radius = tuning::retry_radius_with_dates;
    habits.swap_chance = 0;
  } else if (problem.shop == Shop::no_wait || (makespan && !no_idle)) {
    habits.block_chance = tuning::block_chance;
  }
  return habits;
}

void walk_chain(Search& search, Pace& pace, double scan, double until) {
  const Habits habits = habits_for(search.instance());
  const Candidate start{search.best(), search.best_objective()};
  const double temperature = walk_temperature(search.instance(), start.order, habits.temperature);
  Crew crew(pace, habits, scan, search.thread_evaluators(), start);
  // Only a walk to the end of the budget has the time to cool, and to start again.
  const bool cools = !std::isfinite(until);
  const double size = search.jobs() / tuning::hot_jobs;
  const double heat = cools ? habits.extra_heat / std::max(1.0, size) : 0;
  double turns = cools ? habits.cycle * std::pow(std::max(0.5, size), 4) : INFINITY;
  for (double began = search.progress(); pace.running() && pace.spent() < until;) {
    const double done = pace.tracks() * crew.walkers.front().turns() / turns;
    if (done >= 1) {
      Candidate fresh{random_sequence(search.jobs(), search.random())};
      fresh.objective = search.evaluator().objective(fresh.order);
      for (Walker& walker : crew.walkers) walker.start_from(fresh);
      turns *= tuning::cycle_growth;
      began = search.progress();
      continue;
    }
    const double left = std::min(1 - done, (1 - search.progress()) / (1.01 - began));
    const double work = crew.walk(temperature * (1 + heat * left), until);
    for (const Walker& walker : crew.walkers)
      search.offer(walker.best().order, walker.best().objective);
    pace.spend(work);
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
  add_on_time_jobs(search, pace, until);
  walk_chain(search, pace, scan, until);
}

}  // namespace flowlab::front
