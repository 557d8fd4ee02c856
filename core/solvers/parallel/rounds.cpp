#include "flowlab/solvers/parallel/rounds.hpp"

#include <bit>

#include "flowlab/algorithms/moves/priority.hpp"
#include "flowlab/bounds/stage_bound.hpp"
#include "flowlab/solvers/start.hpp"

namespace flowlab::parallel {

bool Allowance::spend(double work) {
  left_ -= work;
  if (!lasts() || (paid_ -= work) > 0) return lasts();
  paid_ = step_of(*search_);
  if (!search_->next_iteration()) left_ = -1;
  return lasts();
}

Sequence by_priority(const Instance& instance) {
  const Objective objective = instance.problem.objective;
  if (objective == Objective::makespan && !instance.shape().has_release_dates)
    return longest_first(instance);
  return sorted_jobs(instance.jobs, [&](Job job) -> double {
    if (uses_due_dates(objective)) return instance.due_dates[job];
    const double weight = uses_weights(objective) ? instance.weight(job) : 1;
    return weight > 0 ? instance.release(job) + instance.total_time(job) / weight : INFINITY;
  });
}

void begin_run(Search& search) {
  offer_order(search, search.start().empty() ? by_priority(search.instance()) : search.start());
  if (!search.out_of_time()) search.prove_bound(StageBound(search.instance()).root());
}

void run_rounds(Search& search, const Methods& methods, Aim aim) {
  const double budget = budget_work(search);
  const auto walkers_for = [&](double work) {
    return static_cast<int>(std::bit_floor(
        static_cast<unsigned>(std::clamp(work / (tuning::work_per_walker * methods.first_work),
                                         tuning::least_walkers, tuning::most_walkers))));
  };
  const auto search_tree = [&](double work) {
    Allowance allowance(search, work);
    if (!search.proved() && methods.search_tree(allowance)) search.prove_optimal();
  };
  const bool proves = aim == Aim::proof && methods.search_tree;
  for (double work = methods.first_work; work < tuning::last_round_share * budget;
       work *= tuning::round_growth) {
    if (search.proved() || search.out_of_time()) return;
    methods.anneal({work, walkers_for(work)});
    if (methods.is_small) search_tree(work * tuning::tree_share);
    if (proves && work > tuning::work_before_proof * methods.first_work) break;
  }
  if (!proves) return methods.anneal({INFINITY, walkers_for(budget)});
  if (!methods.is_small && std::isfinite(budget))
    methods.anneal({INFINITY, walkers_for(budget), 0.5});
  search_tree(INFINITY);
}

}  // namespace flowlab::parallel
