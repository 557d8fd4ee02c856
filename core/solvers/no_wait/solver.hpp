#pragma once

#include "flowlab/kernels/no_wait/arc_costs.hpp"
#include "flowlab/solvers/pace.hpp"

namespace flowlab {

/// Needs a budget, always proves a bound, and stops once it has a proof.
void solve_no_wait(Search& search);

/// What solve_no_wait does once it has a first order, until the budget is spent.
void improve_no_wait(Pace& pace, const ArcCosts& arcs);

/// Out of budget or memory, it leaves its best order and a valid bound. A budget in which no proof
/// fits goes to the order.
void solve_no_wait_exactly(Search& search);

/// The same, with `bytes` of memory for its search.
void solve_no_wait_exactly_within(Search& search, double bytes);

}  // namespace flowlab
