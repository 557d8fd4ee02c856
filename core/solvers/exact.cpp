#include "flowlab/solvers/solver.hpp"

namespace flowlab {

Algorithm exact_algorithm() {
  return {
      .name = "exact",
      .kind = Algorithm::Kind::exact,
      .summary = "Proves the optimum; out of budget, gives its best order and a lower bound",
      .iteration = "one bounded step of the search for a first order, a bound or a proof",
      .takes_start = true,
      .run = [](Search& search) { solver_for(search.instance().shape()).prove(search); },
  };
}

}  // namespace flowlab
