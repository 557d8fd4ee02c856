#include "flowlab/solvers/permutation/portfolio.hpp"

#include <algorithm>

#include "flowlab/algorithms/constructive/neh.hpp"
#include "flowlab/solvers/permutation/proof/rising_bound.hpp"
#include "flowlab/solvers/permutation/search/beam_series.hpp"
#include "flowlab/solvers/permutation/search/greedy_walks.hpp"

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
  if (flowtime && instance.jobs > tuning::most_jobs_for_flowtime_insertion) return;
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

double iteration_nanoseconds(const Search& search) {
  return std::clamp(search.time_limit().value_or(0) * 1e9 / tuning::steps_per_run,
                    tuning::shortest_step, tuning::longest_step);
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
    method.spent += method.run(std::min(work, tuning::first_step + method.spent));
  }
}

}  // namespace flowlab::permutation
