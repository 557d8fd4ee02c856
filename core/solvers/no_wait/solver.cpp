#include "flowlab/solvers/no_wait/solver.hpp"

#include "flowlab/solvers/solver.hpp"

namespace flowlab {

Solver no_wait_solver() {
  return {{{Shop::no_wait}, {Objective::makespan, Objective::flowtime, Objective::due_date_cost}},
          solve_no_wait,
          solve_no_wait_exactly};
}

}  // namespace flowlab
