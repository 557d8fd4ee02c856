// An iterated greedy to make your own. docs/adding-an-algorithm.md lists all that it can use.
#include <flowlab/plugin.hpp>

namespace flowlab {
namespace {

void run_mine(Search& search) {
  const int k = search.parameters().integer("k");
  Evaluator& evaluator = search.evaluator();
  Candidate current = neh_order(search, evaluator);
  insertion_descent(search, evaluator, current);
  search.offer(current.order, current.objective);
  search.mark_initial();
  while (search.next_iteration()) {
    Candidate trial = current;
    const Sequence removed = remove_random(trial, k, search.random());
    insert_each(search, evaluator, trial, removed);
    insertion_descent(search, evaluator, trial);
    if (!improves(current.objective, trial.objective)) current = trial;
    search.offer(current.order, current.objective);
  }
}

Algorithm mine_algorithm() {
  return {
      .name = "mine",
      .summary = "Iterated greedy that accepts no worse order",
      .iteration = "remove k jobs, reinsert them, descend",
      .parameters = {ParameterSpec::integer("k", 4, {1, 1000}, "jobs to remove").tuned_in(2, 10)},
      .run = run_mine,
  };
}

}  // namespace
}  // namespace flowlab

FLOWLAB_PLUGIN(flowlab::mine_algorithm)
