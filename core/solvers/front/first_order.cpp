#include "flowlab/solvers/front/first_order.hpp"

#include <algorithm>
#include <cmath>

#include "flowlab/algorithms/constructive/heuristics.hpp"
#include "flowlab/algorithms/moves/insertion.hpp"
#include "flowlab/kernels/no_wait/delay_evaluator.hpp"
#include "flowlab/solvers/front/tuning.hpp"
#include "flowlab/solvers/start.hpp"

namespace flowlab::front {
namespace {

/// Earliest due date first, or the shortest job for its weight; for the makespan, the longest.
Sequence priority_order(const Instance& instance) {
  const Objective objective = instance.problem.objective;
  if (objective == Objective::makespan) return longest_first(instance);
  return sorted_jobs(instance.jobs, [&](Job job) {
    if (uses_due_dates(objective)) return instance.due_dates[job];
    const double weight = uses_weights(objective) ? instance.weight(job) : 1;
    return weight > 0 ? instance.total_time(job) / weight : INFINITY;
  });
}

/// Inserts only the first jobs, which leaves time for a bound and a search.
void offer_inserted_start(Search& search, SequenceView waiting) {
  const double seconds = tuning::slow_insertion_share * search.time_limit().value_or(0);
  const int most = suits_delay_evaluator(search.instance()) ? tuning::most_jobs_for_fast_insertion
                                                            : tuning::most_jobs_for_slow_insertion;
  Candidate built;
  for (const Job job : waiting.first(std::min<std::size_t>(most, waiting.size()))) {
    if (search.has_used(seconds) || search.out_of_time()) break;
    insert_best(search.evaluator(), built, job);
  }
  built.order.insert(built.order.end(), waiting.begin() + std::ssize(built.order), waiting.end());
  offer_order(search, built.order);
}

/// By due date, nearly all jobs of an overloaded shop are late. So the longest go to the end, ever
/// more of them.
void offer_without_the_longest(Search& search, SequenceView by_due_date) {
  const Sequence longest = longest_first(search.instance());
  std::vector<char> stays(longest.size(), 1);
  for (std::size_t cut = 1; cut < tuning::cuts && !search.out_of_time(); ++cut) {
    for (const Job job : SequenceView(longest).first(longest.size() * cut / tuning::cuts))
      stays[job] = 0;
    Sequence order(by_due_date.begin(), by_due_date.end());
    std::stable_partition(order.begin(), order.end(), [&](Job job) { return stays[job] != 0; });
    offer_order(search, order);
  }
}

/// In the no-idle shop, every job may be late whatever single move is made. A short makespan means
/// that the last machine starts early.
void offer_short_makespan(Search& search) {
  Instance by_makespan = search.instance();
  by_makespan.problem.objective = Objective::makespan;
  const auto evaluator = make_evaluator(by_makespan);
  Candidate built;
  insert_each(search, *evaluator, built, longest_first(by_makespan));
  search.count_evaluations(evaluator->evaluations());
  offer_order(search, built.order);
}

}  // namespace

void offer_first_order(Search& search) {
  const Instance& instance = search.instance();
  if (!search.start().empty()) return offer_order(search, search.start());
  Sequence waiting = priority_order(instance);
  offer_order(search, waiting);
  const bool makespan = instance.problem.objective == Objective::makespan;
  const bool many = instance.jobs > tuning::most_jobs_for_slow_insertion;
  if (search.proved()) return;
  if (instance.problem.objective == Objective::tardy_jobs) {
    offer_without_the_longest(search, waiting);
    if (instance.problem.shop == Shop::no_idle && !many) offer_short_makespan(search);
  }
  if (many && !makespan) return offer_inserted_start(search, waiting);
  Candidate built;
  if (makespan && !many && instance.problem.shop == Shop::blocking) {
    std::ranges::reverse(waiting);
    built.order = fit_profile(search, waiting, tuning::jobs_left_to_neh);
  }
  insert_each(search, search.evaluator(), built, waiting);
  offer_order(search, built.order);
  if (makespan && !many && !instance.problem.learning.is_none()) {
    offer_shortest_first(search, Ties::higher_job_first, true);
  }
}

}  // namespace flowlab::front
