#include "flowlab/algorithms/auto/permutation.hpp"

#include "flowlab/algorithms/constructive/neh.hpp"
#include "flowlab/algorithms/moves/descent.hpp"

namespace flowlab {

void solve_permutation(Search& search) {
  Evaluator& evaluator = search.evaluator();
  const Candidate first = search.start().empty()
                              ? neh_order(search, evaluator)
                              : Candidate{search.start(), evaluator.objective(search.start())};
  search.offer(first.order, first.objective);
  search.mark_initial();
  while (search.next_iteration()) {
    Candidate trial{search.best(), search.best_objective()};
    insert_each(search, evaluator, trial, remove_random(trial, 4, search.random()));
    insertion_descent(search, evaluator, trial);
    search.offer(trial.order, trial.objective);
  }
}

}  // namespace flowlab
