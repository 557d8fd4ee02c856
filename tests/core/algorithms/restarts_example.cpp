#include "flowlab/algorithms/moves/descent.hpp"

namespace flowlab {
namespace {

void run_restarts(Search& search) {
  const bool swaps = search.parameters().flag("swaps");
  Evaluator& evaluator = search.evaluator();
  Candidate current;
  current.order = search.start();
  if (current.order.empty()) current.order = random_sequence(search.jobs(), search.random());
  current.objective = evaluator.objective(current.order);
  search.offer(current.order, current.objective);
  search.mark_initial();
  while (search.next_iteration()) {
    insertion_descent(search, evaluator, current);
    if (swaps) swap_pass(search, evaluator, current);
    search.offer(current.order, current.objective);
    search.random().shuffle(current.order);
    current.objective = evaluator.objective(current.order);
  }
}

}  // namespace

Algorithm restarts_algorithm() {
  return {
      .name = "restarts",
      .summary = "Local search from random orders",
      .iteration = "one descent",
      .parameters = {ParameterSpec::boolean("swaps", true, "end each descent with swaps")},
      .takes_start = true,
      .run = run_restarts,
  };
}

}  // namespace flowlab
