#include "flowlab/exact/no_wait/exact.hpp"
#include "flowlab/exact/permutation/exact.hpp"

namespace flowlab {

Algorithm exact_algorithm() {
  return {
      .name = "exact",
      .kind = Algorithm::Kind::exact,
      .summary = "Proves the optimum; out of budget, gives its best order and a lower bound",
      .iteration = "one bounded step of the search for a first order, a bound or a proof",
      .takes_start = true,
      .run =
          [](Search& search) {
            const bool no_wait = search.instance().problem.shop == Shop::no_wait;
            (no_wait ? solve_no_wait_exactly : solve_permutation_exactly)(search);
          },
  };
}

}  // namespace flowlab
