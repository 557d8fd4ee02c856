#include "flowlab/exact/permutation/exact.hpp"

#include "flowlab/algorithms/auto/permutation/portfolio.hpp"

namespace flowlab {

void solve_permutation_exactly(Search& search) {
  // A bound short of a proof matters only to a run that can be cut off.
  const double rising = search.budget().kind == Budget::Kind::none ? 0 : 0.1;
  permutation::run_portfolio(search, {.beams = 0.08, .walks = 0.04, .bound = rising, .proof = 0.8});
}

}  // namespace flowlab
