#include "flowlab/algorithms/auto/permutation.hpp"

#include "flowlab/algorithms/auto/permutation/portfolio.hpp"

namespace flowlab {

void solve_permutation(Search& search) {
  const Instance& instance = search.instance();
  // Setups and the flowtime have bounds that close only on small instances.
  const bool tight = instance.setups.empty() && instance.problem.objective == Objective::makespan;
  if (instance.jobs <= 20) {
    permutation::run_portfolio(search, {.beams = 0.25, .walks = 0.4, .bound = 0.35});
  } else {
    permutation::run_portfolio(search,
                               {.beams = 0.75, .walks = 0.2, .bound = tight ? 0.05 : 0.002});
  }
}

}  // namespace flowlab
