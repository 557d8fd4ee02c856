#include "flowlab/solvers/front/on_time.hpp"

#include <algorithm>

#include "flowlab/model/job_cost.hpp"
#include "flowlab/model/schedule.hpp"
#include "flowlab/solvers/front/crew.hpp"
#include "flowlab/solvers/start.hpp"

namespace flowlab::front {
namespace {

/// The best order's jobs that are on time, and the one of a few others that fits them best. Empty
/// if no job is late.
Candidate one_more_than_on_time(Search& search, Pace& pace, Evaluator& by_tardiness, double scan) {
  const Instance& instance = search.instance();
  std::vector<char> is_late(instance.jobs);
  for (const Operation& done : build_schedule(instance, search.best()).operations)
    is_late[done.job] |= tardiness(done.end, instance.due_dates[done.job]) > 0;
  Sequence on_time;
  Sequence late;
  for (const Job job : search.best()) (is_late[job] ? late : on_time).push_back(job);
  search.random().shuffle(late);
  late.resize(std::min(late.size(), tuning::newcomers));
  Candidate best{{}, INFINITY};
  for (const Job job : late) {
    Candidate trial{on_time};
    insert_best(by_tardiness, trial, job);
    if (trial.objective < best.objective) best = trial;
    if (!pace.spend(scan) || best.objective == 0) break;
  }
  return best;
}

void offer_with_the_rest(Search& search, Sequence order) {
  std::vector<char> is_in(search.jobs());
  for (const Job job : order) is_in[job] = 1;
  std::ranges::copy_if(search.best(), std::back_inserter(order),
                       [&](Job job) { return !is_in[job]; });
  offer_order(search, order);
}

}  // namespace

void add_on_time_jobs(Search& search, Pace& pace, double until) {
  const Problem& problem = search.instance().problem;
  // In the no-idle shop, the jobs that follow delay those before them.
  if (problem.objective != Objective::tardy_jobs || problem.shop == Shop::no_idle) return;
  // The clock is not watched while the setups are copied.
  if (tuning::least_setup_copies * static_cast<double>(search.instance().setups.size()) >
      std::min(until - pace.spent(), pace.left()))
    return;
  Instance relaxed = search.instance();
  relaxed.problem.objective = Objective::tardiness;
  std::vector<std::unique_ptr<Evaluator>> evaluators;
  evaluators.push_back(make_evaluator(relaxed));
  if (pace.tracks() > 1) evaluators.push_back(evaluators.front()->clone());
  const double scan = scan_nanoseconds(relaxed);
  const double temperature = tuning::on_time_temperature * midway_time(relaxed);
  std::vector<double> total_times(relaxed.jobs);
  for (Job job = 0; job < relaxed.jobs; ++job) total_times[job] = relaxed.total_time(job);
  const Habits habits{.swap_chance = tuning::on_time_swap_chance,
                      .removed = tuning::on_time_removed,
                      .total_times = total_times};
  const auto goes_on = [&] {
    return pace.running() && pace.spent() < until && search.progress() < tuning::on_time_share;
  };
  while (goes_on()) {
    const double tardy = search.best_objective();
    const Candidate start = one_more_than_on_time(search, pace, *evaluators.front(), scan);
    if (start.order.empty()) break;
    Crew crew(pace, habits, scan, evaluators, start);
    for (double least = INFINITY;; pace.spend(crew.walk(temperature, until))) {
      for (const Walker& walker : crew.walkers) {
        if (walker.best().objective < least) offer_with_the_rest(search, walker.best().order);
        least = std::min(least, walker.best().objective);
      }
      if (search.best_objective() < tardy || !goes_on()) break;
    }
  }
  for (const auto& evaluator : evaluators) search.count_evaluations(evaluator->evaluations());
}

}  // namespace flowlab::front
