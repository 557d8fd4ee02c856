#include "flowlab/algorithms/auto/no_wait.hpp"
#include "flowlab/algorithms/auto/permutation.hpp"

namespace flowlab {

Algorithm auto_algorithm() {
  return {
      .name = "auto",
      .kind = Algorithm::Kind::metaheuristic,
      .summary =
          "The strongest method for the model, with a lower bound; stops once it has a proof",
      .iteration =
          "one bounded step of a bound, a beam search, a tree search or an iterated greedy",
      .takes_start = true,
      .run =
          [](Search& search) {
            const bool no_wait = search.instance().problem.shop == Shop::no_wait;
            (no_wait ? solve_no_wait : solve_permutation)(search);
          },
  };
}

}  // namespace flowlab
