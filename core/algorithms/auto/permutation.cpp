#include "flowlab/algorithms/auto/permutation.hpp"

#include "flowlab/algorithms/auto/permutation/portfolio.hpp"

namespace flowlab {
namespace {

permutation::Shares shares_for(const Instance& instance) {
  if (instance.jobs <= 20) return {.beams = 0.25, .walks = 0.4, .bound = 0.35};
  const bool makespan = instance.problem.objective == Objective::makespan;
  // With setups or the flowtime, the bound closes only on small instances.
  const double bound = makespan && instance.setups.empty() ? 0.05 : 0.002;
  // The beam sees learning only as a mean factor, which misleads it most on the makespan.
  const double walks = makespan && !instance.problem.learning.is_none() ? 0.55 : 0.18;
  return {.beams = 1 - walks - bound, .walks = walks, .bound = bound};
}

}  // namespace

void solve_permutation(Search& search) {
  permutation::run_portfolio(search, shares_for(search.instance()));
}

}  // namespace flowlab
