#include "flowlab/algorithms/auto/permutation/portfolio.hpp"

#include <algorithm>

#include "flowlab/algorithms/auto/permutation/beam_series.hpp"
#include "flowlab/algorithms/auto/permutation/greedy_walks.hpp"
#include "flowlab/algorithms/constructive/neh.hpp"
#include "flowlab/exact/permutation/rising_bound.hpp"

namespace flowlab::permutation {
namespace {

struct Method {
  double share;
  std::function<double(double nanoseconds)> run;
  double spent = 0;
};

void offer_first_orders(Search& search) {
  const Instance& instance = search.instance();
  Evaluator& evaluator = search.evaluator();
  const auto offer = [&](SequenceView order) { search.offer(order, evaluator.objective(order)); };
  if (!search.start().empty()) return offer(search.start());
  const Sequence shortest_first =
      sorted_jobs(instance.jobs, [&](Job job) { return instance.total_time(job); });
  offer(shortest_first);
  const bool flowtime = instance.problem.objective == Objective::flowtime;
  // Insertion takes cubic time for the flowtime, where the first beam is both quicker and better.
  if (flowtime && instance.jobs > 100) return;
  if (flowtime || !instance.problem.learning.is_none()) {
    Candidate built;
    insert_each(search, evaluator, built, shortest_first);
    offer(built.order);
  }
  offer(neh_order(search, evaluator).order);
}

/// The run's clock is still going when they are freed.
double seconds_to_free_tables(const Search& search) {
  return 4e-10 * static_cast<double>(search.instance().setups.size());
}

/// Long runs take longer steps, which threads share better.
double iteration_nanoseconds(const Search& search) {
  return std::clamp(search.time_limit().value_or(0) * 1e9 / 1000, 2e5, 2e7);
}

}  // namespace

void run_portfolio(Search& search, const Shares& shares) {
  // Tables come first, since the clock is not watched while they are built.
  const auto tree = make_tree_search(search);
  const double root_bound = tree->root_bound();
  RisingBound bound(search, tree->sibling(), root_bound);
  GreedyWalks walks(search);
  BeamSeries beams(search, [&](const Candidate& found) { walks.adopt(found); });

  offer_first_orders(search);
  search.mark_initial();
  search.prove_bound(root_bound);

  const auto prove = [&](double work) {
    if (tree->exhausted()) tree->restart(search.best_objective());
    return tree->run(work);
  };
  std::vector<Method> methods = {{shares.beams, [&](double work) { return beams.run(work); }},
                                 {shares.walks, [&](double work) { return walks.run(work); }},
                                 {shares.bound, [&](double work) { return bound.run(work); }},
                                 {shares.proof, prove}};
  std::erase_if(methods, [](const Method& method) { return method.share == 0; });
  const double work = iteration_nanoseconds(search);
  const double last_moment = search.time_limit().value_or(0) - seconds_to_free_tables(search);
  while (!search.has_used(last_moment) && search.next_iteration()) {
    Method& method =
        *std::ranges::min_element(methods, {}, [](const Method& m) { return m.spent / m.share; });
    // Short first steps let an easy instance end early.
    method.spent += method.run(std::min(work, 5e4 + method.spent));
  }
}

}  // namespace flowlab::permutation
