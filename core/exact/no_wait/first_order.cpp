#include "flowlab/exact/no_wait/first_order.hpp"

#include "flowlab/algorithms/moves/insertion.hpp"
#include "flowlab/exact/bounds/simple_bound.hpp"

namespace flowlab::no_wait {

void start_search(Search& search) {
  const Instance& instance = search.instance();
  search.prove_bound(simple_bound(instance));
  Evaluator& evaluator = search.evaluator();
  Candidate first{search.start()};
  if (first.order.empty()) {
    const double sign = instance.problem.objective == Objective::flowtime ? 1 : -1;
    const auto key = [&](Job job) { return sign * instance.total_time(job); };
    insert_each(search, evaluator, first, sorted_jobs(instance.jobs, key));
  } else {
    first.objective = evaluator.objective(first.order);
  }
  search.offer(first.order, first.objective);
  search.mark_initial();
  if (instance.jobs == 1) search.prove_optimal();
}

}  // namespace flowlab::no_wait
